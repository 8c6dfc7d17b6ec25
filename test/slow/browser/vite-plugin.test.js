import assert from 'node:assert/strict';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { attach } from '../../../dist/puppeteer.js';
import { greenWhile, rowsOf } from '../../support/builds.js';
import { FULL_MATRIX } from '../../support/matrix.js';
import { inEachBrowser } from '../../support/pages.js';
import {
  CSS,
  PARAGRAPHS,
  PROJECTS,
  postcssConfig,
  rowsAt,
  SCSS,
  startProject,
  vite,
  viteProject,
  viteServer,
} from '../../support/toolchains.js';
import { retry } from '../../support/wait.js';

const IMPORT = "import devtools from 'custom-media-devtools/vite';";
const LIGHTNING = "css: { transformer: 'lightningcss', lightningcss: { drafts: { customMedia: true } } }";
const TAILWIND = { 'src/app.css': `@import "tailwindcss";\n@import "./tokens.css";\n${CSS}` };
const withTailwind = viteProject(
  'plugins: [tailwind(), devtools()]',
  `${IMPORT} import tailwind from '@tailwindcss/vite';`,
  TAILWIND,
);
const withPostcss = { ...viteProject('plugins: [devtools()]', IMPORT), ...postcssConfig(false) };
const withLightning = (files, more = '') =>
  viteProject(`plugins: [devtools()], ${LIGHTNING}${more}`, IMPORT, files);

/** One of the projects that the PostCSS plugin is tried on, with the Vite plugin in its place or beside it. */
function alsoWithVite(name, beside) {
  const files = PROJECTS[name].files(beside);
  const config = files['vite.config.js'].replace('plugins: [', 'plugins: [devtools(), ');
  return { files: { ...files, 'vite.config.js': IMPORT + config }, rows: PROJECTS[name].rows };
}

const astro = (css, files) => ({
  files: {
    ...files,
    'astro.config.mjs': `${IMPORT} export default { devToolbar: { enabled: false }, vite: { plugins: [devtools()], cacheDir: '.vite', ${css} } };`,
    'src/pages/index.astro': `<link rel="icon" href="data:,">${PARAGRAPHS}\n<style>\n@import "../tokens.css";\n${CSS}\n</style>`,
  },
  serve: ['astro/astro.js', 'dev', '--host', '127.0.0.1', '--port', '0'],
  rows: rowsAt('index.astro', 4),
});
const built = (files, more) => ({
  files,
  build: vite('build'),
  serve: viteServer('preview'),
  env: { CUSTOM_MEDIA_DEVTOOLS: '1' },
  ...more,
});

const CASES = {
  PostCSS: { files: withPostcss },
  'PostCSS, beside the PostCSS plugin': alsoWithVite('Vite, tokens by @import', true),
  'Vue with scoped Sass and global data': alsoWithVite('Vite, Vue with scoped Sass, global data', false),
  'Svelte, whose styles are compiled twice': alsoWithVite('Vite, Svelte, global data', false),
  'Lightning CSS': { files: withLightning() },
  'Lightning CSS, with the rules in an imported file': {
    files: withLightning({
      'src/app.css': '@import "./tokens.css"; @import "./part.css";',
      'src/part.css': CSS,
    }),
    rows: rowsAt('part.css', 1),
  },
  'Lightning CSS after Sass, with a partial behind an alias': {
    files: withLightning(
      {
        'src/main.js': "import './app.scss';",
        'src/app.scss': '@use "./tokens"; @use "~parts/part";',
        'src/parts/_part.scss': `$ink: green;\n${SCSS}`,
      },
      ", resolve: { alias: { '~parts': new URL('./src/PARTS'.toLowerCase(), import.meta.url).pathname } }",
    ),
    rows: rowsAt('_part.scss', 2),
  },
  'Tailwind 4': { files: withTailwind, rows: rowsAt('app.css', 3) },
  'Astro with PostCSS': astro('', postcssConfig(false)),
  'Astro with Lightning CSS': astro(LIGHTNING),
  'vite build with PostCSS': built(withPostcss),
  'vite build with Lightning CSS': built(withLightning()),
};
/** These only combine what other cases, or those of the PostCSS plugin, have. */
const COMBINATIONS = [
  'Vue with scoped Sass and global data',
  'Astro with PostCSS',
  'vite build with PostCSS',
];
const IN_FIREFOX = ['PostCSS', 'Lightning CSS', 'Tailwind 4'];

inEachBrowser(
  'the Vite plugin',
  (context) => {
    async function open(t, { files, serve = viteServer(), ...rest }) {
      const site = await startProject({ ...rest, serve, files: () => files });
      t.after(site.close);
      const page = await context.newPage();
      const media = await attach(page);
      await page.goto(site.url);
      await page.waitForSelector('#narrow');
      return { site, page, media };
    }

    for (const [name, project] of Object.entries(CASES)) {
      if (!FULL_MATRIX && COMBINATIONS.includes(name)) continue;
      if (context.name === 'firefox' && !IN_FIREFOX.includes(name)) continue;
      test(`${name}: all names are at their authored lines, and can be forced`, async (t) => {
        const opened = await open(t, project);
        await retry(async () => {
          const report = await opened.media.report();
          assert.deepEqual(rowsOf(report), project.rows ?? rowsAt('app.css', 2));
          assert.deepEqual(
            report.problems.filter(({ severity }) => severity !== 'info'),
            [],
          );
        });
        assert.deepEqual(await greenWhile(opened, { '--wide': true }), ['roomy', 'wide']);
        assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow', 'edge']);
        assert.doesNotMatch(opened.site.output(), /custom-media-devtools/);
      });
    }

    test('Lightning CSS keeps the declaration of a named rule that an equal plain one overrides', async (t) => {
      const app = `@import "./tokens.css"; @custom-media --same (--narrow);
      @media (--narrow) { .narrow { color: green; margin: var(--gap, 1px) } }
      @media (width < 30em) { .narrow { color: red } }`;
      const opened = await open(t, { files: withLightning({ 'src/app.css': app }) });
      await retry(async () => assert.deepEqual(await greenWhile(opened, { '--narrow': true }), ['narrow']));
    });

    test('under Lightning CSS, a remote import after a layer statement still comes before every rule', async (t) => {
      const headers = { 'access-control-allow-origin': '*' };
      context.cdn.serve({ '/font.css': { body: '.twin { color: green }', headers } });
      const app = `@layer base;\n@import url("${context.cdn.url('/font.css')}");\n@import "./tokens.css";\n${CSS}`;
      const opened = await open(t, { files: withLightning({ 'src/app.css': app }) });
      await retry(async () =>
        assert.deepEqual(await greenWhile(opened, { '--wide': true }), ['roomy', 'twin', 'wide']),
      );
    });

    test("Tailwind's production build has marks only on request, and its uses are then found by their meaning", async (t) => {
      const opened = await open(t, built(withTailwind));
      const { definitions } = await opened.media.report();
      assert.deepEqual(
        definitions.map(({ name, origin, location }) => `${name} ${origin} ${location.url}:${location.line}`),
        ['narrow', 'wide', 'roomy', 'edge', 'spare'].map(
          (name, index) => `--${name} build src/tokens.css:${index + 2}`,
        ),
      );
      assert.deepEqual(await greenWhile(opened, { '--wide': true }), ['roomy', 'wide']);
    });

    if (context.name === 'chrome')
      for (const [name, files] of Object.entries({
        withPostcss,
        withLightning: withLightning(),
        withTailwind,
      }))
        test(`a build ${name} is byte for byte that without the plugin, whatever NODE_ENV says`, async (t) => {
          const site = await startProject({ files: () => files, serve: viteServer() });
          t.after(site.close);
          const cssOfBuild = async () => {
            await site.run(vite('build'), { NODE_ENV: 'development' });
            const folder = join(site.folder, 'dist/assets');
            return readFile(
              join(
                folder,
                (await readdir(folder)).find((each) => each.endsWith('.css')),
              ),
              'utf8',
            );
          };
          const withPlugin = await cssOfBuild();
          await site.write('vite.config.js', files['vite.config.js'].replace('devtools()', ''));
          assert.match(withPlugin, /30em/);
          assert.equal(withPlugin, await cssOfBuild());
        });
  },
  { inFirefox: /^PostCSS:/ },
);
