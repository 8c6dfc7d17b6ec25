import assert from 'node:assert/strict';
import { inFirefoxWindow } from '../../scripts/devtools/firefox.js';
import { eventually, retry } from './wait.js';

/** A page with two layouts, whose labels are `phone` and `desktop`. */
export const LAYOUTS =
  '@custom-media --phone (width < 50em); @custom-media --desktop (width >= 50em); @media (--phone), (--desktop) {} @media (--phone) {}';

/** In Firefox, Puppeteer doesn't know the frames of an extension's page. The protocol itself does. */
async function framesOf(tab, selector) {
  const elements = await tab.$$(selector);
  const { connection } = tab.browser();
  if (!connection) return Promise.all(elements.map((element) => element.contentFrame()));
  const frameOf = async (element) => {
    const index = await element.evaluate(({ contentWindow }) =>
      Array.prototype.indexOf.call(window, contentWindow),
    );
    const { result: tree } = await connection.send('browsingContext.getTree', { root: tab.mainFrame()._id });
    const { context } = tree.contexts[0].children[index];
    const evaluate = async (work, ...args) => {
      const expression = `(async () => JSON.stringify([await (${work})(...${JSON.stringify(args)})]))()`;
      const { result } = await connection.send('script.evaluate', {
        expression,
        target: { context },
        awaitPromise: true,
      });
      if (result.type !== 'success') throw new Error(result.exceptionDetails.text);
      return JSON.parse(result.result.value)[0];
    };
    const act = (source) => connection.send('input.performActions', { context, actions: [source] });
    return { evaluate, act };
  };
  return Promise.all(elements.map(frameOf));
}

/** The side-by-side tab, as a Puppeteer page with what a test needs of it. */
function viewOf(tab) {
  const each = (selector, read) => tab.$$eval(selector, read);
  /** Where a point of a frame's viewport is in the tab. */
  const pointIn = (label, x, y) =>
    tab.$eval(
      `[data-label="${label}"] iframe`,
      (frame, point) => {
        const { left, top, width } = frame.getBoundingClientRect();
        return [left + (point.x * width) / frame.offsetWidth, top + (point.y * width) / frame.offsetWidth];
      },
      { x, y },
    );
  const view = {
    tab,
    texts: (selector) =>
      each(selector, (all) => all.map((one) => one.textContent.replace(/\s+/g, ' ').trim())),
    /** Waits until exactly these states have a frame, and all have loaded. */
    showing: (labels) =>
      eventually(
        () => each('.frame', (all) => all.map(({ dataset }) => `${dataset.label} ${dataset.phase}`)),
        labels.map((label) => `${label} shown`),
      ),
    frame: async (label) => (await framesOf(tab, `[data-label="${label}"] iframe`))[0],
    /** What a function gives in each frame, in their order. */
    inFrames: async (work) =>
      Promise.all((await framesOf(tab, 'iframe')).map((frame) => frame.evaluate(work))),
    toggle: (label) =>
      tab.evaluate(
        (wanted) =>
          [...document.querySelectorAll('.states button')].find((one) => one.textContent === wanted).click(),
        label,
      ),
    /** Clicks near the corner of a frame. In Firefox, input has to be sent to the frame itself. */
    async clickIn(label) {
      const { act } = await view.frame(label);
      if (!act) return tab.mouse.click(...(await pointIn(label, 50, 50)));
      const press = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
      return act({
        type: 'pointer',
        id: 'mouse',
        actions: [{ type: 'pointerMove', x: 50, y: 50 }, ...press],
      });
    },
    async wheelIn(label, x, y) {
      const { act } = await view.frame(label);
      if (!act) {
        await tab.mouse.move(...(await pointIn(label, x, y)));
        return tab.mouse.wheel({ deltaY: 300 });
      }
      await act({ type: 'pointer', id: 'mouse', actions: [{ type: 'pointerMove', x, y }] });
      return act({ type: 'wheel', id: 'wheel', actions: [{ type: 'scroll', x, y, deltaX: 0, deltaY: 300 }] });
    },
  };
  return view;
}

/** Calls `open`, and gives the side-by-side tab that this opens. */
export async function viewOpenedBy(browser, open) {
  const before = new Set(await browser.pages());
  await open();
  return retry(async () => {
    for (const tab of await browser.pages())
      if (!before.has(tab) && (await tab.evaluate(() => location.pathname)) === '/side-by-side.html')
        return viewOf(tab);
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
