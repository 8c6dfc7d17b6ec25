import assert from 'node:assert/strict';
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { command, folderWith, fromRoot, rowsIn } from '../../support/command.js';

const lint = (cwd, ...args) => command(['lint', ...args], { cwd });

test('the sources of Radix Themes pass, and a misspelt name in a nested rule there is found', async (t) => {
  const folder = folderWith(t);
  const modules = fromRoot('test/peers/node_modules');
  cpSync(join(modules, '@radix-ui/themes/src'), join(folder, 'src'), { recursive: true });
  symlinkSync(modules, join(folder, 'node_modules'), 'junction');
  for (const scope of ['project', 'file']) {
    const { code, stdout } = await lint(folder, '--scope', scope, '--fail-on', 'warning', '--json');
    const [{ definitions, problems }] = JSON.parse(stdout);
    assert.deepEqual([code, problems.filter(({ severity }) => severity !== 'info')], [0, []]);
    assert.deepEqual(
      definitions.map(({ name }) => name),
      ['--xs', '--sm', '--md', '--lg', '--xl'],
    );
  }

  const path = 'src/components/card.css';
  const lines = readFileSync(join(folder, path), 'utf8').split('\n');
  const line = lines.findIndex((each) => /^ +&.*\{$/.test(each)) + 2;
  writeFileSync(join(folder, path), lines.toSpliced(line - 1, 0, '@media (--mdd) { top: 0 }').join('\n'));
  const { code, stdout } = await lint(folder, '-q');
  assert.ok(line > 1);
  assert.deepEqual(
    [code, rowsIn(stdout)],
    [
      1,
      [
        `${path}:${line}:1 | error | --mdd is not defined, so 1 rule can't match on it. Did you mean --md? | undefined`,
      ],
    ],
  );
});
