import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import customMedia from 'postcss-custom-media';
import { build, createServer } from 'vite';
import devtools from '../../dist/vite.js';
import { marksDataIn, marksIn } from '../../src/origins/marks/format.ts';
import { folderWith, fromRoot, run } from '../support/command.js';

const TOKENS = '@custom-media --narrow (width < 30em);';
const USE = '@media (--narrow) { p { top: 0 } }';
const FILES = {
  'package.json': '{}',
  'index.html': '<link rel="stylesheet" href="/a.css">',
  'a.css': TOKENS + USE,
};
const lightning = () => ({ transformer: 'lightningcss', lightningcss: { drafts: { customMedia: true } } });

const configOf = (root, more) => ({
  root,
  configFile: false,
  logLevel: 'silent',
  plugins: [devtools()],
  ...more,
});

async function serve(t, config) {
  const server = await createServer({ ...config, server: { middlewareMode: true, ws: false, watch: null } });
  t.after(() => server.close());
  return { server, css: async () => (await server.transformRequest('/a.css?direct')).code };
}

async function built(config) {
  const { output } = await build({ ...config, build: { write: false } });
  return `${output.find(({ fileName }) => fileName.endsWith('.css')).source}`;
}

for (const [name, css] of Object.entries({
  PostCSS: { postcss: { plugins: [customMedia()] } },
  'Lightning CSS': lightning(),
})) {
  test(`with ${name}, a build and a dev server can share their config, which stays as it was`, async (t) => {
    const config = configOf(folderWith(t, FILES), { css });
    const outline = () => [Object.keys(css), css.lightningcss?.visitor, css.postcss?.plugins.length];
    const before = outline();
    const dev = await serve(t, config);
    assert.doesNotMatch(await built(config), /cmd-|--narrow/);
    assert.match(await dev.css(), /cmd-/);
    assert.deepEqual(outline(), before);
  });
}

test('a restart takes the PostCSS config as it is now, and a preprocessor may have no options', async (t) => {
  const plugins = (list) => JSON.stringify({ plugins: list });
  const root = folderWith(t, { ...FILES, '.postcssrc.json': plugins({}) });
  const dev = await serve(t, configOf(root, { css: { preprocessorOptions: { scss: undefined } } }));
  assert.match(await dev.css(), /@media \(--narrow\)/);
  writeFileSync(
    join(root, '.postcssrc.json'),
    plugins({ [fromRoot('node_modules/postcss-custom-media/dist/index.mjs')]: {} }),
  );
  await dev.server.restart();
  assert.match(await dev.css(), /@media \(width < 30em\)/);
});

test('a build whose .env file sets NODE_ENV has the bytes that it has without the plugin', async (t) => {
  const root = folderWith(t, {
    ...FILES,
    '.env.staging': 'NODE_ENV=development',
    'postcss.config.cjs': `const { NODE_ENV } = process.env;
      module.exports = { plugins: [(root) => { root.append('a { --env: ' + NODE_ENV + ' }') }] };`,
  });
  const script = `import { build } from '${import.meta.resolve('vite')}';
    import devtools from '${import.meta.resolve('../../dist/vite.js')}';
    const { output } = await build({ mode: 'staging', logLevel: 'silent', plugins: [devtools()], build: { write: false } });
    console.log(output.map(({ source }) => source).join());`;
  const { stdout } = await run(process.execPath, ['--input-type=module', '-e', script], {
    cwd: root,
    env: { NODE_ENV: undefined },
  });
  assert.match(stdout, /--env: ?development/);
});

for (const [name, files] of Object.entries({
  'a later import holds a remote one': {
    'a.css': `@import "./tokens.css"; @import "./fonts.css"; ${USE}`,
    'fonts.css': '@import url("https://fonts.example/a.css") layer(fonts) screen;',
  },
  'a namespace follows the tokens': {
    'a.css': `@import "./tokens.css"; @namespace svg url(http://www.w3.org/2000/svg); ${USE}`,
  },
})) {
  test(`under Lightning CSS a sheet has its marks where ${name}, and is otherwise the same`, async (t) => {
    const root = folderWith(t, { ...FILES, 'tokens.css': TOKENS, ...files });
    const marked = await (await serve(t, configOf(root, { css: lightning() }))).css();
    const plain = await (await serve(t, configOf(root, { css: lightning(), plugins: [] }))).css();
    assert.equal(marksDataIn(marked).length, 1);
    assert.equal(marksIn(/@media (\(.*?) \{/.exec(marked)[1]).length, 1);
    assert.equal(marked.split('@media')[0].trim(), plain.split('@media')[0].trim());
  });
}
