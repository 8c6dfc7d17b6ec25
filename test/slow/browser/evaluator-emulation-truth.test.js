import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { FEATURES } from '../../../src/features/table.ts';
import { html, inEachBrowser, style } from '../../support/pages.js';
import { queryLists, runs } from '../../support/random.js';

/** Each query is used plainly and through a name, in a rule and in `matchMedia`. */
function pageOf(queries) {
  const rules = queries.map(
    (query, index) => `@custom-media --q${index} ${query};
      @media ${query} { #p${index} { top: 1px } } @media (--q${index}) { #p${index} { left: 1px } }`,
  );
  return html(style(rules.join('\n')), queries.map((_, index) => `<i id="p${index}"></i>`).join(''));
}

const answersOf = (page, queries) =>
  page.evaluate(
    (all) =>
      all.map((query, index) => {
        const { top, left } = getComputedStyle(document.getElementById(`p${index}`));
        return [
          top === '1px',
          left === '1px',
          matchMedia(query).matches,
          matchMedia(`(--q${index})`).matches,
        ];
      }),
    queries,
  );

async function assertSame(ours, truth, queries, state) {
  const expected = await truth.evaluate((all) => all.map((query) => matchMedia(query).matches), queries);
  const actual = await answersOf(ours, queries);
  const wrong = queries.filter((_, index) => actual[index].some((answer) => answer !== expected[index]));
  assert.deepEqual(wrong, [], JSON.stringify(state));
  assert.equal(new Set(expected).size, 2);
}

const queriesOver = (terms, count) => [
  ...terms.flatMap((term) => [term, `not ${term}`]),
  ...fc.sample(queryLists(terms), runs(count)).map(({ text }) => text),
];

const NATIVE = [
  'prefers-color-scheme',
  'prefers-contrast',
  'prefers-reduced-motion',
  'prefers-reduced-transparency',
  'forced-colors',
  'color-gamut',
];

inEachBrowser(
  "emulation beside Chromium's own",
  (context) => {
    const termsOf = (name) => [
      `(${name})`,
      `(${name}: sideways)`,
      ...FEATURES[name].values.map((value) => `(${name}: ${value})`),
    ];

    test('random queries give the same answers under random preferences', async () => {
      const queries = queriesOver([...NATIVE.flatMap(termsOf), '(width > 500px)', '(grid)'], 300);
      const { page, media } = await context.open(pageOf(queries));
      const truth = await context.newPage();
      const session = await truth.createCDPSession();
      const states = fc.record(
        Object.fromEntries(NATIVE.map((name) => [name, fc.constantFrom(...FEATURES[name].values)])),
      );
      for (const state of fc.sample(states, runs(12))) {
        await media.emulate(state);
        const features = Object.entries(state).map(([name, value]) => ({ name, value }));
        await session.send('Emulation.setEmulatedMedia', { features });
        await assertSame(page, truth, queries, state);
      }
    });

    test('a coarse pointer that cannot hover gives the answers of a touch screen', async () => {
      const queries = queriesOver(['hover', 'any-hover', 'pointer', 'any-pointer'].flatMap(termsOf), 100);
      const state = { hover: 'none', pointer: 'coarse' };
      const { page } = await context.open(pageOf(queries), { emulate: state });
      const truth = await context.newPage();
      await truth.setViewport({ width: 800, height: 600, hasTouch: true });
      await assertSame(page, truth, queries, state);
    });
  },
  { browsers: ['chrome'] },
);

const LENGTHS = [
  ...[
    '0',
    '375px',
    '374.98px',
    '767.98px',
    '768px',
    '48em',
    '30REM',
    '500.5px',
    '5in',
    '300pt',
    '60ch',
    '-1px',
  ],
  ...[
    'calc(20em + 55px)',
    'calc(768px - 0.02px)',
    'max(400px, 2 * 12em)',
    '100vw',
    '100vh',
    '120vmin',
    '50dvw',
  ],
  ...['calc(50vmax + 100px)', 'red', '5'],
];
const SIZE_TERMS = [
  ...['width', 'height'].flatMap((name) => [
    `(${name})`,
    `(min-${name})`,
    `(375px <= ${name} < 48em)`,
    `(768px >= ${name} > calc(300px + 75px))`,
    ...LENGTHS.flatMap((length) => [
      ...['', 'min-', 'max-'].map((prefix) => `(${prefix}${name}: ${length})`),
      `(${name} > ${length})`,
      `(${length} > ${name})`,
    ]),
  ]),
  ...['', ': portrait', ': LANDSCAPE', ': sideways'].map((value) => `(orientation${value})`),
  ...['1', '1/1', '4 / 3', '16/9', '1.25', '5/8', '1/0', '0/1'].flatMap((ratio) => [
    ...['', 'min-', 'max-'].map((prefix) => `(${prefix}aspect-ratio: ${ratio})`),
    `(aspect-ratio < ${ratio})`,
  ]),
  '(1/2 < aspect-ratio <= 4/3)',
  '(aspect-ratio)',
];

inEachBrowser('an emulated size beside a real viewport', (context) => {
  test('random queries give the same answers, with both sides emulated or one', async () => {
    const queries = queriesOver(SIZE_TERMS, 200);
    const { page, media } = await context.open(pageOf(queries), { width: 800 });
    const truth = await context.newPage();
    const side = fc.integer({ min: 200, max: 1300 });
    const states = [
      ...[375, 600, 767, 768].map((width) => ({ width, height: null })),
      ...[450, 800].map((height) => ({ width: null, height })),
      { width: 480, height: 480 },
      { width: 1024, height: 768 },
      ...fc.sample(fc.record({ width: side, height: side }), runs(4)),
    ];
    for (const state of states) {
      const viewport = { width: state.width ?? 800, height: state.height ?? 600 };
      await Promise.all([media.emulate(state), truth.setViewport(viewport)]);
      await truth.waitForFunction(`innerWidth === ${viewport.width} && innerHeight === ${viewport.height}`);
      await assertSame(page, truth, queries, state);
    }
  });
});
