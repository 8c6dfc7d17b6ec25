import assert from 'node:assert/strict';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import postcss from 'postcss';
import customMedia from 'postcss-custom-media';
import plugin from '../../../dist/postcss.js';
import { LIMITS } from '../../../src/report/limits.ts';
import { buildWithPostcss, greenIds, greenWhile, pageFor, rowsOf, SOURCES } from '../../support/builds.js';
import { codesOf, definitionOf, html, inEachBrowser, link, problemOf, style } from '../../support/pages.js';
import { eventually } from '../../support/wait.js';

const APP = `@custom-media --narrow (max-width: 600px);
@custom-media --either (--narrow), (min-width: 1000px);
@media (--narrow) { #narrow { color: green } }
@media (--either) and (min-height: 1px) { #both { color: green } }
@media not (--either) { #neither { color: green } }
@media (max-width: 600px) { #twin { color: green } }`;

const compile = async (css, { from = 'src/app.css', marks = true, preserve = false } = {}) =>
  (await postcss([plugin({ marks }), customMedia({ preserve })]).process(css, { from })).css;
const siteOf = (css, head = '') => ({ '/': pageFor({ APP }, link('/app.css') + head), '/app.css': css });

async function tokenFile(t, text) {
  const folder = await mkdtemp(join(tmpdir(), 'custom-media-tokens-'));
  t.after(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'tokens.css'), text);
  return [join(folder, 'tokens.css')];
}

inEachBrowser(
  'marks',
  (context) => {
    test('they change no computed style, and add no property to any element', async () => {
      const stylesWith = async (marks) => {
        const { page } = await context.open(siteOf(await compile(APP, { marks })));
        return page.evaluate(() =>
          [...document.querySelectorAll('*')].map((element) => {
            const computed = getComputedStyle(element);
            return [...computed].map((name) => `${name}: ${computed.getPropertyValue(name)}`).join();
          }),
        );
      };
      assert.deepEqual(await stylesWith(true), await stylesWith(false));
    });

    test('split rules move together, readers follow, a plain twin stays, and all that lasts over a reload', async () => {
      const opened = await context.open(siteOf(await compile(APP)));
      const { page, media } = opened;
      const report = await media.report();
      assert.deepEqual(rowsOf(report), [
        '--narrow app.css:1 false app.css:3',
        '--either app.css:2 false app.css:4 app.css:5',
      ]);
      assert.deepEqual(
        [report.problems, report.queries.map(({ query }) => query)],
        [[], ['(max-width: 600px)']],
      );
      assert.deepEqual(await greenIds(page), ['neither']);
      await media.emulate({ '--narrow': true });
      await page.reload();
      await eventually(() => greenIds(page), ['narrow', 'both']);
      await media.reset();
      await page.setViewport({ width: 500, height: 600 });
      assert.deepEqual(await greenWhile(opened, { '--either': false }), ['narrow', 'neither', 'twin']);
    });

    test('with preserve, each definition and use is listed once, no rule needs the evaluator, and all copies are forced', async () => {
      const opened = await context.open(siteOf(await compile(APP, { preserve: true })), { width: 500 });
      assert.deepEqual(await greenWhile(opened, { '--narrow': false }), ['neither', 'twin']);
      await opened.page.setViewport({ width: 800, height: 600 });
      const report = await opened.media.report();
      assert.deepEqual(rowsOf(report), [
        '--narrow app.css:1 false app.css:3',
        '--either app.css:2 false app.css:4 app.css:5',
      ]);
      assert.deepEqual(report.problems, []);
    });

    test('a rule that the build left uncompiled is reported at its authored line', async () => {
      const card = await compile('\n\n@media (--narrow) { p { top: 0 } }', { from: 'src/card.css' });
      const { media } = await context.open(siteOf(await compile(APP), style(card)));
      const { message, location } = problemOf(await media.report(), 'undefined');
      assert.match(message, /had its definition in app\.css:1, but left this query uncompiled/);
      assert.deepEqual(location, { url: 'src/card.css', line: 3, column: 1, endLine: 3, endColumn: 18 });
    });

    test('a name that only an uncompiled rule uses is not called unused', async () => {
      const tokens = await compile('@custom-media --narrow (width < 30em);\n@custom-media --idle (color);');
      const card = await compile('@media (--narrow) { p { top: 0 } }', { from: 'src/card.css' });
      const { media } = await context.open(siteOf(tokens, style(card)));
      const { problems } = await media.report();
      assert.deepEqual(
        problems.map(({ code, names }) => `${code} ${names}`),
        ['undefined --narrow', 'unused --idle'],
      );
      assert.match(problems[0].message, /^--narrow is not defined in the browser, so 1 rule/);
    });

    test('a loop that the compiler met is a cycle', async () => {
      const css = await compile(
        '@custom-media --a (--b); @custom-media --b (--a); @media (--a) { p { top: 0 } }',
      );
      assert.match(
        problemOf(await (await context.open(siteOf(css))).media.report(), 'cycle').message,
        /--a → --b → --a/,
      );
    });

    test('marks as the first release wrote them, with no ends, are read', async () => {
      const data = {
        version: 1,
        files: ['src/app.css'],
        definitions: [['--narrow', '(max-width: 600px)', 1, 0, 1, 1]],
        uses: [['(--narrow)', 0, 3, 1]],
      };
      const opened = await context.open(
        siteOf(`@media (max-width: 600px), cmd-0123456789-0 { #narrow { color: green } }
        @media cmd-0123456789 { @property --cmd-0123456789 { syntax: "*"; inherits: false; initial-value: "${encoded(data)}" } }`),
      );
      assert.deepEqual(rowsOf(await opened.media.report()), ['--narrow app.css:1 false app.css:3']);
      assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow']);
    });

    const encoded = (json) => Buffer.from(JSON.stringify(json)).toString('base64');
    for (const [what, payload, code, cause] of [
      ['not base64', '%%%', 'unreadable-marks', /damaged/],
      ['of another shape', encoded({ version: 1, files: 1 }), 'unreadable-marks', /damaged/],
      [
        'too short for their rules',
        encoded({ version: 1, files: [], definitions: [], uses: [] }),
        'unreadable-marks',
        /damaged/,
      ],
      ['of a later release', encoded({ version: 2 }), 'unreadable-marks', /a later release/],
      ['huge', 'A'.repeat(LIMITS.marksSize + 4), 'limit', /larger than the limit of 8 MB/],
    ]) {
      test(`marks that are ${what} cost one warning and nothing else`, async () => {
        const css = (await compile(APP)).replace(/(initial-value: ")[^"]*/, `$1${payload}`);
        const other = await compile('@custom-media --other (color); @media (--other) { p { top: 0 } }', {
          from: 'b.css',
        });
        const { page, media } = await context.open(siteOf(css, style(other)));
        const report = await media.report();
        assert.deepEqual([codesOf(report), rowsOf(report)], [[code], ['--other b.css:1 true b.css:1']]);
        assert.match(report.problems[0].message, cause);
        assert.deepEqual(await greenIds(page), ['neither']);
      });
    }
  },
  { inFirefox: /^they change no|^split rules/ },
);

inEachBrowser('a token file', (context) => {
  test('it is right for rules that use a list, however they were split, on a site that is not local', async (t) => {
    const tokens = await tokenFile(t, APP.split('\n').slice(0, 2).join('\n'));
    const opened = await context.open(siteOf(await compile(APP, { marks: false })), {
      tokens,
      host: 'site.example',
    });
    assert.deepEqual(await greenWhile(opened, { '--either': true }), ['both']);
    await opened.page.setViewport({ width: 1200, height: 600 });
    await opened.media.emulate({ '--either': false });
    await opened.page.reload();
    await eventually(() => greenIds(opened.page), ['neither']);
  });

  test('marks and maps go before it, and it supplies what a map leaves out', async (t) => {
    const tokens = await tokenFile(t, SOURCES['tokens.css']);
    const originsIn = async (files) =>
      (await (await context.open(files, { tokens })).media.report()).definitions.map(
        ({ name, origin }) => `${name} ${origin}`,
      );
    assert.deepEqual(await originsIn(siteOf(await compile(APP))), [
      '--narrow build',
      '--either build',
      '--wide tokens',
      '--medium tokens',
      '--roomy tokens',
    ]);
    assert.deepEqual(await originsIn(await buildWithPostcss()), [
      '--narrow source-map',
      '--wide source-map',
      '--medium source-map',
      '--roomy source-map',
    ]);

    const sources = { ...SOURCES, 'app.css': SOURCES['app.css'].replace('@import "tokens.css";', '') };
    const opened = await context.open(await buildWithPostcss(sources, { globals: ['tokens.css'] }), {
      tokens,
    });
    const { location, uses } = definitionOf(await opened.media.report(), '--narrow');
    assert.deepEqual([location.line, uses.map(({ inferred }) => inferred)], [2, [undefined]]);
    assert.deepEqual(await greenWhile(opened, { '--wide': true }), ['wide', 'medium', 'roomy']);
  });
});

inEachBrowser('plain queries', (context) => {
  test('the report has one for each meaning, with its value and its uses of every kind', async () => {
    const css =
      '@media (width < 30em) { p { top: 0 } }\n@media not (min-width: 30rem) { p { left: 0 } }\n@media all {} @media (color) {}';
    const body =
      '<picture><source media="(max-width: 29.999em)" srcset="data:,"><img alt=""></picture><script>matchMedia("(color)")</script>';
    const { queries } = await (await context.open(html(style(css), body))).media.report();
    assert.deepEqual(
      queries.map(({ query, value, uses }) => [query, value, ...uses.map(({ kind }) => kind)]),
      [
        ['(width < 30em)', false, 'rule', 'rule', 'attribute'],
        ['(color)', true, 'rule', 'script'],
      ],
    );
  });
});
