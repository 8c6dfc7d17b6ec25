import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, link, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

const SHEET = `@custom-media --wide (width >= 900px);
@custom-media --wide (width >= 600px);
@custom-media --hero (color) and (--wide);
@custom-media --banner (--hero) or (--missing);
@custom-media --a (--b);
@custom-media --b (--a);
${when('(--wide)')}
${when('print, (--wide)')}`;
const FILES = { '/': html(link('/names.css')), '/names.css': SHEET };

withExtension(
  'explanations',
  (context) => {
    const visit = async (files = FILES, width = 500) => {
      await context.page.setViewport({ width, height: 600 });
      await context.visit(files);
      return context;
    };

    test('a tree marks each term, picks out the one that decides, and stays live', async () => {
      const { page, panel } = await visit();
      await panel.select('--hero');
      await eventually(
        () => panel.texts('.term'),
        ['✕false all of', '✓true (color)', '✕false (--wide)', '✕false (width >= 600px)decides'],
      );
      await page.setViewport({ width: 700, height: 600 });
      await panel.select('--banner');
      await eventually(
        () => panel.texts('.term.decides'),
        ['✓true (color)decides', '✓true (width >= 600px)decides'],
      );
      assert.equal((await panel.texts('.term')).at(-1), '?unknown (--missing) not defined');
    });

    test('a graph shows what a name depends on and what depends on it, and leads there', async () => {
      const { panel } = await visit();
      await panel.select('--hero');
      const labels = () =>
        panel.run(() => [...document.querySelectorAll('button.node')].map((node) => node.ariaLabel));
      await eventually(labels, [
        '--banner, false, depends on --hero',
        '--hero, false, selected',
        '--wide, false, --hero depends on it',
      ]);
      assert.equal(await panel.run(() => document.querySelectorAll('.edge.on-loop').length), 0);
      await panel.click('[aria-label^="--banner, false"]');
      await eventually(() => panel.texts('.node.is-undefined'), ['?--missing']);
    });

    test('a loop is drawn with an edge that leads back', async () => {
      const { panel } = await visit();
      await panel.select('--a');
      const directions = () =>
        panel.run(() =>
          [...document.querySelectorAll('.edge.on-loop')].map((edge) =>
            Math.sign(edge.getPointAtLength(edge.getTotalLength()).y - edge.getPointAtLength(0).y),
          ),
        );
      await eventually(directions, [1, -1]);
      await eventually(() => panel.text('.term.decides'), /\(--a\) closes the loop/);
    });

    test('the definitions that it overrode and the rules that use it are listed', async () => {
      const { panel } = await visit();
      await panel.select('--wide');
      await eventually(
        () => panel.texts('.uses li'),
        ['@media (--wide) names.css :7', '@media print, (--wide) names.css :8'],
      );
      assert.deepEqual(await panel.texts('.namesakes li'), ['(width >= 900px) overridden names.css :1']);
    });

    test('uses on one line are told apart by their selectors', async () => {
      const { panel } = await visit(
        html(style('@custom-media --a print;@media (--a){p{top:0}}@media (--a){.b{top:0}}')),
      );
      await panel.select('--a');
      await eventually(() => panel.texts('.uses li code'), ['@media (--a) { p … }', '@media (--a) { .b … }']);
    });

    test("a row's width button lets go of its forced name", async () => {
      const { panel } = await visit(
        html(style('@custom-media --tablet (700px <= width < 750px); @media (--tablet) {}')),
      );
      await panel.force('--tablet', false);
      await eventually(() => panel.texts('.chip code'), ['--tablet: false']);
      await panel.click('[data-name="--tablet"] .try');
      await eventually(() => context.page.evaluate(() => matchMedia('(--tablet)').matches), true);
    });

    test('the resolved query can be copied', async () => {
      const { panel } = await visit();
      await panel.select('--hero');
      assert.equal(await panel.copy('.detail .copy'), '(color) and (width >= 600px)');
    });

    test('a position in a <style> opens an excerpt, which Escape closes', async () => {
      const { panel } = await visit(html(style(SHEET)));
      await panel.click('[data-name="--hero"] .source');
      await eventually(() => panel.text('.excerpt mark'), '@custom-media --hero (color) and (--wide);');
      await panel.press('Escape');
      await eventually(() => panel.texts('.excerpt'), []);
    });

    test('a position in a file opens the Sources panel where the browser allows, and else an excerpt', async () => {
      const { panel } = await visit();
      await panel.click('[data-name="--hero"] .source');
      if (context.name === 'firefox') return eventually(() => panel.text('.excerpt h2'), 'names.css:3:1');
      await eventually(() => panel.selectedTool(), 'sources');
      await panel.showPanel();
    });

    test('a typed query is explained against the page, with its problems', async () => {
      const { page, panel } = await visit();
      await panel.show('Try');
      await panel.fill('[role=combobox]', '@media (--wide) or (--Hero)');
      await eventually(() => panel.text('[role=status]'), /^Doesn't match\. It comes to \(width >= 600px\)/);
      assert.match(await panel.text('.problem'), /--Hero is not defined\. Did you mean --hero\?/);
      await page.setViewport({ width: 700, height: 600 });
      await eventually(() => panel.text('[role=status]'), /^Matches\./);
    });

    test('names are completed by keyboard', async () => {
      const { panel } = await visit();
      await panel.show('Try');
      await panel.fill('[role=combobox]', '(color) and --e');
      await eventually(() => panel.texts('[role=option]'), ['--wide', '--hero', '--banner']);
      await panel.press('ArrowDown');
      await eventually(() => panel.text('[role=option][aria-selected=true]'), '--hero');
      await panel.press('Enter');
      await eventually(
        () => panel.run(() => document.querySelector('[role=combobox]').value),
        '(color) and (--hero)',
      );
    });

    test('the ruler shows the widths of each name in pixels, and follows the viewport', async () => {
      const sheet =
        '@custom-media --small (width < 30em); @custom-media --medium (30em <= width < calc(40em + 10px)); @custom-media --other not (--medium); @custom-media --ink (color);';
      const { page, panel } = await visit(html(style(sheet)));
      await panel.show('Ruler');
      await eventually(
        () => panel.texts('li.lane'),
        ['✕ --small < 480', '✕ --other < 480, ≥ 650', '✓ --medium 480 ≤ w < 650'],
      );
      assert.deepEqual(await panel.texts('.seams li'), []);
      const markerIsOn = (name) =>
        panel.run((wanted) => {
          const [span, marker] = ['.span', '.viewport'].map((part) =>
            document.querySelector(`.lane[data-name="${wanted}"] ${part}`).getBoundingClientRect(),
          );
          return span.left <= marker.left && marker.right <= span.right;
        }, name);
      assert.deepEqual([await markerIsOn('--small'), await markerIsOn('--medium')], [false, true]);
      await page.setViewport({ width: 400, height: 600 });
      await eventually(() => panel.text('.now'), '400');
      assert.deepEqual([await markerIsOn('--small'), await markerIsOn('--medium')], [true, false]);
    });

    test('the ruler names the gaps and overlaps between neighbours', async () => {
      const sheet =
        '@custom-media --s (max-width: 599px); @custom-media --m (min-width: 600px) and (max-width: 900px); @custom-media --l (min-width: 900px);';
      const { panel } = await visit(html(style(sheet)));
      await panel.show('Ruler');
      await eventually(
        () => panel.texts('.seams li'),
        [
          'Gap from 599 to 600 px: neither --s nor --m is true.',
          'Overlap at exactly 900 px: both --m and --l are true.',
        ],
      );
    });

    test("problems come errors first, with a library's unused names on one line", async () => {
      const library = Array.from({ length: 40 }, (_, index) => `@custom-media --lib-${index} true;`).join('');
      const own = `${when('(--late)')}\n@custom-media --late true;\n@media --late {}`;
      const { panel } = await visit({
        '/': html(link('/library.css') + link('/own.css')),
        '/library.css': library,
        '/own.css': own,
      });
      await panel.show('Problems');
      const codes = () =>
        panel.run(() => [...document.querySelectorAll('.problem')].map(({ dataset }) => dataset.code));
      await eventually(codes, ['missing-parentheses', 'order-dependent', 'needs-evaluator', 'unused']);
      assert.match(
        await panel.text('[data-code=missing-parentheses]'),
        /own\.css :3 --late is used without parentheses.*Write \(--late\)/,
      );
      assert.match(await panel.text('summary'), /40 names from library\.css/);
      await panel.click('summary');
      await eventually(async () => (await panel.texts('.names button')).length, 40);
    });

    test('a name that a build left without its definition is announced in every view', async () => {
      const { panel } = await visit({
        '/': html(link('/bundle.css')),
        '/bundle.css': `a{color:red}\n${when('(--tablet)')}${when('not (--tablet)')}`,
      });
      for (const view of ['Names', 'Ruler', 'Values', 'Try']) {
        await panel.show(view);
        assert.match(
          await panel.text('[data-notice=undefined]'),
          /2 rules use a name that the page never defines: --tablet bundle\.css :2/,
        );
      }
      await panel.click('[data-notice=undefined] > button');
      await eventually(() => panel.text('[data-code=undefined]'), /build/);
    });
  },
  { inFirefox: /^a tree|^a position in|can be copied/ },
);
