import assert from 'node:assert/strict';
import { test } from 'node:test';
import { transformSync } from 'esbuild';
import fc from 'fast-check';
import { transform } from 'lightningcss';
import postcss from 'postcss';
import customMedia from 'postcss-custom-media';
import plugin from '../../../dist/postcss.js';
import { greenWhile, pageFor, rowsOf } from '../../support/builds.js';
import { html, inEachBrowser, style } from '../../support/pages.js';
import { browserRuns } from '../../support/random.js';
import { toolchainPackage } from '../../support/toolchains.js';

const [sort, combine, cssnano] = await Promise.all(
  ['postcss-sort-media-queries', 'postcss-combine-media-query', 'cssnano'].map(toolchainPackage),
);
const { minify } = await import('../../toolchains/node_modules/csso/lib/index.js');

const TOKENS = `@custom-media --a (min-width: 300px); @custom-media --b (min-width: 600px);
@custom-media --c (max-width: 900px); @custom-media --d (--b), print;\n`;

const compile = async (css, marks, later) =>
  (await postcss([plugin({ marks }), customMedia(), ...later]).process(css, { from: 'app.css' })).css;

const PIPELINES = {
  'a sorter': (css, marks) => compile(css, marks, [sort()]),
  'a sorter, desktop first, and cssnano': (css, marks) =>
    compile(css, marks, [sort({ sort: 'desktop-first' }), cssnano()]),
  'a merger': (css, marks) => compile(css, marks, [combine()]),
  'a sorter in each of two passes': async (css, marks) =>
    compile(await compile(css, marks, []), marks, [sort()]),
  'a sorter and Lightning CSS': async (css, marks) =>
    `${transform({ filename: 'a.css', code: Buffer.from(await compile(css, marks, [sort()])), minify: true }).code}`,
  esbuild: async (css, marks) =>
    transformSync(await compile(css, marks, []), { loader: 'css', minify: true }).code,
  csso: async (css, marks) => minify(await compile(css, marks, [])).css,
};

const query = fc.constantFrom(
  '(--a)',
  '(--a)',
  '(--b)',
  '(--c)',
  '(--d)',
  '(--a) and (--c)',
  '(--d) and (--c)',
  '(min-width: 300px)',
  '(min-width: 600px)',
  'screen',
);
const declaration = fc
  .tuple(fc.constantFrom('order', 'z-index'), fc.integer({ min: 1, max: 40 }))
  .map((pair) => pair.join(': '));
const styleRule = fc
  .tuple(fc.constantFrom('.x', '.y', '.z'), declaration)
  .map(([selector, body]) => `${selector} { ${body} }`);
const mediaRule = (inner) =>
  fc
    .tuple(query, fc.array(inner, { minLength: 1, maxLength: 2 }))
    .map(([own, rules]) => `@media ${own} { ${rules.join(' ')} }`);
const sheet = fc
  .array(
    fc.oneof(styleRule, { weight: 6, arbitrary: mediaRule(styleRule) }, mediaRule(mediaRule(styleRule))),
    { minLength: 14, maxLength: 30 },
  )
  .map((rules) => TOKENS + rules.join('\n'));

inEachBrowser(
  'marks and the cascade',
  (context) => {
    for (const [name, pipeline] of Object.entries(PIPELINES))
      test(`through ${name}, random sheets give the same styles with marks and without`, async () => {
        const page = await context.newPage();
        context.site.serve({ '/': html('', '<iframe></iframe>') });
        await page.goto(context.site.url('/'));
        const stylesOf = (css) =>
          page.evaluate((text) => {
            const frame = document.querySelector('iframe');
            const { body } = frame.contentDocument;
            body.innerHTML = `<style>${text}</style><p class="x"></p><p class="y"></p><p class="z x"></p>`;
            return [200, 400, 700, 1000].flatMap((width) => {
              frame.width = width;
              body.getBoundingClientRect();
              return [...body.querySelectorAll('p')]
                .map((each) => frame.contentWindow.getComputedStyle(each))
                .map(({ order, zIndex }) => `${order} ${zIndex}`);
            });
          }, css);
        const seen = new Set();
        for (const css of fc.sample(sheet, browserRuns(25))) {
          const [marked, plain] = [await pipeline(css, true), await pipeline(css, false)];
          assert.match(marked, /cmd-\w+-\d/);
          const styles = await stylesOf(plain);
          assert.deepEqual(await stylesOf(marked), styles, css);
          seen.add(new Set(styles.filter((_, index) => index % 3 === 0)).size);
        }
        assert.ok(Math.max(...seen) > 2, 'the widths make a difference');
      });

    test('rules that a sorter has merged keep their own names, and are forced apart', async () => {
      const app = `${TOKENS}@media (--c) { #one { color: green } }
      @media (max-width: 900px) { #plain { color: green } }
      @media (--c) { #two { color: green } }`;
      const css = await compile(app, true, [sort(), cssnano({ preset: ['default', { mergeRules: false }] })]);
      const opened = await context.open(pageFor({ app }, style(css)), { width: 1000 });
      assert.equal(rowsOf(await opened.media.report())[2], '--c app.css:2 false app.css:3 app.css:5');
      assert.deepEqual(await greenWhile(opened, { '--c': true }), ['one', 'two']);
    });
  },
  { inFirefox: /^rules that a sorter/ },
);
