import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { getOrInsert } from '../collections/maps.ts';
import { lintSources } from '../lint/lint.ts';
import { DISK } from '../project/hosts/disk.ts';
import type { FileLocation } from '../report/file-location.ts';
import { plural } from '../report/phrases.ts';
import type { Location } from '../report/report.ts';
import { locatedIn } from './locations.ts';
import type { LintOptions } from './options.ts';
import { formatProblems } from './output/format.ts';
import { formatAnnotations } from './output/github.ts';
import { formatSummary, Tally } from './output/summary.ts';
import { canRewrite, complain, paint, print, progress, safe, toJson } from './output/terminal.ts';
import { EXIT, fails, judge } from './verdict.ts';

/** Progress is shown at every so many files. */
const PROGRESS_STEP = 200;

/** Checks the sources, prints the result, and returns the exit code. */
export function lint(targets: string[], options: LintOptions): number {
  const { tokens, scope, format, quiet, failOn } = options;
  const onProgress = (done: number, total: number): void => {
    if (canRewrite && !quiet && done % PROGRESS_STEP === 0) progress(`[${done}/${total}] files read`);
  };
  const { report, failures, fileCount, builds, unchecked } = lintSources(DISK, {
    targets,
    tokens,
    scope,
    cwd: process.cwd(),
    onProgress,
  });
  failures.forEach(complain);
  if (!report) {
    if (format === 'json') print([toJson([])]);
    return EXIT.couldNotRun;
  }
  addFiles(format === 'json' ? locatedIn(report) : report.problems);
  const checked = judge(report, targets.join(', ') || '.', failOn);
  if (format === 'json') print([toJson([{ ...checked, builds, unchecked }])]);
  else {
    const shown = quiet ? report.problems.filter((problem) => fails(problem, failOn)) : report.problems;
    print(format === 'github' ? formatAnnotations(shown) : formatProblems(shown, checked.target, paint));
    const tally = Object.assign(new Tally(), { failures: failures.length });
    tally.add(checked);
    const summary = formatSummary(tally, `${tally.counts} in ${plural(fileCount, 'file')}`, paint);
    const lines = [
      ...builds.map((line) => paint('dim', safe(line))),
      summary + (unchecked.length ? ` Not checked: ${unchecked.join('; ')}.` : ''),
    ];
    if (!quiet) print(lines);
  }
  return failures.length ? EXIT.couldNotRun : checked.passed ? EXIT.clean : EXIT.problems;
}

function addFiles(located: { location: Location | null }[]): void {
  const paths = new Map<string, string>();
  for (const { location } of located) {
    if (!location) continue;
    const { url, line, column } = location;
    const path = getOrInsert(paths, url, () => relative('', fileURLToPath(url)));
    (location as FileLocation).file = { path, line, column };
  }
}
