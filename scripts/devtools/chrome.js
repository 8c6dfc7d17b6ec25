import { until } from './until.js';

/** Opens Chromium's DevTools on a page. */
export async function openChromeDevTools(page) {
  const devtools = await page.openDevTools();
  const inFrontEnd = (body) =>
    devtools.evaluate(`(async () => {
      const UI = await import('./ui/legacy/legacy.js');
      const Common = await import('./core/common/common.js');
      const view = UI.InspectorView.InspectorView.instance();
      ${body}
    })()`);
  const findId = "view.tabbedPane.tabIds().find((id) => id.startsWith('chrome-extension'))";
  const id = await until('the panel to be registered', () => inFrontEnd(`return ${findId}`));
  let frame;

  return {
    frontEnd: devtools,
    async showPanel() {
      await inFrontEnd(`await view.showPanel(${JSON.stringify(id)})`);
      frame = await until('the panel to load', () =>
        devtools.frames().find((each) => each.url().endsWith('/panel.html')),
      );
      await frame.waitForSelector('.toolbar');
    },
    selectedTool: () => inFrontEnd('return view.tabbedPane.selectedTabId'),
    evaluate: (source) => frame.evaluate(source),
    press: (key) => devtools.keyboard.press(key),
    setTheme: (theme) =>
      inFrontEnd(
        `Common.Settings.Settings.instance().moduleSetting('ui-theme').set('${theme === 'dark' ? 'dark' : 'default'}')`,
      ),
    /** The size of all of DevTools, its own tabs included. */
    async setSize(width, height) {
      await inFrontEnd("UI.DockController.DockController.instance().setDockSide('undocked')");
      await devtools.setViewport({ width, height });
    },
    screenshot: () => devtools.screenshot(),
    close: () => devtools.close(),
  };
}
