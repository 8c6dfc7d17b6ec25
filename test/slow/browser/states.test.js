import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { html, inEachBrowser, link, style } from '../../support/pages.js';
import { queryLists, runs } from '../../support/random.js';
import { applying, goTo, numberedRule, unreached } from '../../support/states.js';

const pageOf = (rules, head = '') => html(head + style(rules.map(numberedRule).join('\n')));
const labelsOf = (states) => states.map(({ label }) => label);

const SHEETS = {
  Bootstrap: '../../../node_modules/bootstrap/dist/css/bootstrap.css',
  'GOV.UK Frontend': '../../peers/node_modules/govuk-frontend/dist/govuk/govuk-frontend.min.css',
  Tabler: '../../peers/node_modules/@tabler/core/dist/css/tabler.css',
};

/** The queries around each media rule of the page, outermost first. */
const chainsOf = (page) =>
  page.evaluate(() => {
    const walk = ({ cssRules = [] }, outer) =>
      [...cssRules].flatMap((rule) => {
        const chain = rule.media ? [...outer, rule.media.mediaText] : outer;
        return [...(rule.media ? [chain] : []), ...walk(rule, chain)];
      });
    return walk(document.styleSheets[0], []);
  });

inEachBrowser(
  'states()',
  ({ open }) => {
    for (const [name, path] of Object.entries(SHEETS))
      test(`six states beyond the layouts reach every rule of ${name}`, async () => {
        const real = await open({
          '/': html(link('/a.css')),
          '/a.css': readFileSync(new URL(path, import.meta.url)),
        });
        const states = await real.media.states();
        const layouts = states.filter(({ kind }) => kind === 'layout');
        assert.equal(layouts.length, (await real.media.breakpoints()).length);
        assert.ok(states.length <= layouts.length + 6, `${labelsOf(states)}`);
        const chains = [...new Map((await chainsOf(real.page)).map((chain) => [`${chain}`, chain])).values()];
        assert.ok(chains.length > 10);
        const missed = await unreached(await open(pageOf(chains)), states, chains.length);
        // Only the browsers of the past knew these.
        const isHack = (chain) => /^not all$|\\0|-ms-high-contrast: ?active\)$|\ufffd/.test(chain.at(-1));
        assert.deepEqual(
          missed.map((index) => chains[index]).filter((chain) => !isHack(chain)),
          [],
        );
      });

    test('nested rules, heights, ratios, mixed devices and script values are reached', async () => {
      const rules = [
        ['print', '(width < 30em)'],
        '(height < 400px)',
        '(aspect-ratio: 16/9) and (width < 1000px)',
        '(orientation: landscape) and (width < 700px)',
        '(pointer: coarse) and (any-pointer: fine)',
        '(min-resolution: 1.5dppx)',
        '(-webkit-min-device-pixel-ratio: 3)',
        '(max-device-width: 480px)',
        '(monochrome)',
        '(--items > 3)',
        '(--theme: sepia)',
        'not (--ready)',
        '(--later = 2)',
      ];
      const script = `<script>CSS.customMedia.set('--items', 1).set('--theme', 'plain').set('--ready', true)</script>`;
      const opened = await open(pageOf(rules, script));
      const states = await opened.media.states();
      assert.deepEqual(await unreached(opened, states, rules.length), []);
      assert.equal(states.filter(({ emulation }) => emulation.resolution > 1).length, 1);
      assert.equal(new Set(labelsOf(states)).size, states.length);
    });

    test('the conditions of a sheet and of an import count for the rules inside', async () => {
      const opened = await open({
        '/': html(link('/a.css', 'media="(prefers-color-scheme: dark)"')),
        '/a.css': '@import "/b.css" print;',
        '/b.css': numberedRule('(width < 500px)', 0),
      });
      assert.deepEqual(await unreached(opened, await opened.media.states(), 1), []);
    });

    test('no name is forced, and neither the window nor an emulation changes the list', async () => {
      const names = style(
        `@custom-media --off false; @custom-media --wide (width > 50em); @custom-media --dark (prefers-color-scheme: dark);`,
      );
      const script = `<script>CSS.customMedia.set('--items', 1)</script>`;
      const opened = await open(
        pageOf(['(--off)', '(--misspelt)', '(--wide)', '(--dark)', '(--items > 1)'], names + script),
      );
      const states = await opened.media.states();
      assert.deepEqual(labelsOf(states), ['375px', 'wide', 'wide-dark', 'wide-items-2']);
      await opened.page.setViewport({ width: 333, height: 333 });
      await opened.media.emulate({
        '--off': true,
        '--misspelt': true,
        '--wide': false,
        '--items': 9,
        'prefers-color-scheme': 'dark',
        width: 2000,
      });
      assert.deepEqual(await opened.media.states(), states);
    });

    test('labels are safe as file names, and differ in more than case', async () => {
      const names = ['con', '\\.\\.\\/up', 'Up', '幅', 'x'.repeat(300)];
      const css = names.map(
        (name, index) => `@custom-media --${name} (${index * 400}px <= width < ${index * 400 + 400}px);`,
      );
      const { media } = await open(html(`<meta charset="utf-8">${style(css.join(''))}`));
      assert.deepEqual(labelsOf(await media.states()), [
        'con-375',
        'up',
        'Up-1024',
        '1280px',
        'x'.repeat(59),
        '2560px',
      ]);
    });

    test('for random rules, whatever applies in a random state applies in one of the list, and the names are right', async () => {
      const terms = [
        '(min-width: 30em)',
        '(width < 700px)',
        '(400px <= width <= 900px)',
        '(max-width: 1199.98px)',
        '(height > 700px)',
        '(orientation: portrait)',
        '(min-aspect-ratio: 3/2)',
        '(hover)',
        '(any-hover: none)',
        '(pointer: coarse)',
        '(any-pointer: fine)',
        '(prefers-color-scheme: dark)',
        '(resolution >= 2x)',
        '(color-gamut: p3)',
        '(unheard-of)',
      ];
      const visitors = fc.record({
        viewport: fc.record({
          width: fc.integer({ min: 300, max: 1400 }),
          height: fc.integer({ min: 300, max: 1000 }),
        }),
        emulation: fc.record({
          media: fc.constantFrom('screen', 'print'),
          hover: fc.constantFrom('none', 'hover'),
          pointer: fc.constantFrom('coarse', 'fine'),
          'any-pointer': fc.constantFrom('coarse', 'fine'),
          'prefers-color-scheme': fc.constantFrom('light', 'dark'),
          resolution: fc.constantFrom(1, 2),
          'color-gamut': fc.constantFrom('srgb', 'p3'),
        }),
      });
      const queries = fc.sample(queryLists(terms), runs(160)).map(({ text }) => text);
      const definitions = queries.map((query, index) => `@custom-media --n${index} ${query};`).join('\n');
      const pairs = queries.map((query, index) => [query, `(--n${(index * 7 + 1) % queries.length})`]);
      const rules = [...queries, ...pairs];
      const opened = await open(pageOf(rules, style(definitions)));
      const reached = new Set();
      for (const state of await opened.media.states()) {
        await goTo(opened, state);
        const now = await applying(opened.page, rules.length);
        const names = now.filter((index) => index < queries.length).map((index) => `--n${index}`);
        assert.deepEqual(state.names, names, state.label);
        for (const index of now) reached.add(index);
      }
      assert.ok(reached.size > rules.length / 2 && reached.size < rules.length);
      for (const visitor of fc.sample(visitors, runs(40))) {
        await goTo(opened, visitor);
        const missed = (await applying(opened.page, rules.length)).filter((index) => !reached.has(index));
        assert.deepEqual(
          missed.map((index) => rules[index]),
          [],
          JSON.stringify(visitor),
        );
      }
    });
  },
  { inFirefox: /of Bootstrap|^the conditions of a sheet/ },
);
