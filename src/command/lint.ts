import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Analysis } from '../analysis/analysis.ts';
import { factsOf } from '../analysis/project-facts.ts';
import { WITHOUT_BROWSER } from '../analysis/without-browser.ts';
import { getOrInsert } from '../collections/maps.ts';
import { DISK } from '../disk/disk.ts';
import { plural } from '../report/phrases.ts';
import type { Report } from '../report/report.ts';
import { readProject } from '../source/project/project.ts';
import { findSources } from '../source/project/targets.ts';
import { type FileLocation, locatedIn } from './locations.ts';
import type { LintOptions } from './options.ts';
import { formatProblems, formatSummary } from './output/format.ts';
import { canRewrite, complain, paint, print, progress, toJson } from './output/terminal.ts';
import { EXIT, exitCodeOf, judge } from './verdict.ts';

/** Progress is shown at every so many files. */
const PROGRESS_STEP = 200;

/** Checks the sources as one project, prints the result, and returns the exit code. */
export function lint(targets: string[], options: LintOptions): number {
  const { files: paths, failures } = findSources(DISK, targets);
  if (!paths.length) {
    failures.forEach(complain);
    if (options.json) print([toJson([])]);
    return EXIT.couldNotRun;
  }
  const project = readProject(DISK, paths, options.tokens, (done, total) => {
    if (canRewrite && !options.quiet && done % PROGRESS_STEP === 0) progress(`[${done}/${total}] files read`);
  });
  for (const { path, failure } of project.files)
    if (failure) failures.push(`${relative('', path)}: ${failure}.`);
  failures.forEach(complain);

  const report = new Analysis(factsOf(project, options.scope), WITHOUT_BROWSER).report();
  addFiles(report);
  const checked = judge(report, targets.join(', ') || '.', options.failOn);
  if (options.json) print([toJson([checked])]);
  else {
    const extent = plural(project.files.filter(({ failure }) => !failure).length, 'file');
    print(formatProblems(checked, options, paint));
    if (!options.quiet) print([formatSummary([checked], failures.length, extent, paint)]);
  }
  return exitCodeOf([checked], failures.length);
}

function addFiles(report: Report): void {
  const paths = new Map<string, string>();
  for (const { location } of locatedIn(report)) {
    if (!location) continue;
    const { url, line, column } = location;
    const path = getOrInsert(paths, url, () => relative('', fileURLToPath(url)));
    (location as FileLocation).file = { path, line, column };
  }
}
