// Leaving a document and closing a page both race with what the browser is doing.
import { until } from '../../scripts/devtools/until.js';
import { NAVIGATED } from '../../src/automation/attach/frames.ts';
import { within } from '../../src/collections/deadline.ts';

/** Runs a script that navigates. Its answer can be lost with the document, so the caller waits for the next one. */
export async function navigateBy(frame, script, ...args) {
  try {
    await frame.evaluate(script, ...args);
  } catch (error) {
    if (!NAVIGATED.test(`${error}`)) throw error;
  }
}

/** Chromium drops a request to close a page that is just navigating, so this asks again. For Puppeteer's pages. */
export async function closePage(page) {
  const close = () => page.close().then(() => true);
  await until('the page to close', () => page.isClosed() || within(2000, close(), () => false));
}
