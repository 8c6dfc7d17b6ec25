// The last line.
import { keyOfLocation } from '../../analysis/problems/problem-list.ts';
import { plural } from '../../report/phrases.ts';
import type { Report } from '../../report/report.ts';
import { type CheckedReport, withFrames } from '../verdict.ts';
import { type Paint, safe } from './terminal.ts';

/** Of the sentences on single pages, the last line has so many. */
const MAX_REMARKS = 4;

/** A report for printing. `repeats` counts the problems that are left out, since an earlier page has them. */
export type ShownReport = CheckedReport & { repeats?: number };

export type Verdict = 'Passed' | 'Failed' | 'Incomplete';

const COLOURS = { Passed: 'green', Failed: 'red', Incomplete: 'yellow' } as const;

/** What the pages of a run come to. It keeps no report, so that a long run takes no more memory than a short one. */
export class Tally {
  pages = 0;
  /** What has gone wrong with the run itself, such as a target that names no file. */
  failures = 0;
  /** A sentence on each thing that was to be looked at, and was not. */
  readonly unchecked: string[] = [];
  allowsIncomplete = false;
  passed = true;
  readonly remarksOnPages = new Set<string>();
  readonly remarksOnRun: string[] = [];
  readonly #told = new Set<string>();
  readonly #counts = { definition: 0, error: 0, warning: 0, info: 0, 'failed expectation': 0 };

  /** Returns the report without the warnings and errors of earlier pages. A page that `isFound` repeats nothing at all. */
  add(checked: CheckedReport, remarks: string[] = [], isFound = false): ShownReport {
    const keys: string[] = [];
    const isNew = (key: string): boolean => keys.push(key) > 0 && !this.#told.has(key);
    let repeats = 0;
    const withoutRepeats = <Each extends Report>(report: Each): Each => {
      const problems = report.problems.filter(
        ({ message, location, severity }) =>
          isNew(message + keyOfLocation(location)) || (severity === 'info' && !isFound),
      );
      repeats += report.problems.filter(
        (each) => each.severity !== 'info' && !problems.includes(each),
      ).length;
      const definitions = report.definitions.filter(
        ({ name, location }) => isNew(name + keyOfLocation(location)) || !isFound,
      );
      return { ...report, problems, definitions, frames: report.frames.map(withoutRepeats) };
    };
    const shown = withoutRepeats(checked);
    this.pages++;
    for (const key of keys) this.#told.add(key);
    this.passed &&= checked.passed;
    for (const remark of remarks) this.remarksOnPages.add(remark);
    for (const { definitions, problems } of withFrames(shown)) {
      this.#counts.definition += definitions.length;
      for (const { severity } of problems) this.#counts[severity]++;
    }
    this.#counts['failed expectation'] += checked.expectations.filter(({ met }) => !met).length;
    return { ...shown, repeats };
  }

  get isComplete(): boolean {
    return !this.failures && !this.unchecked.length;
  }

  get verdict(): Verdict {
    const isExcused = this.allowsIncomplete && !this.failures && this.pages > 0;
    return !this.isComplete && !isExcused ? 'Incomplete' : this.passed ? 'Passed' : 'Failed';
  }

  get counts(): string {
    return Object.entries(this.#counts)
      .filter(([noun, count]) => noun !== 'info' && (count || noun !== 'failed expectation'))
      .map(([noun, count]) => plural(count, noun))
      .join(', ');
  }
}

/** `result` says what was found in how much, such as "1 error in 2 pages". */
export function formatSummary(tally: Tally, result: string, paint: Paint): string {
  const { verdict, unchecked, remarksOnPages, remarksOnRun } = tally;
  const remarks = [...unchecked, ...remarksOnPages];
  const more = remarks.splice(MAX_REMARKS).length;
  const sentences = [
    ...remarks,
    ...(more ? [`And ${plural(more, 'more note')}, above.`] : []),
    ...remarksOnRun,
  ];
  return [`${paint(COLOURS[verdict], verdict)}: ${result}.`, ...sentences.map(safe)].join(' ');
}
