import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readArguments } from '../../src/command/flags.ts';
import { readLintOptions } from '../../src/command/options.ts';
import { judge } from '../../src/command/verdict.ts';
import { folderWith } from '../support/command.js';
import { lintFolder } from '../support/lint.js';

// The cases and their results are model-written. A field that a case lacks is not checked.
const CASES = JSON.parse(readFileSync(new URL('../lint-cases.json', import.meta.url), 'utf8'));

for (const {
  name,
  files,
  args = [],
  errors,
  warnings,
  flagged,
  codes = [],
  exit,
  absent = [],
  says,
  neverSays,
} of CASES) {
  test(`lint: ${name}`, async (t) => {
    const folder = folderWith(t, files);
    const { positionals, flags } = readArguments(args);
    const options = readLintOptions(flags);
    const report = await lintFolder(folder, { ...options, targets: positionals });
    const { problems, placeOf } = report;
    const rowsOf = (wanted) =>
      problems.flatMap(({ code, severity, location }) =>
        severity === wanted ? `${code} ${placeOf(location)}` : [],
      );
    const messages = problems.map(({ message }) => message).join('\n');

    if (errors) assert.deepEqual(rowsOf('error'), errors, messages);
    if (warnings) assert.deepEqual(rowsOf('warning'), warnings, messages);
    const rows = [...rowsOf('error'), ...rowsOf('warning')].map((row) => row.split(' '));
    if (flagged)
      assert.deepEqual(
        rows.map(([, place]) => place),
        flagged,
        messages,
      );
    for (const code of codes)
      assert.ok(
        rows.some(([each]) => each === code),
        `${code} is not among: ${rows}`,
      );
    if (errors || exit)
      assert.equal(Number(!judge(report, '', options.failOn).passed), exit ?? Number(errors.length > 0));
    assert.deepEqual(
      problems.filter(({ code }) => absent.includes(code)),
      [],
    );
    if (says) assert.ok(messages.includes(says), messages);
    if (neverSays) assert.ok(!messages.includes(neverSays), messages);
    assert.deepEqual(
      [report.failures, existsSync(join(folder, 'ran')), existsSync('ran')],
      [[], false, false],
    );
  });
}
