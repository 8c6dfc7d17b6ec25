// What lint knows of a build, and what it says where it doesn't.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { suggest } from '../../src/report/nearest.ts';
import { folderWith } from '../support/command.js';
import { lintFolder } from '../support/lint.js';

const TOKENS = { 'tokens.css': '@custom-media --wide (width > 40em);' };
const USE = '@media (--wide) { p { top: 0 } }';
const COMPILED = { 'postcss.config.cjs': "module.exports = { plugins: { 'postcss-custom-media': {} } };" };
const depending = (devDependencies, more) => ({
  'package.json': JSON.stringify({ devDependencies, ...more }),
});
const importing = (count) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`good${index}.css`, `@import "./tokens.css"; ${USE}`]),
  );

const lint = (t, files, options) => lintFolder(folderWith(t, { ...TOKENS, 'a.css': USE, ...files }), options);
const rowsOf = async (...args) => (await lint(...args)).rows;

test('a sheet that lacks a definition is an error only where the compiler surely gets it alone', async (t) => {
  const cli = (script) => depending({ 'postcss-cli': '11' }, { scripts: { css: script } });
  for (const [files, isSure] of [
    [depending({ vite: '8' }), true],
    [cli('postcss *.css -d dist'), true],
    [cli('cat *.css | postcss > all.css'), false],
    [depending({ 'postcss-cli': '11' }), false],
    [depending({ gulp: '5', vite: '8' }), false],
    [depending({}), false],
  ]) {
    const { rows, unchecked } = await lint(t, { ...COMPILED, ...files });
    assert.deepEqual(rows, isSure ? ['a.css:1 out-of-scope --wide'] : [], files['package.json']);
    assert.equal(/whether the compiler sees.*run lint on the build's output/.test(unchecked), !isSure);
  }
});

test('a forgotten import is reported with the numbers, also for one file, and only against a habit', async (t) => {
  const files = { ...COMPILED, ...depending({ gulp: '5' }) };
  for (const targets of [[], ['a.css']]) {
    const { rows, problems } = await lint(t, { ...files, ...importing(4) }, { targets });
    assert.deepEqual(rows, ['a.css:1 missing-import --wide']);
    assert.match(
      problems[0].message,
      /Of the 5 sheets .* 4 get it by an import\. Add @import "\.\/tokens\.css";$/,
    );
  }
  assert.deepEqual(await rowsOf(t, { ...files, ...importing(1) }), []);
  assert.deepEqual(await rowsOf(t, { ...files, ...importing(3), 'b.css': USE, 'c.css': USE }), []);
});

test('beside an entry that imports all the others, a sheet is reported only if something loads it', async (t) => {
  const parts = ['one', 'two', 'three', 'four'];
  const files = {
    ...COMPILED,
    ...depending({ gulp: '5' }),
    ...Object.fromEntries(parts.map((name) => [`${name}.css`, USE])),
    'main.css': ['tokens', ...parts].map((name) => `@import "./${name}.css";`).join(''),
  };
  assert.deepEqual(await rowsOf(t, files), []);
  for (const loader of [
    { 'index.html': '<link rel="stylesheet" href="a.css">' },
    { 'admin.css': '@import "./a.css";' },
  ])
    assert.deepEqual(await rowsOf(t, { ...files, ...loader }), ['a.css:1 missing-import --wide']);
});

const PARTS = { 'b.css': USE, 'c.css': USE };
const entryOf = (...names) => names.map((name) => `@import "./${name}.css";`).join('\n');

test('an entry that lacks the definitions is reported, though another entry gives them to the same sheets', async (t) => {
  for (const tool of [{ vite: '8' }, { gulp: '5' }]) {
    const files = {
      ...COMPILED,
      ...depending(tool),
      ...PARTS,
      'main.css': entryOf('tokens', 'a', 'b', 'c'),
      'admin.css': entryOf('a', 'b'),
    };
    assert.deepEqual(await rowsOf(t, files), [], 'nothing loads admin.css');
    files['admin.js'] = 'import "./admin.css";';
    const { rows, problems } = await lint(t, files);
    assert.deepEqual(rows, ['admin.css:1 missing-import --wide']);
    assert.match(
      problems[0].message,
      /so 2 rules in the sheets that it imports .* Add @import "\.\/tokens\.css";$/,
    );
    assert.deepEqual(await rowsOf(t, files, { targets: ['admin.css'] }), rows);
    assert.deepEqual(await rowsOf(t, { ...files, 'admin.css': entryOf('tokens', 'a', 'b') }), []);
  }
});

test('the one entry of an unknown build is reported if nothing names the file with the definitions', async (t) => {
  const files = { ...COMPILED, ...depending({ gulp: '5' }), ...PARTS, 'main.css': entryOf('a', 'b', 'c') };
  for (const targets of [[], ['main.css']])
    assert.deepEqual(await rowsOf(t, files, { targets }), ['main.css:1 missing-import --wide']);
  for (const joiner of [
    { 'gulpfile.js': "src(['tokens.css', 'main.css']).pipe(concat('all.css'));" },
    depending({ gulp: '5' }, { scripts: { css: 'cat tokens.css main.css > all.css' } }),
  ])
    assert.deepEqual(await rowsOf(t, { ...files, ...joiner }), []);
});

test("a bundler's plugin may hide Lightning CSS, but the bundler's own copy compiles no names", async (t) => {
  const installed = (name, dependencies) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, dependencies }),
  });
  const files = {
    ...depending({ vite: '8', vitest: '3', 'vite-plugin-kit': '1' }),
    'package-lock.json': '{}',
    ...installed('vite', { lightningcss: '1' }),
    ...installed('vitest', { vite: '8' }),
    ...installed('vite-plugin-kit', { kit: '1' }),
  };
  assert.deepEqual(await rowsOf(t, { ...files, ...installed('kit', {}) }), ['a.css:1 uncompiled --wide']);
  const { rows, unchecked } = await lint(t, { ...files, ...installed('kit', { lightningcss: '1' }) });
  assert.deepEqual(rows, []);
  assert.match(`${unchecked}`, /whether the build compiles each name/);
});

test("the build's output is checked for names, whatever the sources define", async (t) => {
  const files = {
    ...COMPILED,
    ...depending({}),
    '.git/HEAD': '',
    '.gitignore': 'www',
    'dist/a.css': USE,
    'www/a.css': USE,
  };
  for (const folder of ['dist', 'www'])
    assert.deepEqual(await rowsOf(t, files, { targets: [folder] }), [`${folder}/a.css:1 uncompiled --wide`]);
});

test('a project is called uncompiled only if nothing could hide a compiler', async (t) => {
  const locks = {
    'package-lock.json': '"node_modules/postcss-custom-media": {\n      "version": "10.0.3",',
    'yarn.lock': '\npostcss-custom-media@^10.0.0:\n  version "10.0.3"',
    'pnpm-lock.yaml': '\n  postcss-custom-media@10.0.3:\n    resolution: {}',
  };
  const vite = depending({ vite: '8' });
  assert.deepEqual(await rowsOf(t, vite), ['a.css:1 uncompiled --wide']);
  for (const files of [
    ...Object.entries(locks).map(([name, text]) => ({ ...vite, [name]: text })),
    depending({ vite: '8', 'vite-plugin-lightningcss': '1' }),
    depending({ vite: '8' }, { exports: './a.css' }),
    depending({ 'some-toolkit': '1' }),
    { ...vite, 'postcss.config.cjs': "module.exports = require('shared-setup');" },
    { ...vite, 'vite.config.js': 'export default { css: { postcss: { plugins: load() } } };' },
  ])
    assert.deepEqual(await rowsOf(t, files), [], JSON.stringify(files));
});

test('the Lightning CSS of Rsbuild and of Tailwind is a compiler', async (t) => {
  const rsbuild = 'export default { tools: { lightningcssLoader: { drafts: { customMedia: true } } } };';
  const ownAndImported = { 'a.css': `@custom-media --own print; @media (--own) {}`, ...importing(1) };
  assert.deepEqual(await rowsOf(t, { ...ownAndImported, 'rsbuild.config.js': rsbuild }), [
    'good0.css:1 out-of-scope --wide',
  ]);
  const { rows, unchecked } = await lint(t, {
    ...ownAndImported,
    ...depending({ vite: '8', '@tailwindcss/vite': '4' }),
  });
  assert.deepEqual(rows, []);
  assert.match(`${unchecked}`, /only for production/);
});

test("Tailwind's own sheet gets its imports and no global data, as in its production build", async (t) => {
  const plugins = "'@csstools/postcss-global-data': { files: ['tokens.css'] }, 'postcss-custom-media': {}";
  const project = (more = '') => ({
    ...depending({ next: '16', '@tailwindcss/postcss': '4' }),
    'postcss.config.cjs': `module.exports = { plugins: { '@tailwindcss/postcss': { ${more} }, ${plugins} } };`,
    'globals.css': `@import "tailwindcss"; ${USE}`,
    'cured.css': `@import "tailwindcss"; @import "./tokens.css"; ${USE}`,
  });
  const { rows, problems } = await lint(t, project());
  assert.deepEqual(rows, ['globals.css:1 out-of-scope --wide']);
  assert.match(problems[0].message, /production build fails\. Add @import "\.\/tokens\.css";/);
  assert.deepEqual(await rowsOf(t, project('optimize: false')), []);
});

test('after swapped letters the suggestion is the name that was meant, and a tie names both', () => {
  const names = ['sm', 'md', 'lg', 'xl', '2xl', '3xl'].flatMap((size) => [`--up-${size}`, `--to-${size}`]);
  for (const name of names) {
    for (let at = 2; at < name.length - 1; at++) {
      const swapped = name.slice(0, at) + name[at + 1] + name[at] + name.slice(at + 2);
      assert.equal(suggest(swapped, names), ` Did you mean ${name}?`, swapped);
    }
  }
  assert.equal(suggest('--up-4xl', names.slice(8)), ' Did you mean --up-2xl or --up-3xl?');
});
