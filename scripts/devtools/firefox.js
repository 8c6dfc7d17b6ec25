// Firefox's DevTools are out of Puppeteer's reach, so they are driven from the browser's own window.
// That takes the --remote-allow-system-access flag.
import { randomUUID } from 'node:crypto';
import { until } from './until.js';

/** The id of each browser's own window, which stays the same while the browser runs. */
const windowIds = new WeakMap();

async function windowIdOf(browser) {
  if (!windowIds.has(browser)) {
    const { result } = await browser.connection.send('browsingContext.getTree', { 'moz:scope': 'chrome' });
    windowIds.set(browser, result.contexts.find(({ url }) => url.endsWith('browser.xhtml')).context);
  }
  return windowIds.get(browser);
}

/** Runs the body of an async function in the browser's window, and returns its result through JSON. */
export async function inFirefoxWindow(browser, body) {
  const { connection } = browser;
  const context = await windowIdOf(browser);
  const expression = `(async () => { ${body} })().then((value) => JSON.stringify(value ?? null))`;
  const { result } = await connection.send('script.evaluate', {
    expression,
    target: { context },
    awaitPromise: true,
  });
  if (result.type !== 'success') throw new Error(result.exceptionDetails.text);
  return JSON.parse(result.result.value);
}

/** Opens Firefox's DevTools on a page. They start on their settings, because the Inspector slows each navigation. */
export async function openFirefoxDevTools(page) {
  await page.bringToFront();
  const key = JSON.stringify(`toolbox ${randomUUID()}`);
  const run = (body) => inFirefoxWindow(page.browser(), `const toolbox = window[${key}]; ${body}`);
  await run(`
    const { require } = ChromeUtils.importESModule('resource://devtools/shared/loader/Loader.sys.mjs');
    const { gDevTools } = require('devtools/client/framework/devtools');
    window[${key}] = await gDevTools.showToolboxForTab(gBrowser.selectedTab, { toolId: 'options', hostType: 'bottom' });`);
  const id = await until('the panel to be registered', () =>
    run('return toolbox.getAdditionalTools()[0]?.id'),
  );

  const panelBrowser = `toolbox.doc.getElementById(${JSON.stringify(`toolbox-panel-iframe-${id}`)}).contentDocument.querySelector('browser')`;

  const paneBrowser = `toolbox.getPanel('inspector').panelDoc.querySelector('.extension-sidebar iframe').contentDocument.querySelector('browser')`;
  let shown = panelBrowser;

  /** Runs a function body in the panel's process, where `content` is the panel's window. */
  const inPanel = async (body, patience = 30_000) => {
    const reply = JSON.stringify(randomUUID());
    const script = `Promise.resolve().then(async () => { ${body} }).then(
      (value) => sendAsyncMessage(${reply}, { value }),
      (error) => sendAsyncMessage(${reply}, { error: String(error) }))`;
    const { value, error } = await run(`
      const { messageManager } = ${shown};
      return new Promise((resolve) => {
        messageManager.addMessageListener(${reply}, ({ data }) => resolve(data));
        messageManager.loadFrameScript('data:text/javascript;charset=utf-8,' + ${JSON.stringify(encodeURIComponent(script))}, false);
        setTimeout(() => resolve({ error: 'The panel did not answer.' }), ${patience});
      });`);
    if (error) throw new Error(error);
    return value;
  };
  const evaluate = async (source) => {
    const wrapped = `Promise.resolve((() => ${source})()).then((value) => JSON.stringify([value]))`;
    const json = await inPanel(`
      content.document.notifyUserGestureActivation();
      const sandbox = Cu.Sandbox(content, { sandboxPrototype: content, wantXrays: false });
      return Cu.evalInSandbox(${JSON.stringify(wrapped)}, sandbox);`);
    return JSON.parse(json)[0];
  };

  // A script that is sent while the panel's process starts is lost without a word, so this asks again soon.
  const loaded = () =>
    until('the panel to load', () => inPanel("return !!content.document.querySelector('main')", 500));

  return {
    /** Runs a function body in the browser's window, with `toolbox` at hand. */
    inToolbox: run,
    /** Shows the pane in the Inspector's sidebar. `evaluate` and `press` are then the pane's. */
    async showPane() {
      await run("await toolbox.selectTool('inspector')");
      await until('the pane to be registered', () =>
        run(`const [id] = toolbox.inspectorExtensionSidebars.keys();
          await toolbox.getPanel('inspector').sidebar.select(id);
          return id;`),
      );
      shown = paneBrowser;
      await loaded();
    },
    /** Selects an element by one selector for each frame or shadow tree on the way to it, as "Inspect" would. */
    inspect: (selectors) =>
      run(`const inspector = await toolbox.loadTool('inspector');
        let node = await (await toolbox.target.getFront('inspector')).walker.getRootNode();
        for (const [index, selector] of ${JSON.stringify(selectors)}.entries()) {
          if (index) node = (await node.walkerFront.children(node)).nodes.find((each) => each.nodeType === 9 || each.isShadowRoot);
          node = await node.walkerFront.querySelector(node, selector);
        }
        inspector.selection.setNodeFront(node, { reason: 'test' });`),
    async showPanel() {
      shown = panelBrowser;
      await run(`await toolbox.selectTool(${JSON.stringify(id)})`);
      await loaded();
    },
    selectedTool: () => run('return toolbox.currentToolId'),
    evaluate,
    press: (name) =>
      inPanel(`
        const input = Cc['@mozilla.org/text-input-processor;1'].createInstance(Ci.nsITextInputProcessor);
        input.beginInputTransactionForTests(content);
        const key = ${JSON.stringify(name)};
        const event = new content.KeyboardEvent('', { key, keyCode: key === ' ' ? 32 : 0 });
        input.keydown(event);
        input.keyup(event);`),
    setTheme: (theme) => run(`Services.prefs.setStringPref('devtools.theme', '${theme}')`),
    /** The size of all of DevTools, its own tabs included. A tall size docks them at the side. */
    async setSize(width, height) {
      await run(`
        const side = ${height > width};
        if (toolbox.hostType !== (side ? 'right' : 'bottom')) {
          // Docking elsewhere loads the panel anew.
          const before = ${panelBrowser}.innerWindowID;
          await toolbox.switchHost(side ? 'right' : 'bottom');
          const isBack = (now) => now?.innerWindowID !== before && now?.currentURI?.spec.endsWith('panel.html');
          while (!isBack(${panelBrowser})) await new Promise((resolve) => setTimeout(resolve, 20));
        }
        window.resizeTo(side ? 1200 : ${width}, side ? ${height} + gNavToolbox.clientHeight : ${height + 450});
        toolbox.win.browsingContext.embedderElement.style[side ? 'width' : 'height'] = (side ? ${width} : ${height}) + 'px';`);
      await loaded();
    },
    async screenshot() {
      const url = await run(`
        const area = new DOMRect(0, 0, toolbox.win.innerWidth, toolbox.win.innerHeight);
        const image = await toolbox.win.browsingContext.currentWindowGlobal.drawSnapshot(area, 1, 'white');
        const canvas = Object.assign(document.createElementNS('http://www.w3.org/1999/xhtml', 'canvas'), { width: image.width, height: image.height });
        canvas.getContext('2d').drawImage(image, 0, 0);
        return canvas.toDataURL();`);
      return Buffer.from(url.split(',')[1], 'base64');
    },
    close: () => run(`await toolbox.destroy(); delete window[${key}];`),
  };
}
