import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Analysis } from '../../src/analysis/analysis.ts';
import { breakpointsOf } from '../../src/analysis/breakpoints.ts';
import { changesToMatch } from '../../src/analysis/emulations.ts';
import { testedFeatures } from '../../src/analysis/tested-features.ts';
import { WITHOUT_BROWSER } from '../../src/analysis/without-browser.ts';
import { parseQueryList } from '../../src/query/parse.ts';
import { scanRules } from '../../src/query/scan.ts';
import { unsupportedUsesIn, usesIn } from '../../src/query/uses.ts';
import { definitionFacts } from '../../src/resolve/definition-fact.ts';
import { matches, resolverOf } from '../support/resolving.js';

const HOLDING = ['screen', '(color)', '(width >= 700px)'];
const browser = {
  matches: (query) => matches(query, HOLDING),
  knows: (term) => WITHOUT_BROWSER.knows(term) && !/reduced-data|-ms-|theme|[$@]/.test(term),
  pixels: (length) => Number.parseFloat(length) * (length.endsWith('em') ? 16 : 1),
};
const viewport = { width: 800, height: 600 };

/** One sheet, as the facts of a page. */
function analysisOf(css, emulation = {}) {
  const rules = scanRules(css);
  const scope = {
    host: null,
    parent: null,
    definitions: definitionFacts(resolverOf(css).ranking, () => ({ location: null })),
  };
  const occurrences = usesIn(css, rules).map(({ query, kind }) => ({
    use: { query, kind, location: null },
    list: parseQueryList(query),
    scope,
  }));
  const features = { 'light-level': 'normal', 'inverted-colors': 'none' };
  const from = { kind: 'page', emulation, scriptValues: new Map(), features, viewport, shipsRuntime: false };
  const unsupportedUses = unsupportedUsesIn(css, rules).map((each) => ({ ...each, location: null }));
  return new Analysis(
    { url: '', from, scopes: [scope], occurrences, unsupportedUses, builds: [], sheetErrors: [] },
    browser,
  );
}

test('the advice for a definition that something swallowed fits what stands before it', () => {
  for (const [before, advice] of [
    ['@charset "utf-8"\n', /End that rule with a semicolon/],
    ['$gap: 1px;\n', /no variables such as \$gap\. Compile the file with Sass/],
    ['// Breakpoints\n', /\/\/ starts no comment in CSS/],
    ['a {};\n', /selector that starts at ";"\. Remove that stray text/],
  ])
    assert.match(analysisOf(`${before}@custom-media --a (color);`).problems[0].message, advice);
});

test('a term that is not known is told apart: misspelt, meant for a build, or lacking in this browser', () => {
  for (const [term, code, advice] of [
    ['(min-widht: 1px)', 'unknown-feature', /Did you mean min-width\?/],
    ['(hover: yes)', 'unknown-feature', /It takes: none, hover/],
    ['(width > theme(screens.md))', 'unknown-feature', /theme\(\) is for a build tool/],
    ['(min-width: $md)', 'unknown-feature', /\$md is for a build tool/],
    ['(min-width: @md)', 'unknown-feature', /@md is for a build tool/],
    ['(prefers-reduced-data: reduce)', 'unsupported-feature', /is standard.*or emulate it/],
    ['(-ms-high-contrast: active)', 'unsupported-feature', /another engine's own/],
  ]) {
    const [problem] = analysisOf(`@custom-media --a ${term};`).problems;
    assert.equal(problem.code, code, term);
    assert.match(problem.message, advice);
  }
});

test('names of properties and containers, and a mixin called media, are no stray names', () => {
  const css =
    '@container --card style(--a) {} @supports (--b: 1) {} a { @include media(--c); top: if(style(--d): 0) }';
  assert.deepEqual(analysisOf(css).problems, []);
});

const LAYOUTS = `@custom-media --phone (width < 30em); @custom-media --desk (width >= 700px); @custom-media --tall (orientation: portrait);
  @custom-media --touch (any-pointer: coarse); @custom-media --both (--phone) and (--touch); @custom-media --off false;`;

test('there is one breakpoint for each stretch, named or plain, with the names that hold there', () => {
  const analysis = analysisOf(
    `${LAYOUTS} @media (max-width: 999.98px) {} @media (min-width: 1000px) {} @media (width > 99999px) {}`,
  );
  assert.deepEqual(breakpointsOf(analysis, viewport, browser), [
    { width: 375, names: ['--phone', '--tall'] },
    { width: 480, names: ['--tall'] },
    { width: 700, names: ['--desk'] },
    { width: 1000, names: ['--desk'] },
  ]);
  assert.deepEqual(breakpointsOf(analysisOf(''), viewport, browser), [{ width: 800, names: [] }]);
});

test('features are counted by the rules that they move, also through names', () => {
  assert.deepEqual(testedFeatures(analysisOf(`${LAYOUTS} @media (--both) {} @media (min-width: 1px) {}`)), [
    { name: 'width', rules: 2 },
    { name: 'any-pointer', rules: 1 },
    { name: 'pointer', rules: 1 },
  ]);
});

test('a query is made to apply by the nearest real state, and by forcing only where there is none', () => {
  const cureFor = (query, emulation) => {
    const goal = {
      query: parseQueryList(query).root,
      names: analysisOf(LAYOUTS, emulation).outermost,
    };
    const environment = {
      ...viewport,
      pointer: 'fine',
      'any-pointer': 'fine',
      'color-gamut': 'srgb',
      'light-level': 'normal',
    };
    return changesToMatch([goal], { environment, browser: browser, canResize: true });
  };
  assert.deepEqual(cureFor('(--both)'), { 'any-pointer': 'coarse', width: 479 });
  assert.deepEqual(cureFor('(not (--desk)) and (not (--phone))'), { width: 699 });
  assert.deepEqual(cureFor('(--tall)'), { height: 800 });
  assert.deepEqual(cureFor('tv, (color-gamut: p3) and (light-level: dim)'), {
    'color-gamut': 'p3',
    'light-level': 'dim',
  });
  assert.deepEqual(cureFor('(any-pointer: coarse) and (any-pointer: fine)'), {
    'any-pointer': 'coarse',
    pointer: 'fine',
  });
  assert.deepEqual(cureFor('(aspect-ratio: 16/9)'), { height: 450 });
  assert.deepEqual(cureFor('(--items > 2)'), { '--items': 3 });
  assert.deepEqual(cureFor('(--desk)', { '--desk': false }), { '--desk': null });
  assert.deepEqual(cureFor('(--off)'), { '--off': true });
  assert.deepEqual(cureFor('print'), { media: 'print' });
  assert.equal(cureFor('tv'), null);
});
