import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import globalData from '@csstools/postcss-global-data';
import postcss from 'postcss';
import customMedia from 'postcss-custom-media';
import { compile as compileSass, compileString } from 'sass';
import plugin from '../../dist/postcss.js';
import { marksDataIn } from '../../src/origins/marks/format.ts';

const TOKENS = '@custom-media --narrow (width < 30em);\n@custom-media --wide not (--narrow);\n';
const USE = '@media (--narrow) { p { top: 0 } }';

function projectWith(t, files) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'custom-media-plugin-')));
  t.after(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries({ 'package.json': '{}', ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return (name = '') => join(folder, name);
}

const run = (css, from, plugins = [plugin({ marks: true }), customMedia()], more = {}) =>
  postcss(plugins).process(css, { from, ...more });

/** Each definition and use in the marks, with its file and line. */
function placesIn({ css }) {
  const { files, definitions, uses } = JSON.parse(Buffer.from(marksDataIn(css)[0].encoded, 'base64'));
  return [...definitions, ...uses].map((each) => `${each[0]} ${files[each.at(-5)]}:${each.at(-4)}`);
}

const warningsOf = (result) => result.warnings().filter((each) => each.plugin === 'custom-media-devtools');

test('require and import give the same plugin', () => {
  assert.equal(createRequire(import.meta.url)('custom-media-devtools/postcss'), plugin);
  assert.equal(plugin.postcss, true);
});

test('outside development the output is that of the compiler alone, unless marks are asked for', async (t) => {
  const { env } = process;
  t.after(() => Object.assign(process, { env }));
  const bare = (await run(TOKENS + USE, 'a.css', [customMedia()])).css;
  const isMarked = async (variables, options) => {
    process.env = variables;
    return (await run(TOKENS + USE, 'a.css', [plugin(options), customMedia()])).css !== bare;
  };
  const warn = t.mock.method(console, 'warn', () => {});
  assert.equal(await isMarked({ NODE_ENV: 'development' }), true);
  assert.equal(await isMarked({ NODE_ENV: 'production', npm_lifecycle_event: 'dev' }), false);
  assert.equal(warn.mock.callCount(), 0);
  assert.equal(await isMarked({}), false);
  assert.equal(await isMarked({ NODE_ENV: 'staging', npm_lifecycle_event: 'build' }), false);
  assert.equal(warn.mock.callCount(), 1);
  assert.match(warn.mock.calls[0].arguments[0], /^[^\n]*marks are off.*CUSTOM_MEDIA_DEVTOOLS=1[^\n]*$/);
  assert.equal(await isMarked({ NODE_ENV: 'production' }), false);
  assert.equal(await isMarked({ NODE_ENV: 'production', CUSTOM_MEDIA_DEVTOOLS: '1' }), true);
  assert.equal(await isMarked({ NODE_ENV: 'production' }, { marks: true }), true);
  assert.equal(await isMarked({ NODE_ENV: 'development', CUSTOM_MEDIA_DEVTOOLS: '0' }), false);
  assert.equal(await isMarked({ NODE_ENV: 'development' }, { marks: false }), false);
});

test('a file with no custom media is left as it is', async () => {
  const css = '@media (width < 30em) { p { --a: 1 } }';
  assert.equal((await run(css, 'a.css')).css, css);
});

test('a later plugin may put a new root in the place of the old, as some minifiers do', async (t) => {
  const css = `${TOKENS}${USE}\n@media (--nowhere) { p { left: 0 } }`;
  const from = projectWith(t, { 'a.css': css })('a.css');
  const replacements = [(root) => postcss.parse(root.toString(), { from }), (root) => root.clone()];
  for (const replace of replacements) {
    const replacer = (root, result) => Object.assign(result, { root: replace(root) });
    const result = await run(css, from, [plugin({ marks: true }), customMedia(), replacer]);
    assert.deepEqual(placesIn(result), [
      '--narrow a.css:1',
      '--wide a.css:2',
      '(--narrow) a.css:3',
      '(--nowhere) a.css:4',
    ]);
    assert.equal(warningsOf(result).length, 1);
    assert.match(warningsOf(result)[0].text, /--nowhere/);
  }
});

test('a rule that a later plugin brings in is marked too', async (t) => {
  const path = projectWith(t, { 'a.css': `${TOKENS}@mixin;`, 'mixin.css': `\n${USE}` });
  const mixins = {
    postcssPlugin: 'mixins',
    AtRule: {
      mixin: (rule) => rule.replaceWith(postcss.parse(`\n${USE}`, { from: path('mixin.css') }).nodes),
    },
  };
  const result = await run(`${TOKENS}@mixin;`, path('a.css'), [
    plugin({ marks: true }),
    mixins,
    customMedia(),
  ]);
  assert.deepEqual(placesIn(result), ['--narrow a.css:1', '--wide a.css:2', '(--narrow) mixin.css:2']);
  assert.match(result.css, /@media \(width < 30em\), cmd-\w+-0/);
});

test('the same project in another folder gives the same marks, with injected definitions at their own lines', async (t) => {
  const build = () => {
    const path = projectWith(t, { 'src/tokens.css': TOKENS, 'src/a.css': USE });
    return run(USE, path('src/a.css'), [
      globalData({ files: [path('src/tokens.css')] }),
      plugin({ marks: true }),
      customMedia(),
    ]);
  };
  const [one, other] = [await build(), await build()];
  assert.equal(one.css, other.css);
  assert.deepEqual(placesIn(one), [
    '--narrow src/tokens.css:1',
    '--wide src/tokens.css:2',
    '(--narrow) src/a.css:1',
  ]);
});

test('a second pass adds nothing', async () => {
  const { css } = await run(`${TOKENS + USE} @media (--gone) { p { top: 0 } }`, 'a.css');
  assert.equal((await run(css, 'a.css')).css, css);
});

test('layers decide which definition wins, as they do for the compiler', async () => {
  const css = `@layer b, a; @layer a { @custom-media --x (color); } @layer b { @custom-media --x (grid); } @media (--x) { p { top: 0 } }`;
  const result = await run(css, 'a.css');
  const { definitions } = JSON.parse(Buffer.from(marksDataIn(result.css)[0].encoded, 'base64'));
  assert.match(result.css, /@media \(color\), cmd-/);
  assert.deepEqual(
    definitions.filter(([, , wins]) => wins).map(([, query]) => query),
    ['(color)'],
  );
});

const SASS = {
  '_tokens.scss': `// Tokens\n$edge: 30em;\n@custom-media --narrow (width < #{$edge});\n\n@mixin narrow {\n  @media (--narrow) { @content; }\n}`,
  'app.scss': `@use 'tokens';
.a { @include tokens.narrow { margin: 0 } }
.b {
  // A comment.
  &__c { @media (--narrow) { top: 0 } }
}
@media print { .d { @media (--narrow) { left: 0 } } }
.e { @media (--narrow) { top: 0 } }
.f { @include tokens.narrow { padding: 0 } }`,
};
const SASS_PLACES = [
  '--narrow _tokens.scss:3',
  '(--narrow) _tokens.scss:6',
  '(--narrow) app.scss:5',
  'print and (--narrow) app.scss:7',
  '(--narrow) app.scss:8',
  '(--narrow) _tokens.scss:6',
];

test('after Sass, with a map or without, each rule has its line in its own file, mixins too', async (t) => {
  const path = projectWith(t, SASS);
  const { css, sourceMap } = compileSass(path('app.scss'), { sourceMap: true });
  assert.deepEqual(placesIn(await run(css, path('app.scss'))), SASS_PLACES);
  const map = { prev: sourceMap, inline: false, annotation: false };
  assert.deepEqual(placesIn(await run(css, path('app.scss'), undefined, { map })), SASS_PLACES);
});

test("a component's styles have the lines of the component, also with CRLF", async (t) => {
  const styles = `\r\n${TOKENS.replaceAll('\n', '\r\n')}${USE}\r\n`;
  const path = projectWith(t, { 'A.svelte': `<p>x</p>\r\n\r\n<style>${styles}</style>` });
  assert.deepEqual(placesIn(await run(styles, `${path('A.svelte')}.vite-preprocess.css`)), [
    '--narrow A.svelte:4',
    '--wide A.svelte:5',
    '(--narrow) A.svelte:6',
  ]);
});

for (const marks of [true, false]) {
  test(`with marks ${marks ? 'on' : 'off'}, each name that is left behind gets a warning at its line, with the cure`, async (t) => {
    const card = `p { top: 0 }\n${USE}\n@media (--narow) {}\n@media --narrow {}`;
    const path = projectWith(t, { 'styles/tokens.css': TOKENS, 'parts/card.css': card });
    const plugins = [plugin({ marks }), customMedia()];
    const warnings = warningsOf(await run(card, path('parts/card.css'), plugins));
    assert.deepEqual(
      warnings.map(({ line }) => line),
      [2, 3, 4],
    );
    assert.match(
      warnings[0].text,
      /^--narrow is defined at tokens\.css:1.*Add @import "\.\.\/styles\/tokens\.css";.*global-data/,
    );
    assert.match(warnings[1].text, /^--narow is not defined.*Did you mean --narrow\?/);
    assert.match(warnings[2].text, /without parentheses/);
  });
}

test('a warning in a component with Sass names the line of the component', async (t) => {
  const scss = '$a: 1;\n\n.a {\n  @media (--gone) { top: $a }\n}';
  const path = projectWith(t, { 'A.vue': `<template></template>\n<style lang="scss">\n${scss}\n</style>` });
  const [warning] = warningsOf(
    await run(compileString(scss).css, `${path('A.vue')}?vue&type=style&lang.scss`),
  );
  assert.equal(warning.line, 6);
  assert.match(warning.text, /^A\.vue:6:3: --gone is not defined/);
});

test('a name that is left through a definition, a loop or a condition gets its warning at the use', async () => {
  const textsFor = async (css) =>
    warningsOf(await run(`${css}\n@media (--a) { p { top: 0 } }`, 'a.css')).map(
      ({ line, text }) => `${line} ${text}`,
    );
  assert.match((await textsFor('@custom-media --a (--gone);')).join('\n'), /^2 --gone is not defined[^\n]*$/);
  assert.match(
    (await textsFor('@custom-media --a (--b); @custom-media --b (--a);')).join('\n'),
    /^2 --a → --b → --a is a loop/,
  );
  assert.match(
    (await textsFor('@media print { @custom-media --a (color); }')).join('\n'),
    /^2 --a is not defined.*Mend its definition/,
  );
});

test('a definition inside :root counts, as it does for the compiler', async () => {
  const result = await run(`:root { ${TOKENS} }\n${USE}`, 'a.css');
  assert.deepEqual([placesIn(result)[0], warningsOf(result)], ['--narrow a.css:1', []]);
});

test('script values, ignored names and rules that are preserved raise no alarm', async () => {
  const css = `${TOKENS}${USE} @media (--items > 2) {} @media (--signed-in) {}`;
  const plugins = [plugin({ ignore: ['--signed-in'] }), customMedia({ preserve: true })];
  assert.deepEqual(warningsOf(await run(css, 'a.css', plugins)), []);
});

test('in the wrong place in the list it says so, once, and where to move it', async (t) => {
  const late = [customMedia(), plugin()];
  const [warning, ...others] = warningsOf(await run(TOKENS + USE, 'a.css', late));
  assert.match(warning.text, /stands after postcss-custom-media.*Move it before/);
  assert.deepEqual([others, warningsOf(await run(TOKENS + USE, 'b.css', late))], [[], []]);
  const early = [
    plugin(),
    globalData({ files: [projectWith(t, { 't.css': TOKENS })('t.css')] }),
    customMedia(),
  ];
  assert.match(
    warningsOf(await run(USE, 'a.css', early))
      .map(({ text }) => text)
      .join('\n'),
    /^[^\n]*Move it after @csstools\/postcss-global-data[^\n]*$/,
  );
});

test('a wrong option is refused with the choices', () => {
  assert.throws(() => plugin({ mark: true }), /has no option "mark"\. It has: marks, ignore, root/);
  assert.throws(() => plugin({ ignore: '--a' }), /"ignore" takes names/);
});

test('a definition that comes as global data and by an import is marked once, also under a name that Turbopack has made', async (t) => {
  const path = projectWith(t, { 'tokens.css': TOKENS, 'globals.css': `@import "./tokens.css";\n${USE}` });
  const plugins = [globalData({ files: [path('tokens.css')] }), plugin({ marks: true }), customMedia()];
  assert.deepEqual(
    placesIn(await run(`/* Tailwind */\n\n${TOKENS}${USE}`, path('globals.css.css'), plugins)),
    ['--narrow tokens.css:1', '--wide tokens.css:2', '(--narrow) globals.css:2'],
  );
});

test("marks follow a tool's real command, and no word elsewhere turns them on", async (t) => {
  const { env, argv } = process;
  t.after(() => Object.assign(process, { env, argv }));
  for (const [script, line, isMarked] of [
    ['build', 'ng build --watch=false', false],
    ['build', 'ng build --watch false', false],
    ['build', 'ng build --no-watch', false],
    ['build', 'ng build dev-portal', false],
    ['build', 'own.js dev test', false],
    ['build:dev-portal', 'own.js', false],
    ['build', 'ng build --watch', true],
    ['build', 'ng build -c development,de', true],
    ['start', 'ng serve', true],
    ['build', 'postcss -w', true],
    ['css', 'gulp build', false],
    ['css', 'gulp watch', true],
    ['start', 'rsbuild dev', true],
    ['start', 'webpack --watch --mode production', false],
    ['watch:css', 'own.js', true],
  ]) {
    Object.assign(process, { env: { npm_lifecycle_event: script }, argv: ['node', ...line.split(' ')] });
    const { css } = await run(TOKENS + USE, 'a.css', [plugin(), customMedia()]);
    assert.equal(css.includes('cmd-'), isMarked, `${script}: ${line}`);
  }
});
