import assert from 'node:assert/strict';
import { after, afterEach, before, describe } from 'node:test';
import { openDevTools } from '../../scripts/devtools/index.js';
import { BROWSERS, borrow, giveBack } from './browsers.js';
import { closePage } from './leaving.js';
import { declareSmokeTests } from './matrix.js';
import { startServer } from './server.js';
import { eventually, retry } from './wait.js';

/** Opens real DevTools on the page and shows the panel. Actions wait for their element to be there. */
export async function openPanel(name, page, show = 'showPanel') {
  const devtools = await openDevTools(name, page);
  await devtools[show]();
  const run = (work, ...args) => devtools.evaluate(`(${work})(...${JSON.stringify(args)})`);

  /** Calls `work` with the first element that matches, and whose text starts with `text`. */
  const withElement = (selector, text, work, argument) =>
    retry(async () => {
      const find = (wanted, start) =>
        [...document.querySelectorAll(wanted)].find((each) => each.textContent.trim().startsWith(start));
      const source = `((element) => !!element && ((${work})(element, ${JSON.stringify(argument)}), true))((${find})(...${JSON.stringify([selector, text])}))`;
      assert.ok(await devtools.evaluate(source), `The panel has no ${selector} ${text}`);
    });

  const panel = {
    ...devtools,
    run,
    /** The text of each match as it is shown, on one line. */
    texts: (selector) =>
      run(
        (wanted) =>
          // biome-ignore lint/performance/useDomNodeTextContent: what is hidden must not count
          [...document.querySelectorAll(wanted)].map((each) => each.innerText.replace(/\s+/g, ' ').trim()),
        selector,
      ),
    text: async (selector) => (await panel.texts(selector)).join('\n'),
    names: () => run(() => [...document.querySelectorAll('.row[data-name]')].map((row) => row.dataset.name)),
    /** The cells of a name's last row, by column. */
    row: (wanted) =>
      run((rowName) => {
        const row = [...document.querySelectorAll('.row[data-name]')].findLast(
          (each) => each.dataset.name === rowName,
        );
        return row
          ? Object.fromEntries(
              [...row.children]
                .slice(0, -1)
                .map((cell) => [cell.className.slice(5), cell.textContent.trim()]),
            )
          : null;
      }, wanted),
    value: async (wanted) => (await panel.row(wanted))?.value.slice(1),
    click: (selector, text = '') =>
      withElement(selector, text, (element) => {
        element.focus();
        element.click();
      }),
    focus: (selector, text = '') => withElement(selector, text, (element) => element.focus()),
    /** Sets a field or a select as typing or choosing would. */
    fill: (selector, value) =>
      withElement(
        selector,
        '',
        (element, text) => {
          element.focus();
          element.value = text;
          for (const type of ['input', 'change']) element.dispatchEvent(new Event(type, { bubbles: true }));
        },
        value,
      ),
    /** Waits until the panel shows this page, with all its sheets read. */
    showing: (url) =>
      eventually(() => run(() => document.querySelector('#view[aria-busy=false]')?.dataset.url), url),
    /** Adds a value in the Values view. */
    async add(wanted, value) {
      await panel.show('Values');
      await panel.fill('[aria-label="Name to emulate"]', wanted);
      await panel.fill('[aria-label="Type to emulate"]', typeof value);
      await panel.fill(
        `${typeof value === 'boolean' ? 'select' : 'input'}[aria-label="Value to emulate"]`,
        String(value),
      );
      await panel.click('.add button');
    },
    /** The first tab reads "Queries" on a page that has no names. */
    show: (view) => (view === 'Names' ? panel.click('#tab-definitions') : panel.click('[role=tab]', view)),
    async select(wanted) {
      await panel.show('Names');
      await withElement(
        '.table',
        '',
        (table, rowName) =>
          [...table.querySelectorAll('.row[data-name]')]
            .findLast((each) => each.dataset.name === rowName)
            .click(),
        wanted,
      );
      await eventually(() => panel.text('.detail h2'), wanted);
    },
    force: (wanted, value) => panel.click(`[aria-label="Force ${wanted} ${value}"]`),
    /** Clicks a button that copies, and returns what it put on the clipboard. */
    async copy(selector, text) {
      await run(() =>
        addEventListener(
          'copy',
          (event) =>
            Object.assign(document.body.dataset, { copied: event.clipboardData.getData('text/plain') }),
          { once: true },
        ),
      );
      await panel.click(selector, text);
      await eventually(() => panel.text('.copy'), /Copied/);
      return run(() => document.body.dataset.copied);
    },
    /** Back to how it opens. */
    async tidy() {
      await panel.show('Names');
      await panel.fill('.filter', '');
      await run(async () => {
        for (const selector of [
          '[name=invert-pixels]:checked',
          '.actions button',
          '[name=enabled]:not(:checked)',
          '[name=label]:checked',
          '.excerpt .close',
          '.detail .close',
          '.unused[aria-expanded=true]',
          '[data-notice=action] .close',
        ]) {
          // Preact draws in a microtask, so after the await the next selector sees what this click did.
          await document.querySelector(selector)?.click();
        }
      });
    },
  };
  return panel;
}

/**
 * Declares a suite once for each browser, with the extension installed. Its tests get a `site`, a second server `cdn`,
 * a `page`, and `visit`, which serves files and goes to `/`. Unless `panel` is false, the page has the panel open.
 * `inFirefox` is as for `inEachBrowser`.
 */
export function withExtension(
  title,
  declare,
  { browsers = BROWSERS, inFirefox, panel = true, ...launchOptions } = {},
) {
  for (const name of browsers.filter((each) => BROWSERS.includes(each))) {
    describe(`${title} in ${name}`, () => {
      const errors = [];
      const pages = [];
      let visits = 0;
      // Firefox reports a request that it has blocked as an error too, though no script gets one.
      const isNotice = (message) =>
        /^(?:Cross-Origin Request Blocked|Content-Security-Policy|The loading of .* in a frame is denied)/.test(
          message,
        );
      const watch = (page) =>
        page.on('pageerror', ({ message }) => isNotice(message) || errors.push(message));
      const context = {
        name,
        async newPage() {
          pages.push(watch(await context.browser.newPage()));
          return pages.at(-1);
        },
        async visit(files, host) {
          context.site.serve({
            '/blank': '<!doctype html>',
            ...(typeof files === 'string' ? { '/': files } : files),
          });
          // A new query string each time tells this page from the last one.
          const url = context.site.url(`/?${++visits}`, host);
          // Firefox can't hand anything to an insecure site that is reached from another; docs/extension.md says so.
          const isHop =
            name === 'firefox' &&
            host?.endsWith('.example') &&
            !context.page.url().startsWith(new URL(url).origin);
          if (panel && isHop) {
            await context.page.goto(context.site.url('/blank', host));
            await context.panel.showing(context.site.url('/blank', host));
          }
          await context.page.goto(url);
          if (panel) await context.panel.showing(url);
        },
      };
      before(async () => {
        [context.browser, context.site, context.cdn] = await Promise.all([
          borrow(name, { extension: true, ...launchOptions }),
          startServer(),
          startServer(),
        ]);
        context.page = watch(await context.browser.newPage());
        if (!panel) return;
        context.panel = await openPanel(name, context.page);
        await context.panel.setSize(1200, 600);
      });
      afterEach(async () => {
        for (const page of pages.splice(0)) await closePage(page);
        await context.page.bringToFront();
        await context.panel?.tidy();
        assert.deepEqual(errors.splice(0), []);
      });
      after(async () => {
        try {
          await context.panel?.setTheme('light');
          await context.panel?.close();
        } finally {
          await Promise.all([giveBack(context.browser), context.site?.close(), context.cdn?.close()]);
        }
      });
      declareSmokeTests(name === 'firefox' && inFirefox, () => declare(context));
    });
  }
}
