import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withEachDriver } from '../../support/drivers.js';
import { html, isGreen, style, when } from '../../support/pages.js';
import { setWidth } from '../../support/restoring.js';

const PHONE = { viewport: { width: 375, height: 667 }, emulation: {} };
const withEmulation = (emulation) => ({ ...PHONE, emulation });

/** Gives the page `native(query)`, which asks the browser itself. */
const NATIVE = `<script>
  const { matchMedia: own } = window[Symbol.for('custom-media-devtools')].view.natives;
  const native = () => ['print', '(prefers-color-scheme: dark)', '(prefers-reduced-motion)'].map((query) => own(query).matches);
  const first = [innerWidth, matchMedia('(prefers-color-scheme: dark)').matches];
</script>`;

withEachDriver('entering a state', (context) => {
  const { name, driver, open } = context;

  test('it replaces the emulation, holds for the next load, and refuses what is no state', async () => {
    const { page, media } = await open(html(NATIVE + style(when('(--a)'))), { emulate: { '--a': true } });
    for (const wrong of [undefined, 'phone', {}, { viewport: { width: 0.5, height: 10 } }])
      await assert.rejects(media.enter(wrong), {
        name: 'TypeError',
        message: /takes a state from states\(\)/,
      });
    await assert.rejects(media.enter(withEmulation({ media: 'tv' })), /Choose one of: screen, print/);
    assert.deepEqual([await isGreen(page), await page.evaluate('innerWidth')], [true, 800]);
    await media.enter(withEmulation({ 'prefers-color-scheme': 'dark' }));
    assert.equal(await isGreen(page), false);
    await page.goto(context.site.url('/', 'site.example'));
    assert.deepEqual(await page.evaluate('first'), [375, true]);
    await media.detach();
    assert.deepEqual(await page.evaluate('[innerWidth, ...native()]'), [800, false, false, false]);
  });

  test('a size that the test sets meanwhile is its own, and stays after reset', async () => {
    const { page, media } = await open(html(''));
    await media.enter(PHONE);
    await setWidth(page, 700);
    await media.reset();
    assert.equal(await page.evaluate('innerWidth'), 700);
  });

  if (driver === 'puppeteer') {
    test("the pixel ratio is the state's, and otherwise the test's", async () => {
      const { page, media } = await open(html(''));
      const own = { width: 500, height: 400, deviceScaleFactor: 3 };
      await page.setViewport(own);
      await media.enter(withEmulation({ resolution: 2 }));
      assert.equal(await page.evaluate('devicePixelRatio'), 2);
      await media.enter(PHONE);
      assert.equal(await page.evaluate('devicePixelRatio'), 3);
      await media.reset();
      assert.deepEqual(page.viewport(), own);
    });
  }

  if (name === 'chrome') {
    test("the test's own media settings stay where a state is silent, and all come back", async () => {
      const { page, media } = await open(html(NATIVE));
      if (driver === 'playwright') await page.emulateMedia({ colorScheme: 'dark', reducedMotion: 'reduce' });
      else {
        await page.emulateMediaFeatures([
          { name: 'prefers-color-scheme', value: 'dark' },
          { name: 'prefers-reduced-motion', value: 'reduce' },
        ]);
      }
      await media.enter(withEmulation({ media: 'print', 'prefers-color-scheme': 'light' }));
      assert.deepEqual(await page.evaluate('native()'), [true, false, true]);
      await page.goto(context.site.url('/', 'site.example'));
      assert.deepEqual(await page.evaluate('native()'), [true, false, true]);
      await media.reset();
      assert.deepEqual(await page.evaluate('native()'), [false, true, true]);

      await (page.emulateMediaType?.('print') ?? page.emulateMedia({ media: 'print' }));
      await media.enter(withEmulation({ media: 'screen' }));
      assert.equal(await page.evaluate('native()[0]'), false);
      await media.reset();
      assert.equal(await page.evaluate('native()[0]'), true);
    });
  }

  test('in a context, it sizes each open page or the given one', async (t) => {
    const { browser, site } = context;
    site.serve({ '/': html(style(when('(--a)'))) });
    const own = await (driver === 'puppeteer'
      ? browser.createBrowserContext()
      : browser.browser().newContext());
    t.after(() => own.close());
    const media = await context.attach(own);
    const pages = [await own.newPage(), await own.newPage()];
    for (const page of pages) await Promise.all([setWidth(page, 800), page.goto(site.url())]);
    const read = () =>
      Promise.all(pages.map(async (page) => [await page.evaluate('innerWidth'), await isGreen(page)]));
    await media.enter(pages[1], withEmulation({ '--a': true }));
    assert.deepEqual(await read(), [
      [800, true],
      [375, true],
    ]);
    await media.enter(PHONE);
    assert.deepEqual(await read(), [
      [375, false],
      [375, false],
    ]);
    await assert.rejects(media.enter(PHONE, await context.newPage()), /one of its pages/);
    await media.reset();
    assert.deepEqual(await read(), [
      [800, false],
      [800, false],
    ]);
  });
});
