import assert from 'node:assert/strict';
import { after, afterEach, before, describe } from 'node:test';
import { attach as attachPlaywright } from '../../dist/playwright.js';
import { attach as attachPuppeteer } from '../../dist/puppeteer.js';
import { findBrowser } from '../../src/automation/browsers/find.ts';
import { BROWSERS } from './browsers.js';
import { declareSmokeTests, FULL_MATRIX } from './matrix.js';
import { inEachBrowser, openWith } from './pages.js';
import { startServer } from './server.js';

/** `answer` is given each URL, and gives a response, 'abort', or nothing to let the request through. */
const INTERCEPT = {
  async puppeteer(page, answer) {
    await page.setRequestInterception(true);
    page.on('request', (request) => {
      const response = answer(request.url());
      const done =
        response === 'abort' ? request.abort() : response ? request.respond(response) : request.continue();
      done.catch(() => {});
    });
  },
  playwright: (page, answer) =>
    page.route('**/*', (route) => {
      const response = answer(route.request().url());
      return response === 'abort' ? route.abort() : response ? route.fulfill(response) : route.continue();
    }),
};

/** Chromium heeds only the last `--disable-features`, so Playwright's own list has to be repeated in ours. */
async function featuresDisabledBy(chromium, executablePath) {
  const server = await chromium.launchServer({ executablePath, host: '127.0.0.1' });
  await server.close();
  return server.process().spawnargs.find((each) => each.startsWith('--disable-features='));
}

let disabledFeatures;

async function launchPlaywright() {
  const { chromium } = await import('playwright-core');
  const executablePath = await findBrowser('chrome');
  disabledFeatures ??= await featuresDisabledBy(chromium, executablePath);
  return chromium.launch({
    executablePath,
    args: [
      '--host-resolver-rules=MAP *.example 127.0.0.1, MAP *.test 127.0.0.1',
      '--site-per-process',
      '--disable-gpu',
      '--kiosk',
      // Each context has a window, which would start two processes for the menus of its address bar.
      `${disabledFeatures},WebUIOmniboxPopup,WebUIOmniboxAimPopup`,
    ],
  });
}

/**
 * As `inEachBrowser`, and once more through Playwright in Chromium. The context has `attach` and `intercept` too.
 * Where the driver makes no difference, `inPlaywright` is a pattern for the few tests that Playwright runs too, or false.
 */
export function withEachDriver(title, declare, { inPlaywright } = {}) {
  inEachBrowser(title, (context) =>
    declare(
      Object.assign(context, {
        driver: 'puppeteer',
        attach: attachPuppeteer,
        intercept: INTERCEPT.puppeteer,
      }),
    ),
  );
  if (!BROWSERS.includes('chrome') || (inPlaywright === false && !FULL_MATRIX)) return;
  describe(`${title} through Playwright`, () => {
    const errors = [];
    const context = {
      name: 'chrome',
      driver: 'playwright',
      attach: attachPlaywright,
      intercept: INTERCEPT.playwright,
      newPage: async () =>
        (await context.browser.newPage()).on('pageerror', (error) => errors.push(error.message)),
      open: (files, options) => openWith(attachPlaywright, context, files, options),
    };
    let browser;
    const renewContext = async () => {
      await context.browser?.close();
      context.browser = await browser.newContext({ viewport: { width: 800, height: 600 } });
    };
    before(async () => {
      [browser, context.site, context.cdn] = await Promise.all([
        launchPlaywright(),
        startServer(),
        startServer(),
      ]);
      await renewContext();
    });
    afterEach(async () => {
      // Chromium drops a request to close a page that is just navigating, and Playwright asks only once.
      await renewContext();
      assert.deepEqual(errors.splice(0), []);
    });
    after(() => Promise.all([browser?.close(), context.site?.close(), context.cdn?.close()]));
    declareSmokeTests(inPlaywright, () => declare(context));
  });
}
