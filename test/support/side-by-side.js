import assert from 'node:assert/strict';
import { inFirefoxWindow } from '../../scripts/devtools/firefox.js';
import { eventually, retry } from './wait.js';

/** The side-by-side tab, as a Puppeteer page with what a test needs of it. */
function viewOf(tab) {
  const each = (selector, read) => tab.$$eval(selector, read);
  const view = {
    tab,
    texts: (selector) => each(selector, (all) => all.map((one) => one.textContent.replace(/\s+/g, ' ').trim())),
    /** Waits until exactly these states have a frame, and all have loaded. */
    showing: (labels) =>
      eventually(
        () => each('.frame', (all) => all.map(({ dataset }) => `${dataset.label} ${dataset.phase}`)),
        labels.map((label) => `${label} shown`),
      ),
    frame: async (label) => (await tab.$(`[data-label="${label}"] iframe`)).contentFrame(),
    /** What a function gives in each frame, in their order. */
    async inFrames(work) {
      const frames = await Promise.all((await tab.$$('iframe')).map((element) => element.contentFrame()));
      return Promise.all(frames.map((frame) => frame.evaluate(work)));
    },
    toggle: (label) =>
      tab.evaluate(
        (wanted) => [...document.querySelectorAll('.states button')].find((one) => one.textContent === wanted).click(),
        label,
      ),
    /** Where a point of a frame's viewport is in the tab, for the mouse. */
    pointIn: (label, x, y) =>
      tab.$eval(
        `[data-label="${label}"] iframe`,
        (frame, point) => {
          const { left, top, width } = frame.getBoundingClientRect();
          return [left + (point.x * width) / frame.offsetWidth, top + (point.y * width) / frame.offsetWidth];
        },
        { x, y },
      ),
  };
  return view;
}

/** Calls `open`, and gives the side-by-side tab that this opens. */
export async function viewOpenedBy(browser, open) {
  const before = new Set(await browser.pages());
  await open();
  return retry(async () => {
    for (const tab of await browser.pages())
      if (!before.has(tab) && (await tab.evaluate(() => location.pathname)) === '/side-by-side.html') return viewOf(tab);
    return assert.fail('No side-by-side tab has opened.');
  });
}

/** Loads the view for a URL in a page, as restoring its tab would. */
export async function loadView({ name, browser }, tab, url) {
  const path = `side-by-side.html?${new URLSearchParams({ url })}`;
  await tab.bringToFront();
  if (name === 'chrome') await tab.goto(`chrome-extension://${browser.extensionId}/${path}`);
  else {
    const address = `WebExtensionPolicy.getByID(${JSON.stringify(browser.extensionId)}).getURL(${JSON.stringify(path)})`;
    await inFirefoxWindow(browser, `openTrustedLinkIn(${address}, 'current')`);
    await eventually(() => tab.evaluate(() => location.pathname), '/side-by-side.html');
  }
  return viewOf(tab);
}
