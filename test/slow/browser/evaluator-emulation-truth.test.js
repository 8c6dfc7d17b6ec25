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

/** Terms for a feature whose value is a whole number. */
const countTerms = (name) => [
  `(${name})`,
  `(0 < ${name} <= 8)`,
  ...[0, 1, 2, 8, 9].flatMap((count) => [`(${name}: ${count})`, `(${name} > ${count})`]),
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

    test('random queries give the same answers for print and for the screen', async () => {
      const queries = queriesOver(['(width > 500px)', '(color)', '(grid)', '(sideways)'], 200);
      const { page, media } = await context.open(pageOf(queries));
      const truth = await context.newPage();
      for (const type of ['print', 'screen']) {
        await Promise.all([media.emulate({ media: type }), truth.emulateMediaType(type)]);
        await assertSame(page, truth, queries, type);
      }
    });

    test('a folded device with two segments gives the same answers', async () => {
      const segments = ['horizontal', 'vertical'].flatMap((side) => countTerms(`${side}-viewport-segments`));
      const queries = queriesOver([...termsOf('device-posture'), ...segments], 100);
      const state = { 'device-posture': 'folded', 'horizontal-viewport-segments': 2 };
      const { page } = await context.open(pageOf(queries), { emulate: state });
      const truth = await context.newPage();
      await truth.goto(context.site.url());
      const session = await truth.createCDPSession();
      await session.send('Emulation.setDevicePostureOverride', { posture: { type: 'folded' } });
      await session.send('Emulation.setDeviceMetricsOverride', {
        ...{ width: 800, height: 600, deviceScaleFactor: 1, mobile: false },
        displayFeature: { orientation: 'vertical', offset: 400, maskLength: 0 },
      });
      await truth.waitForFunction(
        "matchMedia('(device-posture: folded) and (horizontal-viewport-segments: 2)').matches",
      );
      await assertSame(page, truth, queries, state);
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

  test('an emulated orientation gives the answers of a viewport that has been turned', async () => {
    const queries = queriesOver(SIZE_TERMS, 100);
    const { page, media } = await context.open(pageOf(queries), { width: 800 });
    const truth = await context.newPage();
    for (const [state, width, height] of [
      [{ orientation: 'portrait' }, 600, 800],
      [{ orientation: 'landscape' }, 800, 600],
      [{ orientation: 'landscape', width: 375, height: 768 }, 768, 375],
      [{ orientation: 'portrait', width: 1024, height: null }, 600, 1024],
    ]) {
      await Promise.all([media.emulate(state), truth.setViewport({ width, height })]);
      await truth.waitForFunction(`innerWidth === ${width} && innerHeight === ${height}`);
      await assertSame(page, truth, queries, state);
    }
  });
});

const RESOLUTION_TERMS = [
  '(resolution)',
  '(1x < resolution <= 192dpi)',
  ...[
    '1dppx',
    '1.5x',
    '2DPPX',
    '96dpi',
    '144dpi',
    '192dpi',
    '60dpcm',
    'calc(1x + 96dpi)',
    '0x',
    '2',
    '2px',
  ].flatMap((value) => [
    ...['', 'min-', 'max-'].map((prefix) => `(${prefix}resolution: ${value})`),
    `(resolution > ${value})`,
  ]),
  ...['1', '1.5', '2'].flatMap((ratio) =>
    ['-webkit-', '-webkit-min-', '-webkit-max-', 'min--moz-', '-o-min-'].map(
      (prefix) => `(${prefix}device-pixel-ratio: ${ratio})`,
    ),
  ),
];

inEachBrowser("the other features beside the browser's own answers", (context) => {
  test('random queries give the same answers as at a real pixel ratio', async () => {
    const queries = queriesOver(RESOLUTION_TERMS, 100);
    const { page, media } = await context.open(pageOf(queries));
    const truth = await context.newPage();
    for (const resolution of [1, 1.5, 2, 3]) {
      await media.emulate({ resolution });
      await truth.setViewport({ width: 800, height: 600, deviceScaleFactor: resolution });
      await truth.waitForFunction(`devicePixelRatio === ${resolution}`);
      await assertSame(page, truth, queries, { resolution });
    }
  });

  test('a feature that no browser can switch gives the same answers when it is emulated as it is', async () => {
    const counts = ['color', 'monochrome', 'color-index'];
    const words = ['grid', 'overflow-block', 'overflow-inline', 'update', 'scripting', 'display-mode'];
    const truth = await context.newPage();
    const isKnown = (term) => truth.evaluate((each) => matchMedia(`${each} or (not ${each})`).matches, term);
    const terms = [...counts.flatMap(countTerms), '(min-color: 8)', '(max-monochrome: 0)', '(color: 1.5)'];
    // A value that the browser lacks becomes known under emulation.
    for (const name of words)
      for (const term of [`(${name})`, ...FEATURES[name].values.map((value) => `(${name}: ${value})`)])
        if (await isKnown(term)) terms.push(term);
    const queries = queriesOver(terms, 200);
    const { page, media } = await context.open(pageOf(queries));
    const { environment } = await media.report();
    const state = Object.fromEntries([...counts, ...words].map((name) => [name, environment[name]]));
    assert.ok(!Object.values(state).includes(null));
    await media.emulate(state);
    await assertSame(page, truth, queries, state);
  });
});
