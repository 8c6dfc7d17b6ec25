import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DISK } from '../../src/project/hosts/disk.ts';
import { readTokenFiles } from '../../src/project/token-files.ts';
import { folderWith } from '../support/command.js';
import { lintFolder } from '../support/lint.js';

const TOKENS = '@custom-media --wide (width > 40em);';
const use = (name = '--wide') => `@media (${name}) { p { top: 0 } }`;
const COMPILED = "module.exports = { plugins: { 'postcss-custom-media': {} } };";
const GLOBAL =
  "{ '@csstools/postcss-global-data': { files: ['src/tokens.css'] }, 'postcss-custom-media': {} }";
const manifest = (fields) => JSON.stringify(fields);

const lint = (t, files, options) => lintFolder(folderWith(t, { 'package.json': '{}', ...files }), options);
const rowsOf = async (t, files, options) => (await lint(t, files, options)).rows;

const CONFIGS = {
  '.postcssrc':
    'plugins:\n  "@csstools/postcss-global-data":\n    files: [src/tokens.css]\n  postcss-custom-media: {}',
  '.postcssrc.json': JSON.stringify({
    plugins: [['@csstools/postcss-global-data', { files: ['./src/tokens.css'] }], 'postcss-preset-env'],
  }),
  'package.json': manifest({
    postcss: {
      plugins: { '@csstools/postcss-global-data': { files: ['src/tokens.css'] }, 'postcss-preset-env': true },
    },
  }),
  'postcss.config.cjs': `const { join } = require('node:path');
    const inSrc = (name) => join(__dirname, 'src', \`\${name}.css\`);
    module.exports = ({ env }) => {
      const plugins = [require('@csstools/postcss-global-data')({ files: ['tokens'].map(inSrc) })];
      if (env !== 'test') plugins.push(require('postcss-custom-media'));
      return { plugins: [...plugins, env === 'production' && require('cssnano')].filter(Boolean) };
    };`,
  'postcss.config.ts': `import type { Config } from 'postcss-load-config';\nconst config = { plugins: ${GLOBAL} } satisfies Config;\nexport default config;`,
  'vite.config.mts': `import { fileURLToPath, URL } from 'node:url';
    import data from '@csstools/postcss-global-data'; import media from 'postcss-custom-media'; import { defineConfig } from 'vite';
    const files = [fileURLToPath(new URL('./src/tokens.css', import.meta.url))];
    export default defineConfig(async ({ mode }) => ({ css: { postcss: { plugins: [data({ files }), media()] } } }));`,
  'nuxt.config.ts': `export default defineNuxtConfig({ postcss: { plugins: ${GLOBAL} } });`,
  'webpack.config.js': `module.exports = { module: { rules: [{ use: [{ loader: 'postcss-loader', options: { postcssOptions: { plugins: ${GLOBAL} } } }] }] } };`,
};

for (const [name, text] of Object.entries(CONFIGS)) {
  test(`${name} tells the compiler and its global data`, async (t) => {
    const { rows, builds } = await lint(t, {
      [name]: text,
      'src/tokens.css': TOKENS,
      'src/own.css': '@custom-media --own print;',
      'src/a.css': `${use()}\n${use('--own')}`,
    });
    assert.deepEqual(rows, ['src/a.css:2 out-of-scope --own']);
    assert.match(builds[0], /^postcss-(?:custom-media|preset-env).*, with global data from src\/tokens\.css/);
  });
}

test('names from an imported module count, also where their queries are computed', async (t) => {
  const { rows, definitions, placeOf } = await lint(t, {
    'postcss.config.mjs': `import { media } from './theme';
      export default { plugins: { 'postcss-preset-env': { importFrom: [{ customMedia: { ...media, '--late': compute() } }] } } };`,
    'theme/index.ts': `const sizes: Record<string, number> = { s: 400, l: 800 };
      export const media = Object.fromEntries(Object.entries(sizes).map(([key, px]) => [\`--\${key}\`, \`(min-width: \${px / 16}em)\`]));`,
    'a.css': ['--s', '--l', '--late', '--nowhere'].map(use).join('\n'),
  });
  assert.deepEqual(rows, ['a.css:4 undefined --nowhere']);
  assert.deepEqual(
    definitions.map(({ name, query }) => `${name} ${query}`),
    ['--s (min-width: 25em)', '--l (min-width: 50em)', '--late '],
  );
  assert.equal(placeOf(definitions[2].location), 'postcss.config.mjs:2');
});

test('definitions that cannot be known excuse a name, but not a slip, and are counted', async (t) => {
  const { rows, unchecked } = await lint(t, {
    'postcss.config.js': "module.exports = { plugins: { 'postcss-custom-media': { importFrom: load() } } };",
    'a.css': `${TOKENS} ${use()}\n${use('--phone')}\n${use('--wde')}`,
  });
  assert.deepEqual(rows, ['a.css:3 undefined --wde', 'postcss.config.js:1 unreadable-sheet --phone']);
  assert.match(unchecked.join(), /^1 name that may come from/);
});

test('a config that cannot be parsed, or that never ends, costs one warning', async (t) => {
  for (const text of [
    'module.exports = { plugins: [ ;',
    'const f = (a) => f([...a, ...a]); module.exports = f([1]);',
  ]) {
    const rows = await rowsOf(t, { 'postcss.config.js': text, 'tokens.css': TOKENS, 'a.css': use() });
    assert.deepEqual(rows, ['postcss.config.js:1 unreadable-sheet']);
  }
});

test('where a config would not work, the cure says how to mend it', async (t) => {
  const files = { 'src/tokens.css': TOKENS, 'a.css': use() };
  const late = await lint(t, {
    ...files,
    'postcss.config.js':
      "module.exports = { plugins: { 'postcss-custom-media': {}, '@csstools/postcss-global-data': { files: ['src/tokens.css'] } } };",
  });
  assert.match(late.problems[0].message, /Move @csstools\/postcss-global-data before postcss-custom-media/);
  const removed = await lint(t, {
    ...files,
    'package.json': manifest({ devDependencies: { 'postcss-custom-media': '^11.0.0' } }),
    'postcss.config.js':
      "module.exports = { plugins: { 'postcss-custom-media': { importFrom: 'src/tokens.css' } } };",
  });
  assert.match(removed.problems[0].message, /postcss-custom-media 11 has no importFrom/);
});

test('Lightning CSS takes definitions from the top level alone, and no global data is advised', async (t) => {
  const { rows, problems } = await lint(t, {
    'vite.config.js':
      "export default { css: { transformer: 'lightningcss', lightningcss: { drafts: { customMedia: true } } } };",
    'tokens.css': `${TOKENS}\n@layer a { @custom-media --layered print; }`,
    'a.css': use(),
  });
  assert.deepEqual(rows, ['a.css:1 out-of-scope --wide', 'tokens.css:2 misplaced --layered']);
  assert.match(problems[0].message, /Add @import "\.\/tokens\.css"; to this file\.$/);
});

test("aliases and load paths come from each tool's config, and from the framework", async (t) => {
  for (const [specifier, files] of [
    [
      '@s/tokens',
      {
        'vite.config.js': "export default { resolve: { alias: [{ find: '@s', replacement: '/src/lib' }] } };",
      },
    ],
    ['$lib/tokens', { 'package.json': manifest({ devDependencies: { '@sveltejs/kit': '2' } }) }],
    ['~/lib/tokens', { 'nuxt.config.js': "export default { srcDir: 'src' };" }],
    ['tokens', { 'next.config.js': "module.exports = { sassOptions: { loadPaths: ['src/lib'] } };" }],
    [
      'lib/tokens',
      {
        'jsconfig.json': '{ "extends": "./base" }',
        'base.json': '{ "compilerOptions": { "baseUrl": "src", }, }',
      },
    ],
    ['#tokens', { 'package.json': manifest({ imports: { '#tokens': './src/lib/_tokens.scss' } }) }],
  ]) {
    const all = {
      ...files,
      'postcss.config.js': COMPILED,
      'src/lib/_tokens.scss': TOKENS,
      'a.scss': `@use "${specifier}";\n${use()} ${use('--gone')}`,
    };
    assert.deepEqual(await rowsOf(t, all, { scope: 'file' }), ['a.scss:2 undefined --gone'], specifier);
  }
});

test("Sass's additionalData reaches Sass files, and a mixin is compiled where it is used", async (t) => {
  const rows = await rowsOf(t, {
    'vite.config.js':
      'export default { css: { preprocessorOptions: { scss: { additionalData: `@use "/src/tokens";` } } } };',
    'postcss.config.js': COMPILED,
    'src/_tokens.scss': TOKENS,
    'src/a.scss': use(),
    'src/b.css': use(),
    'src/mixins.css': `@define-mixin wide { ${use()} }`,
  });
  assert.deepEqual(rows, ['src/b.css:1 out-of-scope --wide']);
});

const MONOREPO = {
  'package.json': manifest({ workspaces: ['*'] }),
  'shop/package.json': manifest({ name: 'shop', dependencies: { ui: '*' } }),
  'shop/postcss.config.js': `module.exports = { plugins: ${GLOBAL} };`,
  'shop/src/tokens.css': TOKENS,
  'ui/package.json': manifest({ name: 'ui' }),
  'ui/button.css': use(),
  'blog/package.json': manifest({ name: 'blog' }),
  'blog/a.css': `@custom-media --own print; ${use('--own')}\n${use()}`,
  'docs/package.json': manifest({ name: 'docs' }),
  'docs/a.css': `@custom-media --own screen; ${use('--own')}`,
};

test('each package of a monorepo is a project, and one without a compiler gets that of its users', async (t) => {
  const folder = folderWith(t, MONOREPO);
  const { rows, problems } = await lintFolder(folder);
  assert.deepEqual(rows, ['blog/a.css:2 undefined --wide']);
  assert.match(problems[0].message, /shop\/src\/tokens\.css:1, which belongs to another project/);
  assert.deepEqual((await lintFolder(folder, { targets: ['ui/button.css'] })).rows, []);
  assert.deepEqual((await lintFolder(folder, { scope: 'project' })).rows, ['blog/a.css:1 overridden --own']);
});

test('an inner package with no build of its own is a part of the project around it', async (t) => {
  const rowsWith = async (fields) => {
    const folder = folderWith(t, {
      'package.json': '{ "devDependencies": { "webpack": "5" } }',
      'postcss.config.js': `module.exports = { plugins: { '@csstools/postcss-global-data': { files: ['tokens.css'] }, 'postcss-custom-media': {} } }`,
      'tokens.css': TOKENS,
      'app/package.json': JSON.stringify({ name: 'app', productName: 'App', main: 'main.js', ...fields }),
      'app/a.css': `${use()}\n${use('--gone')}`,
    });
    return (await lintFolder(folder, { targets: ['app'] })).rows;
  };
  assert.deepEqual(await rowsWith({ dependencies: { sqlite3: '5' } }), ['app/a.css:2 undefined --gone']);
  for (const own of [{ dependencies: { vite: '6' } }, { scripts: { build: 'vite build' } }])
    assert.equal((await rowsWith(own))[0], 'app/a.css:1 undefined --wide');
});

test('one file is judged within its project, and other files are not reported', async (t) => {
  const folder = folderWith(t, {
    'package.json': '{}',
    'postcss.config.js': COMPILED,
    'main.css': '@import "tokens.css"; @import "parts/index.css";',
    'tokens.css': `${TOKENS} @custom-media --loop (--loop); @custom-media --idle print;`,
    'parts/index.css': '@import "card.css";',
    'parts/card.css': `${use()}\n${use('--wid')}\n${use('--loop')}`,
    'other.css': use('--gone'),
  });
  const { rows, problems } = await lintFolder(folder, { targets: ['parts/card.css'] });
  assert.deepEqual(rows, ['parts/card.css:2 undefined --wid', 'parts/card.css:3 cycle --loop']);
  assert.match(problems[0].message, /Did you mean --wide\?/);
  assert.deepEqual((await lintFolder(folder, { targets: ['tokens.css'] })).rows, [
    'tokens.css:1 cycle --loop',
    'tokens.css:1 unused --idle',
  ]);
});

test('nothing is reported in node_modules, and a package goes by its name', async (t) => {
  const { rows, problems } = await lint(t, {
    'package.json': manifest({ devDependencies: { vite: '8' } }),
    'postcss.config.js': COMPILED,
    'node_modules/ui/package.json': manifest({ exports: { './media': './dist/all.css' } }),
    'node_modules/ui/dist/all.css': `@import "gone"; ${TOKENS} @custom-media bad; ${use('--theirs')}`,
    'a.css': `@import "ui/media"; ${use()}`,
    'b.css': use(),
  });
  assert.deepEqual(rows, ['b.css:1 out-of-scope --wide']);
  assert.match(problems[0].message, /at ui\/dist\/all\.css:1.*Add @import "ui\/media";/);
});

test('scripts use names in templates and matchMedia, and define them with CSS.customMedia', async (t) => {
  const rows = await rowsOf(t, {
    'postcss.config.js': COMPILED,
    'tokens.css': `${TOKENS} @custom-media --hook print; @custom-media --nested print;`,
    'a.css': `${use('--member')} ${use('--items > 2')}`,
    'a.ts': `const QUERY = '(--wide)'; window.matchMedia(QUERY); useMedia('(--hook)');
      CSS.customMedia.set('--member', <boolean>user); CSS.customMedia.set('--items', 3);
      matchMedia('(--oops)');`,
    'b.jsx': `styled.p.attrs({})\`\${mixin}
      @media (min-width: \${({ theme }) => theme.md}px) and (--oops) { \${(p) => p.on && css\`
        @media (--nested), (--oops) { top: 0 }\`} }\`;`,
    'c.vue': `<script setup lang="ts">\nmatchMedia('(--oops)')\n</script>`,
    'd.js': 'const note = `@media (--text)`; let count = 2; f(--count);',
    'e.js': 'css`@media (--wide) {` + (',
  });
  assert.deepEqual(rows, [
    'a.ts:3 undefined --oops',
    'b.jsx:2 undefined --oops',
    'b.jsx:3 undefined --oops',
    'c.vue:2 undefined --oops',
    'e.js:1 unreadable-sheet',
  ]);
});

test('no expression in a template hides a style, or makes one up', async (t) => {
  const templates = [
    '{a <b ? "<!--" : "<script>"}',
    "<p title={a > b ? `}` : '\"'} {...rest}>{#if a<b}x{/if}</p>",
    "{items.map((item) => <li>it's {item}</li>)}",
    '{text.replace(/[{"]/, "")} <textarea>',
    '<template>{{ a <b }} <input :a="b > c" @d="e = \'<style>\'"></template>',
    `{@html '<style>${use('--quoted')}</style>'}`,
  ];
  for (const extension of ['svelte', 'astro', 'vue']) {
    const files = Object.fromEntries(
      templates.map((text, index) => [`${index}.${extension}`, `${text}\n<style>${use('--oops')}</style>`]),
    );
    assert.deepEqual(
      await rowsOf(t, files),
      Object.keys(files).map((name) => `${name}:2 undefined --oops`),
    );
  }
});

test("Stylus's variables raise no alarm", async (t) => {
  const text = `@require "tokens"\n.a\n  @media phone, screen and (min-width: tablet) and (--wide)\n    top 0\n  @media ({name}: 1px) and (--oops)\n    top 0`;
  assert.deepEqual(await rowsOf(t, { 'tokens.styl': TOKENS, 'a.styl': text }), ['a.styl:5 undefined --oops']);
});

test('a character that cannot be seen is named', async (t) => {
  for (const [text, name] of [
    [`${TOKENS} @media (--wide\u200b) {}`, 'zero-width space'],
    [`@custom-media --wide\u200b print; ${use()}`, 'zero-width space'],
    [`${TOKENS} @media\u00a0(--wide) {}`, 'no-break space'],
    ['@custom-media\u00a0--wide print;', 'no-break space'],
    ['@media (min-width:\u00a040em) {}', 'no-break space'],
    ['@media screen\u3000and (color) {}', 'ideographic space'],
  ]) {
    const { problems } = await lint(t, { 'a.css': text });
    assert.match(problems.find(({ severity }) => severity !== 'info').message, new RegExp(name), text);
  }
});

test('in Shift_JIS, a second byte of 0x5C is no backslash', async (t) => {
  const text = `p::after { content: "\x95\x5c" } ${use('--oops')}`;
  for (const head of ['', '@charset "Shift_JIS";'])
    assert.deepEqual(await rowsOf(t, { 'a.css': Buffer.from(head + text, 'latin1') }), [
      'a.css:1 undefined --oops',
    ]);
});

test('a rule that no state can reach is reported, and one that is switched off is not', async (t) => {
  const rows = await rowsOf(t, {
    'a.css': `@custom-media --narrow (width < 10em); @custom-media --off false; @custom-media --none (20em < width < 10em);
      @media (--narrow) and (width > 20em) { @media print {} }
      @media print { p { @media screen {} } }
      @media screne {}
      @media not all {} @media (--off) and (color) {} @media tv and (color) {} @media (--none) {}
      @media not all and (min-resolution: .001dpcm) {} @media (width < 100px) and (width > 10em) {}`,
  });
  assert.deepEqual(rows, [
    'a.css:1 never-matches --none',
    'a.css:2 never-matches --narrow',
    'a.css:3 never-matches',
    'a.css:4 never-matches',
  ]);
});

test('the cure for a gap or an overlap closes it', async (t) => {
  for (const phone of ['(max-width: 767px)', '(max-width: 48em)']) {
    const sheet = (query) => ({
      'a.css': `@custom-media --phone ${query}; @custom-media --desk (min-width: 768px); ${use('--phone')} ${use('--desk')}`,
    });
    const [{ message }] = (await lint(t, sheet(phone))).problems;
    assert.deepEqual(await rowsOf(t, sheet(/with (\(.*\))\.$/.exec(message)[1])), []);
  }
});

test('a page gets a token file in JSON, or by the name of its package, as CSS on the same lines', (t) => {
  const folder = folderWith(t, {
    'media.json': '{\n  "customMedia": {\n    "--wide": "(width > 40em)"\n  }\n}',
    'node_modules/ui/package.json': manifest({ exports: { './media': './index.css' } }),
    'node_modules/ui/index.css': '@import "./parts.css";',
    'node_modules/ui/parts.css': TOKENS,
  });
  assert.deepEqual(readTokenFiles(DISK, 'media.json', folder), [
    { url: 'media.json', text: `\n\n    ${TOKENS}` },
  ]);
  assert.deepEqual(readTokenFiles(DISK, 'ui/media', folder), [
    { url: 'node_modules/ui/parts.css', text: TOKENS },
  ]);
});

test('a compiler that is installed decides where definitions count, also with no config in sight', async (t) => {
  const rowsWith = (version) =>
    rowsOf(t, {
      'package.json': manifest({ devDependencies: { 'postcss-custom-media': version } }),
      '.storybook/webpack.config.js': 'module.exports = {};',
      'a.css': `:root { ${TOKENS} }\n${use()}`,
    });
  assert.deepEqual([await rowsWith('^6.0.0'), await rowsWith('^12.0.0')], [[], []]);
  assert.match(`${await rowsWith('^8.0.0')}`, /misplaced/);
});

test('one file is not told of the unused names of what it imports, and a token file of those that no file uses', async (t) => {
  const files = {
    'package.json': manifest({}),
    'tokens.css': `${TOKENS} @custom-media --other (color); @custom-media --idle (grid);`,
    'a.css': `@import "./tokens.css"; ${use()}`,
    'b.css': '/* (--other) */',
    'c.css': use('--other'),
  };
  assert.deepEqual(await rowsOf(t, files, { targets: ['a.css'] }), []);
  assert.deepEqual(await rowsOf(t, files, { targets: ['tokens.css'] }), ['tokens.css:1 unused --idle']);
});

test('a package.json that cannot be parsed costs one warning', async (t) => {
  assert.deepEqual(await rowsOf(t, { 'package.json': '{ "name": ', 'a.css': `${TOKENS} ${use()}` }), [
    'package.json:1 unreadable-sheet',
  ]);
});

test("import.meta.resolve names a package's file, and text that is put before PostCSS reaches plain styles", async (t) => {
  const files = {
    'package.json': manifest({}),
    'node_modules/ui/package.json': manifest({ exports: { './tokens.css': './dist/t.css' } }),
    'node_modules/ui/dist/t.css': TOKENS,
    'A.svelte': `<style>${use()} ${use('--gone')}</style>`,
  };
  for (const config of [
    {
      'postcss.config.js': `import { fileURLToPath } from 'node:url';
      const files = [fileURLToPath(import.meta.resolve('ui/tokens.css'))];
      export default { plugins: { '@csstools/postcss-global-data': { files }, 'postcss-custom-media': {} } };`,
    },
    {
      'svelte.config.js': `import preprocess from 'svelte-preprocess';
      const plugins = [require('postcss-import'), require('postcss-custom-media')];
      export default { preprocess: preprocess({ postcss: { prependData: '@import "ui/tokens.css";', plugins } }) };`,
    },
  ])
    assert.deepEqual(await rowsOf(t, { ...files, ...config }), ['A.svelte:1 undefined --gone']);
});
