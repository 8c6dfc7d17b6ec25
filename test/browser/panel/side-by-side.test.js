import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, style, when } from '../../support/pages.js';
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
      assert.deepEqual(await view.texts('.facts'), ['375 × 667 --phone', '1280 × 800 --desktop']);
      await view.toggle('desktop-print');
      await view.showing(['phone', 'desktop', 'desktop-print']);
      assert.deepEqual(
        await view.inFrames(() => [innerWidth, matchMedia('(--phone)').matches, getComputedStyle(t).color]),
        [
          [375, true, 'rgb(0, 0, 0)'],
          [1280, false, 'rgb(0, 0, 0)'],
          [1280, false, 'rgb(0, 128, 0)'],
        ],
      );
    } finally {
      await view.tab.close();
    }
  });
});
