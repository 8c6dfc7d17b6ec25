import assert from 'node:assert/strict';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { allowLocalFiles, badgeText, inPopup } from '../../support/extension.js';
import { html, isGreen, link, style, when } from '../../support/pages.js';
import { openPanel, withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

const SHEET = style(`@custom-media --a (color); ${when('(--a)')}`);

/** Records what the page's first script can see of the extension, and asks for it as the extension's own scripts do. */
const FIRST_SCRIPT = `<script>
  const answered = (type) => !performance.dispatchEvent(new CustomEvent('custom-media-devtools:' + type, {
    detail: JSON.stringify({ type: 'settings', settings: { emulation: {}, enabled: true, invertPixels: false } }), cancelable: true }));
  window.traces = () => ({
    customMedia: 'customMedia' in CSS,
    symbols: Object.getOwnPropertySymbols(window).map(String).filter((name) => name.includes('custom-media')),
    patched: !matchMedia.toString().includes('matchMedia'),
    listeners: answered('to-page') || answered('to-content'),
    header: performance.getEntriesByType('navigation')[0].serverTiming?.length ?? 0,
    stored: sessionStorage.length,
  });
  window.first = { running: 'customMedia' in CSS, dim: matchMedia('(light-level: dim)').matches, stored: sessionStorage.length };
</script>`;
const NO_TRACES = { customMedia: false, symbols: [], patched: false, listeners: false, header: 0, stored: 0 };
const PAGE = html(FIRST_SCRIPT + SHEET);

const firstSaw = (frame) => frame.evaluate('first');

withExtension(
  'where the evaluator runs',
  (context) => {
    for (const host of ['127.0.0.1', 'localhost', 'app.localhost', 'site.test']) {
      test(`on ${host} it runs before the first script, with DevTools closed`, async () => {
        await context.visit(PAGE, host);
        assert.equal((await firstSaw(context.page)).running, true);
        assert.equal(await isGreen(context.page), true);
      });
    }

    test('on a local file it runs before the first script', async () => {
      await allowLocalFiles(context);
      const folder = await mkdtemp(join(tmpdir(), 'custom-media-'));
      await writeFile(join(folder, 'page.html'), PAGE);
      await context.page.goto(pathToFileURL(join(folder, 'page.html')).href);
      await rm(folder, { recursive: true });
      assert.equal((await firstSaw(context.page)).running, true);
      assert.equal(await isGreen(context.page), true);
    });

    test('on another site a page finds no trace of it', async () => {
      await context.visit(PAGE, 'site.example');
      assert.deepEqual(await context.page.evaluate('traces()'), NO_TRACES);
      assert.equal(await isGreen(context.page), false);
    });

    test('the toolbar icon counts the rules of all frames that depend on it, with DevTools closed', async () => {
      const frame = html(style(`${when('(light-level: normal)')} ${when('(--never-defined)')}`));
      await context.visit({ '/': html(SHEET, '<iframe src="/frame"></iframe>'), '/frame': frame });
      await eventually(() => badgeText(context), '2');
      await context.page.evaluate(() => document.querySelector('style').remove());
      await eventually(() => badgeText(context), '1');
      await context.visit(html(style(when('(color)'))));
      await eventually(() => badgeText(context), '');
    });

    test('the toolbar icon leaves out a rule that stands after its compiled copy', async () => {
      const css = `@custom-media --wide (width > 1px);
        @media (width > 1px) { a { top: 0 } } @media (--wide) { a { top: 0 } }
        @media (width > 1px) { b { top: 0 } } @media (--wide) { b { top: 1px } }
        @media (color) { i { top: 0 } } @media (light-level: dim) { i { top: 0 } }`;
      await context.visit(html(style(css)));
      await eventually(() => badgeText(context), '2');
    });

    test('the panel starts it without a reload, in its own tab only, and closing DevTools ends it', async () => {
      const { page, site } = context;
      await context.visit(PAGE, 'site.example');
      const panel = await openPanel(context.name, page);
      await eventually(() => isGreen(page), true);
      await eventually(() => panel.text('[data-notice=late]'), /Reload/);
      await panel.fill('[name=light-level]', 'dim');
      await eventually(() => page.evaluate("matchMedia('(light-level: dim)').matches"), true);

      const other = await context.newPage();
      await other.goto(site.url('/', 'site.example'));
      assert.deepEqual(await other.evaluate('traces()'), NO_TRACES);
      await page.bringToFront();

      await panel.click('[data-notice=late] button', 'Reload');
      await eventually(() => firstSaw(page), { running: true, dim: true, stored: 0 });
      await eventually(() => panel.texts('[data-notice=late]'), []);

      await panel.close();
      await eventually(() => isGreen(page), false);
      await page.reload();
      assert.deepEqual(await page.evaluate('traces()'), NO_TRACES);
    });

    test('closing DevTools ends emulation on a local site, also after a reload', async () => {
      const { page } = context;
      await context.visit(PAGE);
      const panel = await openPanel(context.name, page);
      await panel.fill('[name=light-level]', 'dim');
      await panel.force('--a', false);
      await eventually(() => isGreen(page), false);
      await page.reload();
      assert.deepEqual(await firstSaw(page), { running: true, dim: true, stored: 0 });

      await panel.close();
      await eventually(() => isGreen(page), true);
      await page.reload();
      assert.deepEqual(await firstSaw(page), { running: true, dim: false, stored: 0 });
    });

    test('"Always run on this site" is stored with its version, is listed, and can be undone', async () => {
      const { page } = context;
      await context.visit(PAGE, 'other.example');
      const panel = await openPanel(context.name, page);
      await panel.click('[name=always]');
      const stored = () => inPopup(context, 'chrome.storage.local.get()');
      await eventually(stored, { alwaysRun: { version: 1, sites: ['http://other.example'] } });
      await panel.close();
      const runsAfterReload = async () => {
        await page.bringToFront();
        await page.reload();
        return (await firstSaw(page)).running;
      };
      await eventually(runsAfterReload, true);
      await eventually(() => badgeText(context), '1');
      assert.equal(await isGreen(page), true);

      const remove = `(async () => {
        const find = () => document.querySelector('[aria-label="Remove http://other.example"]');
        while (!find()) await new Promise(requestAnimationFrame);
        find().click();
        while (find()) await new Promise(requestAnimationFrame);
      })()`;
      await inPopup(context, remove);
      assert.deepEqual(await stored(), { alwaysRun: { version: 1, sites: [] } });
      await eventually(runsAfterReload, false);
    });

    test('sites stored in format version 1 are honoured, and a damaged entry spares the others', async () => {
      const write = (sites) =>
        inPopup(context, `chrome.storage.local.set(${JSON.stringify({ alwaysRun: { version: 1, sites } })})`);
      const runsOn = async (host) => {
        await context.visit(PAGE, host);
        return (await firstSaw(context.page)).running;
      };
      await write([7, 'nonsense', 'http://*', 'http://cdn.example']);
      await eventually(() => runsOn('cdn.example'), true);
      assert.equal(await runsOn('site.example'), false);
      await write([]);
      await eventually(() => runsOn('cdn.example'), false);
    });
  },
  { panel: false, ownBrowser: true },
);

withExtension('emulation belongs to the tab', (context) => {
  test("it reaches every kind of frame, and after a reload each frame's first script sees it", async () => {
    const { page, panel, cdn } = context;
    cdn.serve({ '/': PAGE });
    const frames = `<iframe src="/same"></iframe><iframe src="${cdn.url('/', 'other.example')}"></iframe><iframe srcdoc="${PAGE.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"></iframe>`;
    await context.visit({ '/': html(FIRST_SCRIPT, frames), '/same': PAGE }, 'site.example');
    const inAll = (expression) => Promise.all(page.frames().map((frame) => frame.evaluate(expression)));
    await panel.fill('[name=light-level]', 'dim');
    await eventually(() => inAll("matchMedia('(light-level: dim)').matches"), [true, true, true, true]);
    await page.reload();
    await eventually(() => inAll('first'), Array(4).fill({ running: true, dim: true, stored: 0 }));
  });

  test('after a reload no frame is painted without it, and a changed definition still takes over', async () => {
    const { page, panel, site } = context;
    let definition = '(light-level: dim)';
    let release;
    let held = Promise.resolve();
    const sheet = async ({ headers }, response) => {
      // The evaluator's own request for the text waits.
      if (headers['sec-fetch-dest'] !== 'style') await held;
      response.writeHead(200, { 'content-type': 'text/css', 'cache-control': 'no-store' });
      response.end(`@custom-media --night ${definition}; ${when('(--night)')}`);
    };
    const record = `<script>window.painted = []; requestAnimationFrame(function note() {
      painted.push(getComputedStyle(t).color); requestAnimationFrame(note) })</script>`;
    await context.visit({ '/': html(link('/a.css'), `<p id="t">x</p>${record}`), '/a.css': sheet });
    await panel.fill('[name=light-level]', 'dim');
    await eventually(() => isGreen(page), true);

    held = new Promise((resolve) => (release = resolve));
    definition = '(light-level: washed)';
    await page.goto(site.url('/?again'));
    await eventually(() => page.evaluate('painted.length > 2'), true);
    assert.deepEqual(await page.evaluate('[...new Set(painted), sessionStorage.length]'), [
      'rgb(0, 128, 0)',
      0,
    ]);
    release();
    await eventually(() => isGreen(page), false);
  });

  test('after a navigation to another origin, the first script sees it', async () => {
    await context.visit(PAGE, 'site.example');
    await context.panel.fill('[name=light-level]', 'dim');
    await eventually(() => context.page.evaluate("matchMedia('(light-level: dim)').matches"), true);
    await context.visit(PAGE, 'localhost');
    assert.deepEqual(await firstSaw(context.page), { running: true, dim: true, stored: 0 });
  });

  test('two tabs with DevTools open keep their own', async () => {
    const { page, panel, site } = context;
    await context.visit({ '/': PAGE, '/second': html(style('@custom-media --second true;')) });
    const second = await context.newPage();
    await second.goto(site.url('/second'));
    const secondPanel = await openPanel(context.name, second);
    const levelOf = (tab) =>
      tab.evaluate(() =>
        ['dim', 'normal', 'washed'].find((level) => matchMedia(`(light-level: ${level})`).matches),
      );
    await secondPanel.fill('[name=light-level]', 'washed');
    await eventually(() => secondPanel.names(), ['--second']);
    await page.bringToFront();
    await panel.fill('[name=light-level]', 'dim');
    await eventually(() => Promise.all([page, second].map(levelOf)), ['dim', 'washed']);
    assert.deepEqual(await panel.names(), ['--a']);
    await secondPanel.close();
    await eventually(() => Promise.all([page, second].map(levelOf)), ['dim', 'normal']);
  });
});
