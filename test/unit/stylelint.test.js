import assert from 'node:assert/strict';
import { join, relative } from 'node:path';
import { test } from 'node:test';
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
