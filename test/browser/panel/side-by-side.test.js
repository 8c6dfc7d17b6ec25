import assert from 'node:assert/strict';
import { test } from 'node:test';
import { closePage } from '../../support/leaving.js';
import { html, isGreen, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { LAYOUTS, viewOpenedBy } from '../../support/side-by-side.js';
import { eventually } from '../../support/wait.js';

withExtension('Side by side in the panel', (context) => {
  test('an emulated width offers it, and it shows each layout at its real size, and a variant at a click', async () => {
    const { browser, panel } = context;
    await context.visit(html(style(`${LAYOUTS} ${when('print')}`)));
    await panel.click('[data-name="--phone"] .try');
    await eventually(
      () => panel.text('[data-notice=width] > span:not(.icon)'),
      /768 px, but the window keeps its size/,
    );
    const view = await viewOpenedBy(browser, () => panel.click('[data-notice=width] button', 'Side by side'));
    try {
      await view.showing(['phone', 'desktop']);
      assert.deepEqual(await view.texts('.size, .names'), [
        '375 × 667',
        '--phone',
        '1280 × 800',
        '--desktop',
      ]);
      await view.toggle('desktop-print');
      await view.showing(['phone', 'desktop', 'desktop-print']);
      assert.deepEqual(
        await view.inFrames(() => [innerWidth, matchMedia('(--phone)').matches, getComputedStyle(t).color]),
        [
          [375, true, 'rgb(0, 0, 0)'],
          [1280, false, 'rgb(0, 0, 0)'],
          [794, true, 'rgb(0, 128, 0)'],
        ],
      );
    } finally {
      await closePage(view.tab);
    }
  });

  test("a double click opens one tab, whose frames have the panel's emulation at their own widths", async () => {
    const { browser, panel } = context;
    await context.visit(html(style(`${LAYOUTS} ${when('(light-level: dim)')}`)));
    await panel.fill('[name=light-level]', 'dim');
    await eventually(() => isGreen(context.page), true);
    const { length } = await browser.pages();
    const clickTwice = () => [1, 2].map(() => document.querySelector('.side-by-side').click());
    const view = await viewOpenedBy(browser, () => panel.run(clickTwice));
    try {
      await view.showing(['phone', 'desktop']);
      assert.deepEqual(await view.texts('[name=emulate] :checked'), ['as in the panel']);
      assert.deepEqual(await view.inFrames(() => getComputedStyle(t).color), Array(2).fill('rgb(0, 128, 0)'));
      assert.equal((await browser.pages()).length, length + 1);
    } finally {
      await closePage(view.tab);
    }
  });

  test("Find problems lists where the page breaks, in frames that have the tab's cookies and storage", async () => {
    const { browser, panel, page } = context;
    await context.visit(
      html(style(`${LAYOUTS} body { margin: 0 } @media (--desktop) { p { width: 900px } }`)),
    );
    await page.evaluate(() => {
      sessionStorage.user = 'Ada';
      // biome-ignore lint/suspicious/noDocumentCookie: That is how pages read their session.
      document.cookie = 'csrf=1';
    });
    const view = await viewOpenedBy(browser, () => panel.click('.find-problems'));
    try {
      await eventually(
        () => view.texts('.problems h2, .problem strong, .problems .link code'),
        ['1 problem from 320 to 1920 px', '800–899 px', '--desktop'],
      );
      assert.deepEqual(
        await view.inFrames(() => `${sessionStorage.user} ${document.cookie}`),
        Array(2).fill('Ada csrf=1'),
      );
    } finally {
      await closePage(view.tab);
      await page.evaluate(() => cookieStore.delete('csrf'));
    }
  });
});
