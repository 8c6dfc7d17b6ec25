import { relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Analysis } from '../../src/analysis/analysis.ts';
import { factsOf } from '../../src/analysis/project-facts.ts';
import { WITHOUT_BROWSER } from '../../src/analysis/without-browser.ts';
import { DISK } from '../../src/disk/disk.ts';
import { readProject } from '../../src/source/project/project.ts';
import { findSources } from '../../src/source/project/targets.ts';

/** What `lint` finds in a folder, without a process of its own. Each problem's `row` is "file:line code names". */
export async function lintFolder(folder, { targets = ['.'], tokens = [], scope = 'project' } = {}) {
  const inFolder = (path) => resolve(folder, path);
  const project = readProject(DISK, findSources(DISK, targets.map(inFolder)).files, tokens.map(inFolder));
  const report = new Analysis(factsOf(project, scope), WITHOUT_BROWSER).report();
  const placeOf = ({ url, line }) => `${relative(folder, fileURLToPath(url))}:${line}`;
  const rows = report.problems.map(({ location, code, names }) =>
    [placeOf(location), code, ...names].join(' '),
  );
  return { ...report, rows, placeOf };
}
