import assert from 'node:assert/strict';
import { inFirefoxWindow } from '../../scripts/devtools/firefox.js';
import { navigateBy } from './leaving.js';
import { eventually, retry } from './wait.js';

/** A page with two layouts, whose labels are `phone` and `desktop`. */
export const LAYOUTS =
  '@custom-media --phone (width < 50em); @custom-media --desktop (width >= 50em); @media (--phone), (--desktop) {} @media (--phone) {}';

const isView = (tab) =>
  tab.evaluate(() => document.title.startsWith('Side by side:') && location.protocol.startsWith('http'));

/** The view is in a closed shadow tree. Only the browser's own protocol can hand that to a test, as `viewRoot`. */
async function exposeView(tab) {
  const functionDeclaration = '(root) => { window.viewRoot = root }';
  const { connection } = tab.browser();
  if (connection) {
    const call = { target: { context: tab.mainFrame()._id }, awaitPromise: false };
    const { result } = await connection.send('script.evaluate', { ...call, expression: 'document.body' });
    const { sharedId } = result.result.value.shadowRoot;
    await connection.send('script.callFunction', { ...call, functionDeclaration, arguments: [{ sharedId }] });
    return;
  }
  const session = await tab.createCDPSession();
  const { result: body } = await session.send('Runtime.evaluate', { expression: 'document.body' });
  const { node } = await session.send('DOM.describeNode', { objectId: body.objectId });
  const { backendNodeId } = node.shadowRoots[0];
  const { objectId } = (await session.send('DOM.resolveNode', { backendNodeId })).object;
  await session.send('Runtime.callFunctionOn', { objectId, functionDeclaration, arguments: [{ objectId }] });
  await session.detach();
}

/** In Firefox, Puppeteer doesn't follow a document that has been stopped. The protocol itself does. */
async function framesOf(tab, selector) {
  const indexes = await tab.evaluate(
    (wanted) =>
      [...viewRoot.querySelectorAll(wanted)].map((slot) =>
        Array.prototype.indexOf.call(window, slot.assignedElements()[0].contentWindow),
      ),
    `${selector} slot`,
  );
  const { connection } = tab.browser();
  if (!connection) {
    const elements = await tab.$$('iframe');
    return Promise.all(indexes.map((index) => elements[index].contentFrame()));
  }
  const { result: tree } = await connection.send('browsingContext.getTree', { root: tab.mainFrame()._id });
  return indexes.map((index) => {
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
    return { evaluate };
  });
}

/** Runs in a frame. Once its document is loaded and painted, a click there settles the tab's `clicked`. */
async function expectClick() {
  while (document.readyState !== 'complete') await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  const tab = top;
  tab.clicked = new tab.Promise((resolve) => addEventListener('click', () => resolve(true), true));
}

/** The side-by-side tab, as a Puppeteer page with what a test needs of it. Clicks wait for their element to be there. */
export async function viewOf(tab) {
  await eventually(() => isView(tab), true);
  await exposeView(tab);
  const each = (selector, read) =>
    tab.evaluate(`(${read})([...viewRoot.querySelectorAll(${JSON.stringify(selector)})])`);
  /** Where a point of a frame's viewport is in the tab. */
  const pointIn = (label, x, y) =>
    tab.evaluate(
      (selector, point) => {
        const [frame] = viewRoot.querySelector(selector).assignedElements();
        const { left, top, width } = frame.getBoundingClientRect();
        return [left + (point.x * width) / frame.offsetWidth, top + (point.y * width) / frame.offsetWidth];
      },
      `[data-label="${label}"] slot`,
      { x, y },
    );
  const view = {
    tab,
    each,
    click: (selector) => retry(() => each(selector, ([one]) => one.click())),
    texts: (selector) =>
      each(selector, (all) => all.map((one) => one.textContent.replace(/\s+/g, ' ').trim())),
    /** Waits until exactly these states have a frame, and all have loaded. */
    showing: (labels) =>
      eventually(
        () => each('.frame', (all) => all.map(({ dataset }) => `${dataset.label} ${dataset.phase}`)),
        labels.map((label) => `${label} shown`),
      ),
    frame: async (label) => (await framesOf(tab, `[data-label="${label}"]`))[0],
    /** What a function gives in each frame, in their order. */
    inFrames: async (work) =>
      Promise.all((await framesOf(tab, '.frame')).map((frame) => frame.evaluate(work))),
    /** Runs a function that navigates in each frame. */
    navigateFrames: async (work) =>
      Promise.all((await framesOf(tab, '.frame')).map((frame) => navigateBy(frame, work))),
    toggle: (label) =>
      retry(() =>
        tab.evaluate(
          (wanted) =>
            [...viewRoot.querySelectorAll('.states button')]
              .find((one) => one.textContent === wanted)
              .click(),
          label,
        ),
      ),
    /** Clicks near the corner of a frame, and again if the view still had a new document covered. */
    clickIn: (label) =>
      retry(async () => {
        await (await view.frame(label)).evaluate(expectClick);
        await tab.mouse.click(...(await pointIn(label, 50, 50)));
        const hasArrived = () => Promise.race([clicked, new Promise((resolve) => setTimeout(resolve, 5000))]);
        assert.ok(await tab.evaluate(hasArrived), `No click has reached the frame ${label}.`);
      }),
    async wheelIn(label, x, y) {
      const [left, top] = (await pointIn(label, x, y)).map(Math.round);
      await tab.mouse.move(left, top);
      await tab.mouse.wheel({ deltaY: 300 });
    },
  };
  return view;
}

/** Calls `open`, and gives the side-by-side tab that this opens. */
export async function viewOpenedBy(browser, open) {
  const before = new Set(await browser.pages());
  await open();
  return retry(async () => {
    for (const tab of await browser.pages()) if (!before.has(tab) && (await isView(tab))) return viewOf(tab);
    return assert.fail('No side-by-side tab has opened.');
  });
}

/** Opens the extension's own address for the view of a URL, as a bookmark would. */
export async function openEntry({ name, browser }, tab, url) {
  const path = `side-by-side.html?${new URLSearchParams({ url })}`;
  await tab.bringToFront();
  if (name === 'chrome') {
    const session = await tab.createCDPSession();
    await session.send('Page.navigate', { url: `chrome-extension://${browser.extensionId}/${path}` });
  } else {
    const address = `WebExtensionPolicy.getByID(${JSON.stringify(browser.extensionId)}).getURL(${JSON.stringify(path)})`;
    await inFirefoxWindow(browser, `openTrustedLinkIn(${address}, 'current')`);
  }
  await eventually(() => tab.evaluate(() => document.title.startsWith('Side by side')), true);
  return tab;
}

export const loadView = async (context, tab, url) => viewOf(await openEntry(context, tab, url));
