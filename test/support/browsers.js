import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { inFirefoxWindow } from '../../scripts/devtools/firefox.js';
import { findBrowser } from '../../src/automation/browsers/find.ts';
import { launchBrowser } from '../../src/automation/browsers/launch.ts';
import { BROWSER_NAMES } from '../../src/automation/browsers/names.ts';
import { NO_PAGE_CACHE, THRIFTY_PREFS } from '../../src/automation/browsers/thrift.ts';
import { closePage } from './leaving.js';
import { FULL_MATRIX } from './matrix.js';
import { OTHER_HOSTS } from './server.js';

/** Both, unless ONLY_BROWSER names one, as it does in each process of a batch. */
export const BROWSERS = BROWSER_NAMES.filter(
  (name) => !process.env.ONLY_BROWSER || process.env.ONLY_BROWSER === name,
);

if (!BROWSERS.length) throw new Error('ONLY_BROWSER takes chrome or firefox.');

export const extensionPath = (name) => fileURLToPath(new URL(`../../dist/${name}`, import.meta.url));

/** Puppeteer has no way to allow an extension in private windows, so this asks each protocol itself. */
async function installForPrivateWindows(name, browser) {
  const path = extensionPath(name);
  if (name === 'chrome')
    return (await browser._connection.send('Extensions.loadUnpacked', { path, enableInIncognito: true })).id;
  const parameters = { extensionData: { type: 'path', path }, 'moz:allowPrivateBrowsing': true };
  return (await browser.connection.send('webExtension.install', parameters)).result.extension;
}

/** Starts a browser in which the names of `OTHER_HOSTS` lead to loopback. A missing browser fails the test. */
export async function launch(
  name,
  { extension = false, allowPrivate = false, args = [], prefs = {}, ...options } = {},
) {
  const path = await findBrowser(name);
  if (!path) throw new Error(`There is no ${name} to test in. Run npm test, which gets one.`);
  const own =
    name === 'chrome'
      ? ['--host-resolver-rules=MAP *.example 127.0.0.1, MAP *.test 127.0.0.1']
      : ['--remote-allow-system-access'];
  const browser = await launchBrowser(name, path, {
    args: [...own, ...args],
    extraPrefsFirefox: { 'network.dns.localDomains': OTHER_HOSTS.join(), ...prefs },
    enableExtensions: extension,
    ...options,
  });
  if (allowPrivate) browser.extensionId = await installForPrivateWindows(name, browser);
  else if (extension) browser.extensionId = await browser.installExtension(extensionPath(name));
  return browser;
}

const ONE_PROCESS = { 'dom.ipc.processCount': 1, 'dom.ipc.keepProcessesAlive.web': 1 };

/** DevTools need an ordinary window. Benchmarks take the browser as it comes. */
async function launchThrifty(name, { args = [], prefs, pageCache = true, ...options }) {
  const chromeFlags = ['--disable-gpu', ...(pageCache ? [] : NO_PAGE_CACHE.chromeFlags)];
  const browser = await launch(name, {
    ...options,
    args: [...(name === 'chrome' ? chromeFlags : []), ...(options.extension ? [] : ['--kiosk']), ...args],
    prefs: { ...THRIFTY_PREFS, ...ONE_PROCESS, ...(pageCache ? {} : NO_PAGE_CACHE.prefs), ...prefs },
  });
  if (name === 'firefox') await inFirefoxWindow(browser, "gNavToolbox.style.display = 'none'");
  return browser;
}

/** The browsers that the suites of this process share, by how they were started. Null while each has its own. */
let shared = null;

/** From now on, a browser outlasts its suite. Returns a function that closes them all. */
export function shareBrowsers() {
  shared = new Map();
  return () => Promise.all([...shared.values()].map((browser) => browser.close()));
}

/**
 * A browser for one suite. One with options of its own is never shared. The shared one with the extension has no page
 * cache, so a suite that needs that, or changes its browser for good, asks for `ownBrowser`.
 */
export async function borrow(name, { extension = false, ownBrowser = false, ...options } = {}) {
  if (ownBrowser || Object.keys(options).length) return launchThrifty(name, { extension, ...options });
  const start = () => launchThrifty(name, { extension, pageCache: !extension });
  if (!shared) return start();
  const key = `${name} ${extension}`;
  if (!shared.get(key)?.connected) shared.set(key, await start());
  return shared.get(key);
}

/** Closes the browser, or leaves a shared one with no page and no cookie of the suite's. */
export async function giveBack(browser) {
  if (![...(shared?.values() ?? [])].includes(browser)) return browser?.close();
  const [, ...pages] = await browser.pages();
  for (const page of pages) await closePage(page);
  const cookies = await browser.cookies();
  if (cookies.length) await browser.deleteCookie(...cookies);
}

/** Stands in for `test` in a loop over the browsers, where it is Node that decides the outcome. */
export const inFirstBrowser = (browser) => (FULL_MATRIX || browser === BROWSERS[0] ? test : () => {});
