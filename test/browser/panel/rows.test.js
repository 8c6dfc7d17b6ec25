import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, isGreen, link, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

withExtension(
  'one click on a row',
  (context) => {
    test('makes a query apply that takes more than a width, and a second click takes that back', async () => {
      const { page, panel } = context;
      await context.visit(html(style(when('print'))));
      assert.equal(await panel.text('#tab-definitions'), 'Queries');
      await panel.click('[data-query="print"] .apply');
      await eventually(() => isGreen(page), true);
      await panel.click('[data-query="print"] .apply[aria-pressed=true]');
      await eventually(() => isGreen(page), false);
    });

    test('lists the elements that its rules match, outlines one, and selects it in DevTools', async () => {
      const { page, panel } = context;
      const css =
        '@custom-media --a (width < 1px); @custom-media --b (--a); @media (--b) { #t, i { top: 0 } } @media print { b { top: 0 } }';
      await context.visit(html(style(css), '<b>x</b><i hidden></i><p id="t">x</p>'));
      await panel.select('--a');
      await eventually(() => panel.texts('.elements li'), ['i not shown now', 'p#t']);
      const point = (type) =>
        panel.run(
          (name) => document.querySelectorAll('.elements button')[1].dispatchEvent(new PointerEvent(name)),
          type,
        );
      const isOutlined = () =>
        page.evaluate(() => {
          const outline = document.querySelector('custom-media-outline')?.shadowRoot.firstChild;
          return outline
            ? JSON.stringify(outline.getBoundingClientRect()) === JSON.stringify(t.getBoundingClientRect())
            : null;
        });
      await point('pointerenter');
      await eventually(isOutlined, true);
      await point('pointerleave');
      await eventually(isOutlined, null);
      await panel.click('.elements button', 'p#t');
      await eventually(() => panel.selectedTool(), /^(?:elements|inspector)$/);
      await panel.showPanel();
      await eventually(
        () => panel.run(async () => [await chrome.devtools.inspectedWindow.eval('$0.id')].flat()[0]),
        't',
      );
    });

    test("unfolds a library's unused names, which take one line in the list, the ruler and the problems", async () => {
      const { panel } = context;
      const library = Array.from(
        { length: 12 },
        (_, index) => `@custom-media --w${index} (width > ${100 * index + 100}px);`,
      );
      await context.visit({
        '/': html(link('/library.css') + style(`@custom-media --own (--w3); ${when('(--own)')}`)),
        '/library.css': `${library.join('\n')} @custom-media --odd (no-such-feature);`,
      });
      assert.deepEqual(await panel.names(), ['--w3', '--own']);
      assert.match(await panel.text('.unused'), /12 unused names from library\.css/);
      await panel.show('Problems');
      await eventually(() => panel.texts('.problem .code'), ['needs-evaluator', 'unused']);
      assert.match(await panel.text('summary'), /12 names from library\.css\. They have 1 other problem\./);
      await panel.show('Ruler');
      await eventually(() => panel.texts('li.lane .name'), ['--w3', '--own']);
      await panel.click('.unused');
      await eventually(async () => (await panel.texts('li.lane')).length, 13);
      await panel.click('.unused');
      await panel.show('Names');
      await panel.fill('.filter', 'w7');
      await eventually(() => panel.names(), ['--w7']);
    });
  },
  { inFirefox: /^lists the elements/ },
);
