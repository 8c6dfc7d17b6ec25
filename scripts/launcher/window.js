// The browser window that `npm start` and `npm run dev` open.
import { launchBrowser } from '../../src/automation/browsers/launch.ts';
import { openDevTools } from '../devtools/index.js';

/** Starts the browser with a fresh profile, ready to take an unpacked extension. */
export const openWindow = (name, executable, headless) =>
  launchBrowser(name, executable, {
    headless,
    enableExtensions: true,
    defaultViewport: null,
    args:
      name === 'chrome'
        ? ['--window-size=1400,900']
        : ['--remote-allow-system-access', '--width=1400', '--height=900'],
    extraPrefsFirefox: { 'devtools.toolbox.footer.height': 380 },
  });

/** Call it before `goTo`: with the panel open, the evaluator runs from a page's first script on any site. */
export async function openPanel(name, page) {
  const devtools = await openDevTools(name, page);
  await devtools.showPanel();
  return devtools;
}

export const goTo = (page, address) =>
  page.goto(address, { waitUntil: 'domcontentloaded' }).catch((error) => {
    throw new Error(`Could not open ${address}: ${error.message.split('\n')[0]}`);
  });
