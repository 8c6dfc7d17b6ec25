import assert from 'node:assert/strict';
import { test } from 'node:test';
import { buildWithPostcss } from '../../support/builds.js';
import { clickInPopup } from '../../support/extension.js';
import { closePage } from '../../support/leaving.js';
import { html, isGreen, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { LAYOUTS, viewOpenedBy } from '../../support/side-by-side.js';
import { eventually } from '../../support/wait.js';

withExtension(
  'every kind of row',
  (context) => {
    const turns = (green) => eventually(() => isGreen(context.page), green);

    for (const [query, chips] of [
      ['(forced-colors)', ['forced-colors: active']],
      ['(prefers-reduced-motion) and (width < 30em)', ['prefers-reduced-motion: reduce', 'width: 479']],
      ['(resolution >= 2dppx)', ['resolution: 2']],
      ['(--count > 2)', ['--count: 3']],
    ]) {
      test(`the key W makes a name for ${query} hold, and takes that back`, async () => {
        const { panel } = context;
        await context.page.setViewport({ width: 800, height: 600 });
        await context.visit(html(style(`@custom-media --a ${query}; ${when('(--a)')}`)));
        await panel.select('--a');
        await panel.focus('.table');
        await panel.press('w');
        await turns(true);
        assert.deepEqual(await panel.texts('.chip code'), chips);
        await eventually(() => panel.value('--a'), 'true');
        await panel.press('w');
        await turns(false);
        assert.deepEqual(await panel.texts('.chip'), []);
      });
    }

    test('a name that is forced false is let go of', async () => {
      const { panel } = context;
      await context.visit(html(style(`@custom-media --a print; ${when('(--a)')}`)));
      await panel.force('--a', false);
      await eventually(async () => (await panel.row('--a')).resolved, /emulated/);
      await panel.click('[data-name="--a"] .apply');
      await turns(true);
      assert.deepEqual(await panel.texts('.chip code'), ['media: print']);
    });

    test('a query that nothing can make apply says so', async () => {
      const { panel } = context;
      await context.visit(html(style(when('(hover: none) and (hover: hover)'))));
      await panel.click('.row .apply');
      await eventually(
        () => panel.text('[data-notice=action]'),
        /Nothing that can be emulated makes \(hover: none\)/,
      );
    });

    test('the features view emulates the media type, the resolution and the orientation', async () => {
      const { panel } = context;
      await context.page.setViewport({ width: 800, height: 600 });
      await context.visit(html(style(when('print and (resolution: 1.5dppx) and (orientation: portrait)'))));
      await panel.show('Features');
      for (const [name, value] of Object.entries({
        media: 'print',
        resolution: '1.5',
        orientation: 'portrait',
      }))
        await panel.fill(`.features .tested [name=${name}]`, value);
      await turns(true);
    });

    test('elements are found in shadow trees, through hosts, parts and slots, and as the page adds them', async () => {
      const { page, panel } = context;
      const inner = style('@media print { :host { top: 0 } ::slotted(i) { top: 0 } u:hover { top: 0 } }');
      const card = `<x-card><template shadowrootmode="open">${inner}<b part="text"></b><u></u><s></s><slot></slot></template><i></i><em></em></x-card>`;
      await context.visit(html(style('@media print { x-card::part(text), q::before { top: 0 } }'), card));
      await panel.click('[data-query="print"]');
      await eventually(() => panel.texts('.elements .name'), ['x-card', 'i', 'b', 'u']);
      await page.evaluate(() => document.body.insertAdjacentHTML('beforeend', '<q></q>'.repeat(200)));
      await eventually(() => panel.text('.detail h3'), /Its rules match 204 elements/);
      await panel.click('.elements button', 'Show 92 more');
      await eventually(async () => (await panel.texts('.elements .name')).length, 100);
    });

    test('a name that a build compiled away has its elements and its one click', async () => {
      const { panel } = context;
      await context.visit(
        await buildWithPostcss({
          'app.css': `@custom-media --calm (prefers-reduced-motion);\n${when('(--calm)')}`,
        }),
      );
      await panel.select('--calm');
      await eventually(() => panel.texts('.elements .name'), ['p#t']);
      await panel.click('.detail .apply');
      await turns(true);
    });

    test('Side by side says why it is not for a page without an address', async () => {
      await context.page.goto('about:blank');
      await context.panel.click('.toolbar .side-by-side');
      await eventually(() => context.panel.text('[data-notice=action]'), /needs a web page/);
    });
  },
  { inFirefox: /^elements are found|^Side by side/ },
);

withExtension(
  'the toolbar popup',
  (context) => {
    test('opens Side by side on a site where the extension has not run', async () => {
      await context.visit(html(style(LAYOUTS)), 'site.example');
      await context.page.bringToFront();
      const view = await viewOpenedBy(context.browser, () => clickInPopup(context, 'Side by side'));
      await view.showing(['phone', 'desktop']);
      await closePage(view.tab);
    });
  },
  { panel: false, ownBrowser: true },
);
