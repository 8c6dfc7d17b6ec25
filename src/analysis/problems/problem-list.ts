import { SEVERITIES } from '../../report/problems.ts';
import type { Location, Problem } from '../../report/report.ts';
import type { ProblemText } from './syntax.ts';

const ORDER = ['error', 'warning', 'info'];

const bySeverity = (a: Problem, b: Problem): number => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity);

function byPosition({ location: a }: Problem, { location: b }: Problem): number {
  if (!a || !b) return Number(!a) - Number(!b);
  return a.url === b.url ? a.line - b.line || a.column - b.column : a.url < b.url ? -1 : 1;
}

/** By file and line, or else errors first and otherwise as they were found. */
export const sortProblems = (problems: Problem[], byFile: boolean): Problem[] =>
  problems.sort((a, b) => (byFile && byPosition(a, b)) || bySeverity(a, b));

export const keyOfLocation = (location: Location | null): string =>
  `${location?.url} ${location?.sheet} ${location?.line} ${location?.column}`;

/** Collects problems, each once, however many instances of a component repeat it. */
export class ProblemList {
  readonly #problems = new Map<string, Problem>();

  /** With `anywhere`, the same message at another place is the same problem. */
  add(
    { code, message, names, severity = SEVERITIES[code] }: ProblemText,
    location: Location | null,
    extra?: Pick<Problem, 'rules' | 'allow' | 'shipsRuntime'>,
    anywhere = false,
  ): void {
    const where = anywhere ? '' : keyOfLocation(location);
    const key = `${message} ${where}`;
    if (!this.#problems.has(key))
      this.#problems.set(key, { code, severity, message, names, location, ...extra });
  }

  sorted(byFile: boolean): Problem[] {
    return sortProblems([...this.#problems.values()], byFile);
  }
}
