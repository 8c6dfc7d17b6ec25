import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseQueryList } from '../../../src/query/parse.ts';
import { launch } from '../../support/browsers.js';
import { html, inEachBrowser, style } from '../../support/pages.js';
import { browserRuns, queryLists, soup } from '../../support/random.js';
import { PROBE, resize } from '../../support/styles.js';

/** Features on which two headless browsers agree. */
const FEATURES = [
  '(width > 500px)',
  '(max-width: 700px)',
  '(400px <= width < 900px)',
  '(orientation: portrait)',
  '(color)',
  '(grid)',
];
const RULES = 6;

/** Five names, each reading only those before it, and rules that read them all. */
function sheets() {
  const listsOver = (count) =>
    queryLists([...Array.from({ length: count }, (_, index) => `(--n${index})`), ...FEATURES]).map(
      ({ text }) => text,
    );
  const definition = (index) =>
    fc
      .oneof({ weight: 9, arbitrary: listsOver(index) }, fc.constantFrom('true', 'false'))
      .map((query) => `@custom-media --n${index} ${query};`);
  const rule = (index) => listsOver(5).map((query) => `@media ${query} { #p${index} { color: green } }`);
  return fc
    .tuple(...[0, 1, 2, 3, 4].map(definition), ...Array.from({ length: RULES }, (_, index) => rule(index)))
    .map((parts) => parts.join('\n'));
}

async function applyEach(all) {
  const results = [];
  for (const css of all) {
    document.querySelector('style').textContent = css;
    await null;
    results.push([...document.querySelectorAll('p')].map((each) => green(each)));
  }
  return results;
}

inEachBrowser(
  "random sheets beside Firefox's own @custom-media",
  (context) => {
    test('the same rules apply at every width', async (t) => {
      const firefox = await launch('firefox', { prefs: { 'layout.css.custom-media.enabled': true } });
      t.after(() => firefox.close());
      const body = Array.from({ length: RULES }, (_, index) => `<p id="p${index}">`).join('');
      const { page } = await context.open(html(PROBE + style(''), body));
      const native = await firefox.newPage();
      await native.goto(context.site.url());
      assert.equal(await native.evaluate('CSS.customMedia'), undefined);

      const all = fc.sample(sheets(), browserRuns(300));
      for (const width of [399, 500, 701, 900]) {
        const [ours, theirs] = await Promise.all(
          [page, native].map((each) => resize(each, width).then(() => each.evaluate(applyEach, all))),
        );
        for (const [index, css] of all.entries())
          assert.deepEqual(ours[index], theirs[index], `At ${width}px:\n${css}`);
        assert.equal(new Set(ours.flat()).size, 2);
      }
    });
  },
  { browsers: ['chrome'] },
);

const PIECES = [
  ...[
    '(color)',
    '(color)',
    '(grid)',
    '(width > 1px)',
    '(no-such)',
    '(1px < width < 2px)',
    '(width: red)',
    'f(x)',
    '()',
  ],
  ...[
    ' and ',
    ' and ',
    ' or ',
    ' or ',
    'not ',
    'not ',
    'only ',
    'screen',
    'print',
    'tv',
    ' AND ',
    'and',
    'or',
    'layer',
  ],
  ...['(', '(', ')', ')', ' ', '/**/', '[', ']', '1', '"s"', ':'],
];

inEachBrowser('random plain queries', ({ open }) => {
  test('the parser finds valid what the browser does, and compiling changes no answer', async () => {
    const { page } = await open(html(''));
    const texts = fc.sample(fc.oneof(soup(PIECES, 4), soup(PIECES, 8)), browserRuns(6000));
    const queries = [...new Set(texts)].filter((text) => parseQueryList(text).terms.length);
    const verdicts = await page.evaluate(
      (all) =>
        all.map((query) => ({
          valid: matchMedia(query).media !== 'not all',
          native: matchMedia(query).matches,
          compiled: matchMedia(`(--undefined), ${query}`).matches,
        })),
      queries,
    );
    const disagreements = queries.filter((query, index) => {
      const { valid, native, compiled } = verdicts[index];
      return valid !== (parseQueryList(query).root.kind !== 'invalid') || native !== compiled;
    });
    assert.deepEqual(disagreements, []);
    assert.ok(verdicts.filter(({ valid }) => valid).length > 100);
  });
});
