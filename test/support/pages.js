import assert from 'node:assert/strict';
import { after, afterEach, before, describe } from 'node:test';
import { attach } from '../../dist/puppeteer.js';
import { BROWSERS, borrow, giveBack } from './browsers.js';
import { closePage } from './leaving.js';
import { declareSmokeTests } from './matrix.js';
import { startServer } from './server.js';

export const GREEN = '#t { color: green }';
export const html = (head, body = '<p id="t">x</p>') =>
  `<!doctype html><meta name="viewport" content="width=device-width">${head}${body}`;
export const style = (css) => `<style>${css}</style>`;
export const link = (href, attributes = '') => `<link rel="stylesheet" href="${href}" ${attributes}>`;
/** A rule that makes `#t` green while the query matches. */
export const when = (query) => `@media ${query} { ${GREEN} }`;

/** For the end of a form. It adds fields that hide each of its properties, and its one-word methods such as `matches`. */
export const HIDING_FIELDS = `<script>{
  const form = document.currentScript.parentNode, names = [];
  for (const name in form) if (typeof form[name] !== 'function' || /^[a-z]+$/.test(name)) names.push(name);
  form.insertAdjacentHTML('beforeend', names.map((name) => '<input type="hidden" name="' + name + '">').join(''));
}</script>`;

export const isGreen = (frame, selector = '#t') =>
  frame.evaluate(
    (wanted) => getComputedStyle(document.querySelector(wanted)).color === 'rgb(0, 128, 0)',
    selector,
  );

export const codesOf = ({ problems }) => problems.map(({ code }) => code);
export const problemOf = ({ problems }, wanted) => problems.find(({ code }) => code === wanted);
export const definitionOf = ({ definitions }, wanted) => definitions.findLast(({ name }) => name === wanted);

/** Serves files on the context's site, and opens `/` in a new page with this driver's `attach`. */
export async function openWith(attachTo, context, files, { emulate, width, host, ...options } = {}) {
  context.site.serve(typeof files === 'string' ? { '/': files } : files);
  const page = await context.newPage();
  if (width) await page.setViewport({ width, height: 600 });
  const media = await attachTo(page, options);
  if (emulate) await media.emulate(emulate);
  await page.goto(context.site.url('/', host));
  await media.ready();
  return { page, media };
}

/**
 * Declares a suite once for each browser. Its tests get a `site`, a second server `cdn`, and `open`, which serves
 * files and opens `/` with `attach`. A test fails if an error reaches the page.
 * Where the browser makes no difference, `inFirefox` is a pattern for the few tests that Firefox runs too.
 */
export function inEachBrowser(title, declare, { browsers = BROWSERS, inFirefox, ...launchOptions } = {}) {
  for (const name of browsers.filter((each) => BROWSERS.includes(each))) {
    describe(`${title} in ${name}`, () => {
      const pages = [];
      const errors = [];
      const context = {
        name,
        errors,
        async newPage() {
          const page = await context.browser.newPage();
          pages.push(page);
          page.on('pageerror', (error) => errors.push(error.message));
          return page;
        },
        open: (files, options) => openWith(attach, context, files, options),
      };
      before(async () => {
        [context.browser, context.site, context.cdn] = await Promise.all([
          borrow(name, launchOptions),
          startServer(),
          startServer(),
        ]);
      });
      afterEach(async () => {
        for (const page of pages.splice(0)) await closePage(page);
        assert.deepEqual(errors.splice(0), []);
      });
      after(() => Promise.all([giveBack(context.browser), context.site?.close(), context.cdn?.close()]));
      declareSmokeTests(name === 'firefox' && inFirefox, () => declare(context));
    });
  }
}
