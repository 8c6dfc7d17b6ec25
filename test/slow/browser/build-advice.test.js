// Each test meets a problem, does what its message says, and sees the problem go.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import postcss from 'postcss';
import customMedia from 'postcss-custom-media';
import plugin from '../../../dist/postcss.js';
import { greenWhile, rowsOf } from '../../support/builds.js';
import { codesOf, html, inEachBrowser, problemOf, style } from '../../support/pages.js';
import {
  CSS,
  PARAGRAPHS,
  PROJECTS,
  postcssConfig,
  rowsAt,
  startProject,
  TOKENS,
  toolchainPackage,
  writeProject,
} from '../../support/toolchains.js';
import { eventually } from '../../support/wait.js';

const [tailwind, oldCompiler, purgeCSSPlugin] = await Promise.all(
  ['@tailwindcss/postcss', 'postcss-custom-media-8', '@fullhuman/postcss-purgecss'].map(toolchainPackage),
);

async function builderOf(t, files) {
  const { folder, remove } = await writeProject(files);
  t.after(remove);
  const from = join(folder, 'src/app.css');
  const build = async (plugins, options) =>
    postcss(plugins).process(await readFile(from, 'utf8'), { from, ...options });
  return { build, tokens: join(folder, 'src/tokens.css') };
}
const marks = () => plugin({ marks: true });
const pageOf = (...results) => html(results.map(({ css }) => style(css)).join(''), PARAGRAPHS);
const TAILWIND = { 'src/app.css': `@import "tailwindcss" source(none);\n@import "./tokens.css";\n${CSS}` };

inEachBrowser(
  'advice on builds',
  (context) => {
    if (context.name === 'chrome')
      test('Next.js: an import is no cure, and global data is', async (t) => {
        const project = PROJECTS['Next.js dev, CSS modules, global data'];
        const start = async (globalData) => {
          const sheet = { 'src/app/page.module.css': `@import "../tokens.css";\n${CSS}` };
          const files = () => ({ ...project.files(true), ...sheet, ...postcssConfig(true, { globalData }) });
          const site = await startProject({ ...project, files });
          t.after(site.close);
          return site;
        };
        const before = await start(false);
        await eventually(
          before.output,
          /Next\.js follows @import only after postcss-custom-media has run\. Give src\/tokens\.css to the build with @csstools\/postcss-global-data/,
        );
        assert.doesNotMatch(before.output(), /Add @import/);
        await before.close();
        const after = await start(true);
        await eventually(after.output, /GET \/ 200/);
        assert.doesNotMatch(after.output(), /custom-media-devtools/);
      });

    test('@tailwindcss/postcss: a wrong order is told, and the right one gives the names', async (t) => {
      const { build } = await builderOf(t, TAILWIND);
      const wrong = await build([marks(), tailwind({ optimize: false }), customMedia()]);
      assert.match(wrong.warnings()[0].text, /Move it after @tailwindcss\/postcss/);
      const right = await build([tailwind({ optimize: false }), marks(), customMedia()]);
      assert.deepEqual(right.warnings(), []);
      assert.deepEqual(
        rowsOf(await (await context.open(pageOf(right))).media.report()),
        rowsAt('app.css', 3),
      );
    });

    test('@tailwindcss/postcss: a production build with marks on has the names', async (t) => {
      const { build } = await builderOf(t, TAILWIND);
      const opened = await context.open(pageOf(await build([tailwind({ optimize: true }), marks()])));
      assert.match(rowsOf(await opened.media.report())[1], /^--wide tokens\.css:3 false ./);
      assert.deepEqual(await greenWhile(opened, { '--wide': true }), ['roomy', 'wide']);
    });

    for (const optimize of [false, true])
      test(`@tailwindcss/postcss: its ${optimize ? 'optimized' : 'plain'} map gives only uses that exist`, async (t) => {
        const { build } = await builderOf(t, {
          'src/app.css': `${TAILWIND['src/app.css']}\n@source inline("md:flex hover:underline dark:block");`,
        });
        const result = await build([tailwind({ optimize }), customMedia()], { map: { inline: true } });
        const { definitions, problems } = await (await context.open(pageOf(result))).media.report();
        const usesIn = (rows) =>
          rows
            .flatMap((row) =>
              row
                .split(' ')
                .slice(3)
                .map((use) => `${row.split(' ')[0]} ${use}`),
            )
            .sort();
        // When it optimizes, its map holds its own output and no name.
        assert.deepEqual(usesIn(rowsOf({ definitions })), optimize ? [] : usesIn(rowsAt('app.css', 3)));
        assert.deepEqual(
          problems.filter(({ severity }) => severity !== 'info'),
          [],
        );
      });

    test('definitions from importFrom have their names and lines', async (t) => {
      const config =
        "module.exports = { plugins: { 'postcss-custom-media': { importFrom: 'src/tokens.css' } } };";
      const manifest = JSON.stringify({ devDependencies: { 'postcss-custom-media': '8' } });
      const { build, tokens } = await builderOf(t, {
        'src/app.css': CSS,
        'postcss.config.cjs': config,
        'package.json': manifest,
      });
      const opened = await context.open(pageOf(await build([marks(), oldCompiler({ importFrom: tokens })])));
      assert.deepEqual(rowsOf(await opened.media.report()), rowsAt('app.css', 1));
      assert.deepEqual(await greenWhile(opened, { '--wide': true }), ['roomy', 'wide']);
    });

    test('marks that lack definitions take them from a token file, and else from the rules', async (t) => {
      const { build, tokens } = await builderOf(t, { 'src/app.css': CSS });
      const page = pageOf(await build([marks(), oldCompiler({ importFrom: tokens })]));
      const opened = await context.open(page, { tokens: [tokens] });
      assert.deepEqual(rowsOf(await opened.media.report()).sort(), rowsAt('app.css', 1).sort());
      assert.deepEqual(await greenWhile(opened, { '--wide': true }), ['roomy', 'wide']);
      const [narrow] = (await (await context.open(page)).media.report()).definitions;
      assert.deepEqual([narrow.name, narrow.query, narrow.inferred], ['--narrow', '(width < 30em)', true]);
    });

    test('PurgeCSS in a later step is named, with the safelist that keeps the marks', async (t) => {
      const { build } = await builderOf(t, { 'src/app.css': TOKENS + CSS });
      const { css } = await build([marks(), customMedia()]);
      const options = { content: [{ raw: PARAGRAPHS, extension: 'html' }], variables: true };
      const reportWith = async (more) => {
        const purged = await postcss([purgeCSSPlugin({ ...options, ...more })]).process(css, {
          from: 'a.css',
        });
        return (await context.open(pageOf(purged))).media.report();
      };
      assert.match(
        problemOf(await reportWith(), 'unreadable-marks').message,
        /PurgeCSS, add safelist: \{ variables: \[\/\^--cmd-\/\] \}/,
      );
      const cured = await reportWith({ safelist: { variables: [/^--cmd-/] } });
      assert.deepEqual([codesOf(cured).includes('unreadable-marks'), cured.definitions.length], [false, 5]);
      const inOneStep = await build([marks(), customMedia(), purgeCSSPlugin(options)]);
      assert.equal((await (await context.open(pageOf(inOneStep))).media.report()).definitions.length, 5);
    });

    test('a stale copy of a sheet lists no name or use twice', async () => {
      const compile = (css) => postcss([marks(), customMedia()]).process(css, { from: 'app.css' });
      const [stale, fresh] = await Promise.all(
        [TOKENS + CSS, `\n${TOKENS.replace('75em', '10em')}${CSS}`].map(compile),
      );
      const rowsFor = async (...sheets) =>
        rowsOf(await (await context.open(pageOf(...sheets))).media.report());
      assert.deepEqual(await rowsFor(stale, fresh), await rowsFor(fresh));
    });
  },
  { inFirefox: /a wrong order/ },
);
