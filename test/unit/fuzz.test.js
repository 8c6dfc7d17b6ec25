import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { problemOfDefinition, problemsOfQuery } from '../../src/analysis/problems/syntax.ts';
import { definitionsIn } from '../../src/query/definition.ts';
import { parseQueryList } from '../../src/query/parse.ts';
import { parseImport, parseLayerNames, parseSizes } from '../../src/query/preludes.ts';
import { rebaseUrls } from '../../src/query/rebase.ts';
import { scanRules, scanToLastDefinition } from '../../src/query/scan.ts';
import { isOurs, MAY_BE_OURS } from '../../src/resolve/compile.ts';
import { toQuery } from '../../src/resolve/condition.ts';
import { Content } from '../../src/runtime/sheets/content.ts';
import { runs, soup } from '../support/random.js';
import { resolverOf } from '../support/resolving.js';

const QUERY_PIECES = [
  ...'(())  ,:<>="\'\\[]{};\n\0',
  ...[
    '(--a)',
    '--a',
    '_a',
    '(_a)',
    '(\\2d-a)',
    ' and ',
    ' or ',
    'not ',
    'only ',
    'screen',
    'color',
    '1',
    '1e999',
    '1px',
  ],
  ...['(LIGHT-level)', '(script)', 'url(', 'var(', 'calc(', '/*', '*/', '/*{*/', '\ud800', 'true'],
];
const SHEET_PIECES = [
  ...QUERY_PIECES,
  ...'{{}};;',
  ...[
    '@custom-media --a ',
    '@custom-media --b true;',
    '@\\63ustom-media ',
    '@media ',
    '@MEDIA (--a) {',
    '@m\\65 dia ',
  ],
  ...['@layer ', '@layer x {', '@import ', '@supports ', 'a {', '--x:', '<!--', '-->', '@'],
];
const queries = fc.oneof(soup(QUERY_PIECES, 12), fc.string({ unit: 'binary' }));
const sheets = soup(SHEET_PIECES, 30);

test('any text parses as a query list, compiles to a valid plain one, and is never missed by the quick test', () => {
  const { resolver } = resolverOf('@custom-media --a (color);');
  const property = fc.property(queries, (text) => {
    const list = parseQueryList(text);
    problemsOfQuery(list, null, resolver.environment);
    for (const parse of [parseImport, parseLayerNames, parseSizes]) parse(text);
    if (!list.terms.some(isOurs)) return;
    assert.match(text, MAY_BE_OURS);
    const plain = parseQueryList(toQuery(resolver.compile(list)));
    assert.deepEqual(plain.names, []);
    if (!/["'\\]|url\(/.test(text))
      assert.ok(
        plain.terms.every(({ kind }) => kind !== 'invalid'),
        plain.text,
      );
  });
  fc.assert(property, runs(10_000));
});

test('simple features are parsed as the tokenizer parses them, however they are disturbed', () => {
  const feature = fc
    .tuple(
      fc.constantFrom('--a', '--A_1', '--', '_a', 'width', 'Width', 'min-width', 'not', '-x'),
      fc.constantFrom(': ', ' < ', ' >= ', ' = ', ':', ' =< '),
      fc.constantFrom('30em', '1.5em', '1', '1e3', '1e', '16/9', 'none', 'NONE', '--b', '"a"', null),
    )
    .map(([name, operator, value]) => `(${name}${value ? operator + value : ''})`);
  const property = fc.property(
    fc.array(feature, { minLength: 1, maxLength: 3 }),
    fc.nat(),
    fc.oneof(fc.constant(''), fc.constantFrom(...QUERY_PIECES)),
    (features, at, stray) => {
      const whole = features.join(' and ');
      const cut = at % (whole.length + 1);
      const text = whole.slice(0, cut) + stray + whole.slice(cut);
      // The shortcut takes no text that starts with a space.
      assert.deepEqual(parseQueryList(text).root, parseQueryList(` ${text}`).root);
    },
  );
  fc.assert(property, runs(10_000));
});

test('any text scans as a sheet, and the shortcuts find what a full scan does', () => {
  const property = fc.property(sheets, (text) => {
    const rules = scanRules(text);
    for (const { start, end, parent } of rules)
      assert.ok((parent?.start ?? -1) < start && start < end && end <= text.length);
    const summary = (all) => definitionsIn(all).map(({ name, list, invalid }) => [name, list.text, invalid]);
    assert.deepEqual(summary(scanToLastDefinition(text)), summary(rules));
    definitionsIn(rules).forEach(problemOfDefinition);

    const media = rules.filter(({ keyword, hasBlock }) => keyword === 'media' && hasBlock);
    if (media.some(({ prelude }) => parseQueryList(prelude).terms.some(isOurs))) {
      assert.ok(new Content({ text }).mediaRulesToVisit() >= media.length);
    }
    assert.equal(scanRules(rebaseUrls(text, 'http://localhost/')).length, rules.length);
  });
  fc.assert(property, runs(10_000));
});

test('a run of plain definitions is split as the tokenizer splits it, however it is disturbed', () => {
  const plain = [
    '@custom-media --a (width >= 1.5px), print ;',
    '@custom-media --b not (--a);',
    ' /* ; */\r\n',
  ];
  const piece = fc.oneof(
    { arbitrary: fc.constantFrom(...plain), weight: 6 },
    fc.constantFrom(...'(){};"\\/*@\u00a0'),
  );
  const property = fc.property(
    fc.array(piece),
    fc.nat(),
    fc.constantFrom('', '(', ')', 'url', '/*', '"'),
    (pieces, at, stray) => {
      const whole = pieces.join('');
      const cut = at % (whole.length + 1);
      const text = whole.slice(0, cut) + stray + whole.slice(cut);
      assert.deepEqual(definitionsIn(scanToLastDefinition(text)), definitionsIn(scanRules(text)));
    },
  );
  fc.assert(property, runs(5000));
  const huge = `${' '.repeat(5e6)}@custom-media --a ${'a '.repeat(2e6)};`;
  assert.equal(scanToLastDefinition(huge).length, 1);
});

test('long runs of one piece overflow no stack', () => {
  for (const piece of [
    '(',
    '{',
    'a{',
    '@media{',
    '@media ',
    '@custom-media ',
    'not (',
    '(color) and ',
    '/*',
    '\\',
    '"',
    ',',
    '@layer a{',
  ]) {
    const text = piece.repeat(50_000);
    const content = new Content({ text: `@custom-media --first true; ${text}` });
    assert.equal(content.definitions[0].name, '--first');
    content.hasUses();
    assert.ok(parseQueryList(text).terms.length > 0 || piece === '/*');
  }
});
