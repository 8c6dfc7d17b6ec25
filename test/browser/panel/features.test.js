import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { html, isGreen, link, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

const BOOTSTRAP = readFileSync(
  new URL('../../../node_modules/bootstrap/dist/css/bootstrap.min.css', import.meta.url),
  'utf8',
);
const LAYOUTS = `@custom-media --phone (width < 30em); @custom-media --tablet (30em <= width < 48em); @custom-media --desktop (width >= 48em);
  ${when('(--phone)')} @media (--tablet), (--desktop) {}`;

withExtension(
  'standard features in the panel',
  (context) => {
    const visit = async (files) => {
      await context.page.setViewport({ width: 800, height: 600 });
      await context.visit(files);
      return context;
    };
    const turns = (green) => eventually(() => isGreen(context.page), green);
    const values = () => Promise.all(['--phone', '--tablet', '--desktop'].map(context.panel.value));

    test("the page's own features come first, with the rules that each moves, and the rest are one step further", async () => {
      const css = `@custom-media --calm (prefers-reduced-motion); ${when('(--calm)')} @media not (--calm) {} @media (prefers-color-scheme: dark) {}`;
      const { panel } = await visit(html(style(css)));
      await panel.show('Features');
      await eventually(
        () => panel.texts('.features .tested :is(code, .rules)'),
        ['prefers-reduced-motion', '2 rules', 'prefers-color-scheme', '1 rule'],
      );
      assert.match(
        await panel.text('[data-feature=prefers-color-scheme] .caveat'),
        /light-dark\(\).*stay\. For those, use/,
      );
      assert.equal(
        await panel.run(() => document.querySelector('[data-feature=update]').checkVisibility()),
        false,
      );
      await panel.fill('.features [name=prefers-reduced-motion]', 'reduce');
      await turns(true);
      await panel.click('.chip');
      await turns(false);
    });

    test('a preset sets several features, and takes them back', async () => {
      const { panel } = await visit(
        html(style(when('(any-pointer: coarse) and (hover: none) and (orientation: portrait)'))),
      );
      await panel.show('Features');
      await panel.click('.presets button', 'Touch phone');
      await turns(true);
      await panel.click('.presets button', 'Touch phone');
      await turns(false);
      assert.deepEqual(await panel.texts('.chip'), []);
    });

    test('a name offers a width at which it holds, and then all names agree', async () => {
      const { panel } = await visit(html(style(LAYOUTS)));
      await panel.click('[data-name="--phone"] .width');
      await eventually(values, ['true', 'false', 'false']);
      await turns(true);
      assert.equal((await panel.row('--phone')).resolved, '(width < 30em)');
      await panel.select('--tablet');
      await panel.focus('.table');
      await panel.press('w');
      await eventually(values, ['false', 'true', 'false']);
    });

    test('a click on the ruler sets the width', async () => {
      const { panel } = await visit(html(style(LAYOUTS)));
      await panel.show('Ruler');
      await eventually(() => panel.texts('.tick'), ['30em', '48em']);
      await panel.run(() => {
        const span = document.querySelector('[data-name="--tablet"] .span');
        const { left, width } = span.getBoundingClientRect();
        span.dispatchEvent(new MouseEvent('click', { bubbles: true, clientX: left + width / 2 }));
      });
      await eventually(() => panel.text('.now'), /^62\d$/);
      await eventually(() => panel.texts('li.lane.is-true .name'), ['--tablet']);
    });

    test('the emulation is copied for Playwright, and as a command whose words a shell leaves as they are', async () => {
      const { page, panel } = await visit(html(''));
      const text = `$(false) it's "5"`;
      await panel.add('--s', text);
      await panel.fill('[aria-label="Copy as"]', 'Playwright');
      assert.match(await panel.copy('.actions .copy'), /from 'custom-media-devtools\/playwright'/);
      await panel.fill('[aria-label="Copy as"]', 'Command');
      const command = await panel.copy('.actions .copy');
      const words = execFileSync('sh', ['-c', command.replace(/^npx/, "printf '%s\\n'")], {
        encoding: 'utf8',
      });
      assert.deepEqual(words.trim().split('\n'), [
        'custom-media-devtools',
        'check',
        page.url(),
        '--emulate',
        `--s="${text}"`,
      ]);
    });

    test('a page with no names lists its queries, one for each meaning, and says how to get names', async () => {
      const { panel } = await visit({
        '/': html(link('/b.css')),
        '/b.css': BOOTSTRAP.replace(/\/\*# source.*/, ''),
      });
      const queries = await panel.texts('[data-query] .cell-query');
      assert.deepEqual(
        queries.slice(5, 10),
        [576, 768, 992, 1200, 1400].map((width) => `(min-width:${width}px)`),
      );
      assert.equal(await panel.copy('.getting .copy'), "'custom-media-devtools/postcss': {},");
      await panel.click('[data-query="(min-width:992px)"]');
      await eventually(() => panel.text('.term.decides'), /^✕false \(min-width:992px\)/);
      const uses = await panel.texts('.uses li');
      assert.equal(uses[1], '@media (min-width:992px) { .col-lg … } b.css :5');
      assert.equal(new Set(uses).size, 9, 'uses on one line differ by their selectors');
      await panel.show('Ruler');
      await eventually(() => panel.texts('.tick'), ['576px', '768px', '992px', '1200px', '1400px']);
    });

    test('names come before plain queries', async () => {
      const { panel } = await visit(html(style(`@media (color) {} ${LAYOUTS}`)));
      assert.deepEqual(await panel.texts('[role=rowgroup] .cell-name'), [
        '--phone',
        '--tablet',
        '--desktop',
        'plain query',
      ]);
      assert.deepEqual(await panel.texts('.getting'), []);
    });

    test('errors and warnings are counted apart', async () => {
      const { panel } = await visit(
        html(style('@media (--gone) {} @media (min-widht: 1px) {} @media (max-widht: 1px) {}')),
      );
      assert.deepEqual(await panel.texts('#tab-problems .count'), ['✕ 1', '! 2']);
    });

    test('the label shows the width and the true names, live, and takes no room and no input', async () => {
      const { page, panel } = await visit(html(style(LAYOUTS)));
      const label = () =>
        page.evaluate(() => document.querySelector('custom-media-label')?.shadowRoot.textContent ?? null);
      const layout = () =>
        page.evaluate(() => [
          JSON.stringify(
            [document.documentElement, document.body].map((each) => each.getBoundingClientRect()),
          ),
          document.elementFromPoint(innerWidth - 20, innerHeight - 15).localName,
        ]);
      const before = await layout();
      assert.equal(await label(), null);
      await panel.click('[name=label]');
      await eventually(label, '800 px · --desktop');
      assert.deepEqual(await layout(), before);
      await page.setViewport({ width: 400, height: 600 });
      await eventually(label, '400 px · --phone');
      await page.reload();
      await eventually(label, '400 px · --phone');
      await panel.click('[name=label]');
      await eventually(label, null);
    });
  },
  { inFirefox: /^the page's own|^the label/ },
);
