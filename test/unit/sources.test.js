import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import postcss from 'postcss';
import customMedia from 'postcss-custom-media';
import { DISK } from '../../src/project/hosts/disk.ts';
import { findSources } from '../../src/project/targets.ts';
import { toCss } from '../../src/source/dialects.ts';
import { folderWith } from '../support/command.js';
import { lintFolder } from '../support/lint.js';

const define = (name) => `@custom-media ${name} (width < 30em);`;
const use = (name) => `@media (${name}) { p { top: 0 } }`;
const rowsOf = async (t, files, options) => (await lintFolder(folderWith(t, files), options)).rows;

// Each file defines --a and uses it. Every line that has "--oops" must be reported, and nothing else.
const DIALECTS = {
  'a.css': `$gap: 1px;
// it's a comment, as is ${use('--commented')}
${define('--a')}
:root { --home: https://127.0.0.1/a; } ${use('--oops')}
.a { &__b { @media (--a) and (--oops) { top: 0 } } }
@unknown foo { @media (min-width: theme(screens.md)) and (--oops) {} }
@media (width >= --theme(--breakpoint-md)) and (--b) {}
@supports (top: 0) { @custom-media --b print; } @supports not (top: 0) { @custom-media --b screen; }
@value small: 599px;
@media (max-width: small) and (--a) {}
@define-mixin m $q { @media $q and (--oops) {} }`,
  'a.pcss': `// note\n${define('--a')}\n@media (min-width: $(md)), (--a), (--oops) {}`,
  'a.scss': `@use "sass:math";
$url: "//a/#{map.get($m, "b")}"; ${define('--a')}
$map: (a: 1, // isn't it
  b: 2);
.a { background: url(#{f("x")}/a.png); @media (--oops) { top: 0 } }
%p, #{$s}-#{f(#{$t})} { &__c { font: { size: 1px } @media (--a) and (--oops) { top: 0 } } }
@mixin m($q) { @media #{$q} and (--oops) { @content; } }
@media (min-width: $a + 1) and (max-width: 768px - 1) and (--a), (width > math.div(1px, 2)) {}
@media (--#{$name}), (#{$name}), #{$query} {}
/* ${use('--commented')} */`,
  'a.sass': `// note
  ${use('--commented')}
$gap: 1px
@custom-media --a (width < 30em)
=mixin
  @media (--oops)
    top: 0
.a,
.b
  +mixin
  &__c
    @media (--a) and (--oops)
      top: 0
@media (--oops)
  p
    top: 0`,
  'a.less': `@import (reference) "a";
@phone: ~"(max-width: 1px)";
.mixin(@a; @b: 2) when (@a > 0) { @media @phone and (--oops) { top: 0 } }
#space.call(); each(@list, { .a { top: 0 } });
${define('--a')}
.@{name} { .mixin(1); @media (--a) and (min-width: (@a + 1)), (--oops) { top: 0 } }`,
  'a.vue': `<script setup>const text = '<style>${use('--quoted')}</style>'</script>
<template><textarea /><Link media="(--prop)" /><source :media="x" media="(--oops)"></template>
<!-- <style>${use('--commented')}</style> -->
<style scoped lang="scss">// note
$a: 1; ${define('--a')}
.a { @media (--a) and (--oops) { top: v-bind(top) } }
</style>
<style lang="sass">
@media (--oops)
  top: 0
</style>`,
  'a.svelte': `{#if a < b}<source media={query} on:load={() => a > b}>{/if}
<style>${define('--a')} :global(p) { @media (--a) {} }
${use('--oops')}</style>`,
  'a.astro': `---
const text = '<style>${use('--quoted')}</style>';
---
<style is:global>${define('--a')} ${use('--a')}
${use('--oops')}</style>`,
  'a.html': `<!doctype html><title><style>${use('--quoted')}</style></title>
<link rel="stylesheet" href="https://127.0.0.1/a.css"
  media="(--a) and (width &lt; 1px), (--oops)">
<img sizes="(--oops) 10px, 20px"><source media="{{ query }}">
<STYLE media="print">${define('--a')}
@media (min-width: {{ size }}) {} ${use('--oops')}</STYLE>`,
};

for (const [name, text] of Object.entries(DIALECTS)) {
  test(`in ${name}, each undefined name is found at its own line, and the build's syntax raises no alarm`, async (t) => {
    const expected = text
      .split('\n')
      .flatMap((line, index) => (line.includes('--oops') ? `${name}:${index + 1} undefined --oops` : []));
    assert.deepEqual(await rowsOf(t, { [name]: text }), expected);
    assert.deepEqual(await rowsOf(t, { [name]: text.replaceAll('\n', '\r\n') }), expected);
  });
}

test('whatever a file holds, its CSS has the same lines, and reading it never throws', async (t) => {
  const pieces = [
    '#{',
    '}',
    '{',
    '"',
    "'",
    '//',
    '/*',
    '*/',
    'url(',
    '(',
    ')',
    '\n',
    '\r\n',
    '  ',
    ';',
    '$a',
    '\\',
    ',',
    '@media ',
    '@import ',
    '@custom-media ',
    '--a',
    '<style>',
  ];
  const texts = fc
    .sample(fc.array(fc.constantFrom(...pieces), { size: 'medium' }), { seed: 1, numRuns: 100 })
    .map((each) => each.join(''));
  const languages = ['css', 'scss', 'sass', 'less', 'vue'];
  for (const text of texts)
    for (const language of languages)
      assert.equal(toCss(text, language).split('\n').length, text.split('\n').length);
  const files = texts.flatMap((text, index) => languages.map((language) => [`${index}.${language}`, text]));
  assert.ok((await rowsOf(t, Object.fromEntries(files), { scope: 'file' })).length);
});

test('names that the build makes, chooses or hands to a mixin are neither undefined, misplaced nor unused', async (t) => {
  const { rows, definitions } = await lintFolder(
    folderWith(t, {
      'a.scss': `@each $k, $v in $sizes { @custom-media --up-#{$k} (width > #{$v}); }
        @if $wide { @custom-media --page (width > 2px); } @else { @custom-media --page (width > 1px); }
        @custom-media --given (width > #{$v}); @custom-media --down-md #{$query};
        p { @include mq(--given); } @media (--down-#{$k}) {}
        @media (--up-md) and (--page) and (--upmd) {}`,
    }),
  );
  assert.deepEqual(rows, ['a.scss:5 undefined --upmd']);
  assert.deepEqual(
    definitions.slice(0, 2).map(({ query, value }) => [query, value]),
    [
      ['(width > #{$v})', null],
      ['#{$query}', null],
    ],
  );
});

test('each kind of fault is reported, by file and line, with every use of an undefined name', async (t) => {
  const { rows, problems } = await lintFolder(
    folderWith(t, {
      'b.css': `${use('--narow')}\n@media --narrow {}\n@media (min-widht: 1px) {}\n${use('--narow')}\n@container (--narrow) {}\n${use('--narrow')} ${use('--x')}\n@custom-media --twice print;\n${define('--narrow')}`,
      'a.css': `@custom-media --x (--y);\n@custom-media --y (--x);\np { ${define('--in')} }\n@custom-media wide print;\n${define('--twice')} ${use('--twice')}\n${define('--idle')}\n${define('--narrow')}`,
    }),
  );
  assert.deepEqual(rows, [
    'a.css:1 cycle --x --y',
    'a.css:3 misplaced --in',
    'a.css:4 invalid-definition wide',
    'a.css:5 overridden --twice',
    'a.css:6 unused --idle',
    'b.css:1 undefined --narow',
    'b.css:2 missing-parentheses --narrow',
    'b.css:3 unknown-feature',
    'b.css:4 undefined --narow',
    'b.css:5 unsupported-place --narrow',
  ]);
  assert.match(problems[5].message, /Did you mean --narrow\?/);
});

test('imports are followed without an extension, to partials and index files, and into packages', async (t) => {
  const imported = {
    'lib/_partial.scss': '--partial',
    'lib/folder/_index.scss': '--index',
    'lib/plain.css': '--plain',
    'lib/my file.css': '--spaced',
    'lib/forwarded.sass': '--forwarded',
    'lib/second.scss': '--second',
    'public/root.css': '--root',
    'node_modules/exported/dist/media.css': '--exported',
    'node_modules/styled/look.css': '--styled',
    'node_modules/@scope/deep/scss/_media.scss': '--deep',
  };
  const files = {
    ...Object.fromEntries(Object.entries(imported).map(([path, name]) => [path, define(name)])),
    'package.json': '{}',
    'lib/_all.scss': '@forward "forwarded" show a; @use "../src/app";',
    'node_modules/exported/package.json': JSON.stringify({
      exports: { './media': { style: './dist/media.css', default: './a.js' } },
    }),
    'node_modules/styled/package.json': JSON.stringify({ main: 'a.js', style: 'look.css' }),
    'node_modules/styled/a.js': '',
    'node_modules/styled/look.css': `${define('--styled')} ${define('--spare')} @media (min-widht: 1px) {}`,
    'src/app.scss': `@use "../lib/partial" as p with ($a: "b", $c: "d"); @use "../lib/folder"; @use "../lib/all";
      @import url(../lib/plain.css) layer(a); @import "../lib/my%20file.css?inline", "../lib/second"; @import "/root.css";
      @import "exported/media"; @import "styled"; @use "~@scope/deep/scss/media";
      @import url("https://127.0.0.1/fonts.css"); ${Object.values(imported).map(use).join('')}\n${use('--oops')}`,
  };
  for (const scope of ['project', 'file'])
    assert.deepEqual(await rowsOf(t, files, { targets: ['src'], scope }), [
      'src/app.scss:5 undefined --oops',
    ]);
});

test('an alias gets one warning in place of an error for each name, and --tokens cures it', async (t) => {
  const folder = folderWith(t, {
    'src/a.css': `@import "@/styles/media";\n${use('--a')} ${use('--b')}`,
    'src/b.css': `@import "@/styles/media";\n${use('--a')}`,
    'styles/_media.scss': define('--a'),
  });
  const { rows, problems } = await lintFolder(folder, { targets: ['src'] });
  assert.deepEqual(rows, ['src/a.css:1 unreadable-sheet --a --b']);
  assert.match(problems[0].message, /"@\/styles\/media".*--tokens/);
  const cured = await lintFolder(folder, { targets: ['src'], tokens: ['styles/_media.scss'] });
  assert.deepEqual(cured.rows, ['src/a.css:2 undefined --b']);
});

test('with the scope of a file, a name that is only elsewhere is out of scope, and the import that it names cures that', async (t) => {
  const files = {
    'styles/tokens.css': define('--a'),
    'styles/main.css': '@import "tokens.css"; @import "part.css";',
    'styles/part.css': use('--a'),
    'parts/card.vue': `<style>\n${use('--a')}</style>`,
    'parts/outer.vue': '<style src="../styles/tokens.css"></style>',
  };
  assert.deepEqual(await rowsOf(t, files), []);
  const { rows, problems } = await lintFolder(folderWith(t, files), { scope: 'file' });
  assert.deepEqual(rows, ['parts/card.vue:2 out-of-scope --a']);
  const [advice] = /@import "[^"]*";/.exec(problems[0].message);
  assert.deepEqual(
    await rowsOf(
      t,
      { ...files, 'parts/card.vue': `<style>${advice}${use('--a')}</style>` },
      { scope: 'file' },
    ),
    [],
  );
  assert.deepEqual(await rowsOf(t, files, { scope: 'file', tokens: ['styles/tokens.css'] }), []);
});

test('on generated projects, the scope of a file agrees with postcss-custom-media on which uses stay uncompiled', async (t) => {
  const NAMES = ['--a', '--b', '--c', '--d', '--e', '--f'];
  const someNames = fc.uniqueArray(fc.constantFrom(...NAMES), { maxLength: 3 });
  const file = fc.record({
    defines: someNames,
    uses: someNames,
    parent: fc.option(fc.nat(), { freq: 3 }),
    importsShared: fc.boolean(),
  });
  const projects = fc.sample(
    fc.record({
      files: fc.array(file, { minLength: 2, maxLength: 7 }),
      shared: someNames,
      global: someNames,
    }),
    { seed: 7, numRuns: 60 },
  );
  const totals = { left: 0, compiled: 0 };

  for (const { files, shared, global } of projects) {
    const parentOf = (index) => (index && files[index].parent !== null ? files[index].parent % index : null);
    // --f reads --a, so a use of it needs both.
    const definitions = (names) =>
      names.map((name) => (name === '--f' ? '@custom-media --f (--a);' : define(name)));
    const texts = {
      'shared.css': definitions(shared).join('\n'),
      'global.css': definitions([...global, '--global']).join('\n'),
    };
    for (const [index, { defines, uses, importsShared }] of files.entries()) {
      const imports = [...(importsShared ? ['shared'] : []), ...files.keys()].filter(
        (each) => each === 'shared' || parentOf(each) === index,
      );
      const lines = [...imports.map((each) => `@import "${each}.css";`), ...definitions(defines)];
      for (const name of uses)
        lines.push(`@media (${name}) { [at="${index}.css:${lines.length + 1}"] { top: 0 } }`);
      texts[`${index}.css`] = lines.join('\n');
    }

    const bundle = (name) => texts[name].replace(/@import "(.*?)";/g, (_, each) => bundle(each));
    const left = new Set();
    for (const index of [...files.keys()].filter((each) => parentOf(each) === null)) {
      const { root } = await postcss([customMedia()]).process(bundle('global.css') + bundle(`${index}.css`), {
        from: undefined,
      });
      root.walkRules((rule) => {
        const isLeft = rule.parent.params.includes('--');
        totals[isLeft ? 'left' : 'compiled']++;
        if (isLeft) left.add(rule.selector.slice(5, -2));
      });
    }

    const { problems, placeOf } = await lintFolder(folderWith(t, texts), {
      scope: 'file',
      tokens: ['global.css'],
    });
    const lineAt = (place) => texts[place.split(':')[0]].split('\n')[place.split(':')[1] - 1];
    const places = problems
      .filter(({ severity }) => severity === 'error')
      .map(({ location }) => placeOf(location));
    // A name that is defined nowhere is reported at the definition that reads it, and not at each use of that.
    const isBroken = places.some((place) => lineAt(place).startsWith('@custom-media --f'));
    const isCompared = (place) =>
      lineAt(place).startsWith('@media') && !(isBroken && lineAt(place).includes('(--f)'));
    assert.deepEqual(
      [...new Set(places)].filter(isCompared).sort(),
      [...left].filter(isCompared).sort(),
      JSON.stringify(texts, null, 1),
    );
  }
  assert.ok(totals.left > 30 && totals.compiled > 30, JSON.stringify(totals));
});

test('a file gives the same result in UTF-16, with a byte-order mark, with CRLF and with a stray byte', async (t) => {
  const text = `/* © */ ${define('--größe')}\n${use('--größe')} ${use('--oops')}`;
  const forms = [
    text,
    `\ufeff${text.replace('\n', '\r\n')}`,
    text.replace('\n', '\r'),
    `@charset "windows-1252";${text}`,
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    Buffer.from(text, 'utf16le'),
    Buffer.from(`@charset "windows-1252";${text}`, 'latin1'),
    Buffer.concat([Buffer.from('/* \xa9 */', 'latin1'), Buffer.from(text)]),
  ];
  for (const form of forms) {
    const { rows, definitions } = await lintFolder(folderWith(t, { 'a.css': form }));
    assert.deepEqual([rows, definitions[0].name], [['a.css:2 undefined --oops'], '--größe']);
  }
});

test('folders and globs skip node_modules and what git ignores, unless that is what was named', (t) => {
  const names = [
    'a.css',
    'a.txt',
    '[id].vue',
    'dist/a.css',
    'node_modules/p/a.css',
    'src/a.gen.css',
    'src/b.scss',
    'src/kept.gen.css',
    'src/old/a.css',
    '.config/a.css',
  ];
  const folder = folderWith(t, {
    ...Object.fromEntries(names.map((name) => [name, ''])),
    '.git/HEAD': '',
    '.gitignore': '\ufeffdist/\r\n*.gen.css\r\nnode_modules\r\n',
    'src/.gitignore': '!kept.gen.css\n/old',
  });
  symlinkSync(folder, join(folder, 'src/loop'));
  const found = (...targets) =>
    findSources(
      DISK,
      targets.map((each) => each || '.'),
      folder,
    ).files.map((path) => relative(folder, path));
  assert.deepEqual(found(''), ['.config/a.css', '[id].vue', 'a.css', 'src/b.scss', 'src/kept.gen.css']);
  assert.deepEqual(found('src'), ['src/b.scss', 'src/kept.gen.css']);
  assert.deepEqual(found('*.css', '**/*.{scss,less}', '[id].vue'), ['a.css', 'src/b.scss', '[id].vue']);
  assert.deepEqual(found('dist', 'node_modules/p/**', 'src/a.gen.css'), [
    'dist/a.css',
    'node_modules/p/a.css',
    'src/a.gen.css',
  ]);
  assert.deepEqual(found('', '!src', '!**/*.vue'), ['.config/a.css', 'a.css']);
});

test('each location runs from the start of what it stands for to its end', async (t) => {
  const files = {
    'a.css': `${define('--a')} @media\n  (--a) { p { top: 0 } }\n@container (--a) {}`,
    'b.sass': '@custom-media --b print\n@media (--b)\n  top: 0',
    'c.vue': '<template><source media="(--a)"></template>\n<style>p { @media (--b) {} }</style>',
  };
  const { definitions, problems, placeOf } = await lintFolder(folderWith(t, files));
  const textAt = ({ location }) => {
    const { line, column, endLine, endColumn } = location;
    const lines = files[placeOf(location).split(':')[0]].split('\n').slice(line - 1, endLine);
    lines.push(lines.pop().slice(0, endColumn - 1));
    return lines.join('\n').slice(column - 1);
  };
  assert.deepEqual([...definitions, ...definitions.flatMap(({ uses }) => uses), ...problems].map(textAt), [
    define('--a'),
    '@custom-media --b print',
    '@media\n  (--a)',
    'media="(--a)"',
    '@media (--b)',
    '@media (--b)',
    '@container (--a)',
  ]);
});
