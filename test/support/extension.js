// What only the browser's own interface can do to the extension.
import { inFirefoxWindow } from '../../scripts/devtools/firefox.js';
import { until } from '../../scripts/devtools/until.js';
import { closePage } from './leaving.js';

const inFirefox = (browser, body) =>
  inFirefoxWindow(
    browser,
    `const { extension } = WebExtensionPolicy.getByID(${JSON.stringify(browser.extensionId)}); ${body}`,
  );

const changePermissions = (browser, method, permissions) =>
  inFirefox(
    browser,
    `const { ExtensionPermissions } = ChromeUtils.importESModule('resource://gre/modules/ExtensionPermissions.sys.mjs');
     await ExtensionPermissions.${method}(extension.id, ${JSON.stringify(permissions)}, extension);`,
  );

const isWorker = (target) => target.type() === 'service_worker' && target.url().endsWith('/background.js');

async function inWorker(browser, expression) {
  const session = await (await browser.waitForTarget(isWorker)).createCDPSession();
  const { result } = await session.send('Runtime.evaluate', {
    expression,
    awaitPromise: true,
    returnByValue: true,
  });
  await session.detach();
  return result.value;
}

/** The text on the toolbar icon for the tab in front. */
export function badgeText({ name, browser }) {
  if (name === 'firefox') {
    return inFirefox(
      browser,
      'return extension.apiManager.global.browserActionFor(extension).action.getContextData(gBrowser.selectedTab).badgeText',
    );
  }
  return inWorker(
    browser,
    "chrome.tabs.query({ active: true, windowType: 'normal' }).then(([{ id }]) => chrome.action.getBadgeText({ tabId: id }))",
  );
}

/** Stops the service worker or background page, as the browser does with an idle one. */
export async function stopBackground({ name, browser }) {
  if (name === 'firefox') {
    return inFirefox(
      browser,
      'await extension.terminateBackground({ disableResetIdleForTest: true, ignoreDevToolsAttached: true })',
    );
  }
  await (await (await browser.waitForTarget(isWorker)).worker()).close();
}

/** Withholds or grants the extension's access to sites. */
export async function setSiteAccess({ name, browser }, granted) {
  if (name === 'firefox') {
    return changePermissions(browser, granted ? 'add' : 'remove', {
      permissions: [],
      origins: ['<all_urls>'],
    });
  }
  const page = await browser.newPage();
  await page.goto('chrome://extensions');
  const configuration = {
    extensionId: browser.extensionId,
    hostAccess: granted ? 'ON_ALL_SITES' : 'ON_CLICK',
  };
  await page.evaluate(
    (wanted) => chrome.developerPrivate.updateExtensionConfiguration(wanted),
    configuration,
  );
  await closePage(page);
}

/** Chromium grants this to an unpacked extension. Firefox leaves it to the user. */
export async function allowLocalFiles({ name, browser }) {
  if (name === 'chrome') return;
  await changePermissions(browser, 'add', { permissions: ['internal:fileSchemeAllowed'], origins: [] });
}

/** Opens the toolbar popup's page in a tab, runs an expression in it, and closes it unless it `staysOpen`. */
export async function inPopup({ name, browser }, expression, { staysOpen = false } = {}) {
  const source = `(async () => { while (!document.querySelector('h1')) await new Promise(requestAnimationFrame); return ${expression}; })()`;
  const page = await browser.newPage();
  if (name === 'chrome') await page.goto(`chrome-extension://${browser.extensionId}/popup.html`);
  else {
    await page.bringToFront();
    await inFirefox(
      browser,
      `const url = extension.baseURI.resolve('popup.html');
       openTrustedLinkIn(url, 'current');
       while (gBrowser.currentURI.spec !== url || gBrowser.webProgress.isLoadingDocument) await new Promise((done) => setTimeout(done, 20));`,
    );
  }
  try {
    return await page.evaluate(source);
  } finally {
    if (!staysOpen) await closePage(page);
  }
}

/** Opens the real toolbar popup over the tab in front, and clicks its button with this text. */
export async function clickInPopup({ name, browser }, text) {
  const find = `[...document.querySelectorAll('button')].find((each) => each.textContent === ${JSON.stringify(text)})`;
  if (name === 'chrome') {
    await inWorker(browser, 'chrome.action.openPopup()');
    const target = await browser.waitForTarget((each) => each.url().endsWith('/popup.html'));
    const session = await target.createCDPSession();
    const expression = `!!${find} && !!setTimeout(() => ${find}.click())`;
    await until(
      'the button',
      async () => (await session.send('Runtime.evaluate', { expression })).result.value,
    );
    return;
  }
  const script = `{ const { document } = content; const timer = content.setInterval(() => ${find}?.click(content.clearInterval(timer)), 50); }`;
  await inFirefox(
    browser,
    `gNavToolbox.style.display = '';
     await extension.apiManager.global.browserActionFor(extension).openPopup(window);
     const popup = () => [...document.querySelectorAll('.webextension-popup-browser')].find((each) => each.currentURI?.spec.endsWith('popup.html'));
     while (!popup()) await new Promise((done) => setTimeout(done, 20));
     popup().messageManager.loadFrameScript('data:,' + ${JSON.stringify(encodeURIComponent(script))}, false);`,
  );
}

/**
 * Calls a function with the background's global object and these arguments, and gives its result. In Firefox the
 * function runs in a tab, which stays open: what it leaves in the background would die with it.
 */
export function inBackground(context, work, ...args) {
  const call = (global) => `(${work})(${global}, ...${JSON.stringify(args)})`;
  return context.name === 'chrome'
    ? inWorker(context.browser, call('globalThis'))
    : inPopup(context, call('await browser.runtime.getBackgroundPage()'), { staysOpen: true });
}

/** Holds the background's injections that have `text` in their arguments back, until `url` has answered. */
export function holdInjections(context, text, url) {
  const hold = (global, wanted, address) => {
    const { scripting } = global.browser ?? global.chrome;
    const { executeScript } = scripting;
    let gate;
    scripting.executeScript = async (injection) => {
      if (!JSON.stringify(injection.args ?? []).includes(wanted)) return executeScript(injection);
      gate ??= global.fetch(address).then((response) => response.text());
      await gate;
      return executeScript(injection);
    };
  };
  return inBackground(context, hold, text, url);
}
