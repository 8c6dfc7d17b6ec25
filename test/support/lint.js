import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lintSources } from '../../src/lint/lint.ts';
import { DISK } from '../../src/project/hosts/disk.ts';

/** What `lint` finds in a folder, without a process of its own. Each problem's `row` is "file:line code names". */
export async function lintFolder(folder, { targets = [], tokens = [], scope } = {}) {
  const { report, ...rest } = lintSources(DISK, { targets, tokens, scope, cwd: folder });
  const placeOf = ({ url, line }) => `${relative(folder, fileURLToPath(url))}:${line}`;
  const rows = report.problems.map(({ location, code, names }) =>
    [placeOf(location), code, ...names].join(' '),
  );
  return { ...report, ...rest, rows, placeOf };
}
