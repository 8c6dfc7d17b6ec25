import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import postcss from 'postcss';
import stylelint from 'stylelint';
import plugin from '../../dist/stylelint.js';
import { folderWith } from '../support/command.js';

const RULE = 'custom-media-devtools/problems';
const PROJECT = {
  'package.json': '{}',
  'tokens.css': '@custom-media --wide (width > 40em);\n@custom-media --idle print;',
  'a.css': 'p {\n  @media screen and\n    (--wide) and (--wid) { top: 0 }\n}',
  'b.css': '@media (min-widht: 1px) {}\n/* stylelint-disable-next-line */\n@media (--gone) {}',
  'c.css': '@media (--wide), (--narrow) {}',
};

async function run(cwd, input, options) {
  const config = { plugins: [plugin], rules: { [RULE]: options ? [true, options] : true } };
  const { results } = await stylelint.lint({ cwd, config, ...input });
  const rows = results.flatMap(({ source, warnings }) =>
    warnings.map(
      ({ line, column, endLine, endColumn, severity, text }) =>
        `${relative(cwd, source)} ${line}:${column}-${endLine}:${endColumn} ${severity} ${/\[(.*?)\]/.exec(text)[1]}`,
    ),
  );
  return { rows: rows.sort(), results };
}

test("it reports what lint does, across files, on the name's own range, and obeys ignore comments", async (t) => {
  const { rows } = await run(folderWith(t, PROJECT), { files: '*.css' });
  assert.deepEqual(rows, [
    'a.css 3:19-3:24 error undefined',
    'b.css 1:1-1:24 warning unknown-feature',
    'c.css 1:19-1:27 error undefined',
  ]);
});

test("an editor's unsaved text is checked in place of the file, and a file needn't be saved at all", async (t) => {
  const cwd = folderWith(t, PROJECT);
  const check = async (name, code) => (await run(cwd, { code, codeFilename: join(cwd, name) })).rows;
  assert.deepEqual(await check('a.css', '@media (--wide) {}'), []);
  assert.deepEqual(await check('a.css', '@media (--wider) {}'), ['a.css 1:9-1:16 error undefined']);
  assert.deepEqual(await check('new.css', '@media (--wide), (--x) {}'), [
    'new.css 1:19-1:22 error undefined',
  ]);
});

test('information is reported on request, and a wrong option is refused', async (t) => {
  const cwd = folderWith(t, PROJECT);
  assert.deepEqual((await run(cwd, { files: 'tokens.css' }, { include: 'unused' })).rows, [
    'tokens.css 2:15-2:21 warning unused',
  ]);
  const { results } = await run(cwd, { files: 'tokens.css' }, { scope: 'folder' });
  assert.match(results[0].invalidOptionWarnings[0].text, /folder/);
});

test("a severity in the rule's options holds for its warnings too", async (t) => {
  const { rows } = await run(folderWith(t, PROJECT), { files: 'b.css' }, { severity: 'error' });
  assert.deepEqual(rows, ['b.css 1:1-1:24 error unknown-feature']);
});

test('a language that only a custom syntax reads is checked by the rules that it has found', async (t) => {
  const text = '<?php $a = 1 ?><style>\n@custom-media --own print;\n@media (--own), (--wid) {}\n</style>';
  const parse = (css, options) => postcss.parse(css.replace(/^.*<style>|<\/style>/g, ''), options);
  const customSyntax = {
    stringify: postcss.stringify,
    // The input stays the whole file, as it does under postcss-html.
    parse: (css, options) =>
      Object.assign(parse(`${css}`, options), { source: { input: new postcss.Input(css, options) } }),
  };
  const { rows } = await run(folderWith(t, { ...PROJECT, 'a.php': text }), { files: 'a.php', customSyntax });
  assert.deepEqual(rows, ['a.php 3:18-3:23 error undefined']);
});

test('an import that leads nowhere is reported at the import, and a config once, on a file that it concerns', async (t) => {
  const cwd = folderWith(t, {
    'package.json': '{}',
    'postcss.config.js': "module.exports = { plugins: { 'postcss-custom-media': { importFrom: load() } } };",
    'a.css': 'p { top: 0 }',
    'b.css': '@media (--theirs) {}',
    'c.css': '@media (--theirs) {}',
    'main.css': '@import "absent/media.css"; @import "b.css"; @import "c.css";',
  });
  const { rows } = await run(cwd, { files: '*.css' });
  assert.match(
    rows.join('\n'),
    /^[bc]\.css \S+ warning unreadable-sheet\nmain\.css 1:1\S+ warning unreadable-sheet$/,
  );
});

test('with --cache, a file is checked again when its name is renamed elsewhere', async (t) => {
  const cwd = folderWith(t, { ...PROJECT, 'c.css': '@media (--wide) {}' });
  const here = process.cwd();
  process.chdir(cwd);
  t.after(() => process.chdir(here));
  const cached = () => run(cwd, { files: ['c.css', 'tokens.css'], cache: true });
  await cached();
  assert.equal(
    (await cached()).results.filter(({ source, ignored }) => source.endsWith('c.css') && !ignored).length,
    0,
  );
  writeFileSync(join(cwd, 'tokens.css'), '@custom-media --broad print;');
  assert.deepEqual((await cached()).rows, ['c.css 1:9-1:15 error undefined']);
});
