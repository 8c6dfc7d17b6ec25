import { SEVERITIES } from '../../report/problems.ts';
import type { Location, Problem } from '../../report/report.ts';
import type { ProblemText } from './syntax.ts';

const ORDER = ['error', 'warning', 'info'];

const bySeverity = (a: Problem, b: Problem): number => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity);

function byPosition({ location: a }: Problem, { location: b }: Problem): number {
  if (!a || !b) return Number(!a) - Number(!b);
  return a.url === b.url ? a.line - b.line || a.column - b.column : a.url < b.url ? -1 : 1;
}

/** Collects problems, each once, however many instances of a component repeat it. */
export class ProblemList {
  readonly #problems = new Map<string, Problem>();

  /** With `anywhere`, the same message at another place is the same problem. */
  add(
    { code, message, names }: ProblemText,
    location: Location | null,
    extra?: Pick<Problem, 'rules' | 'allow'>,
    anywhere = false,
  ): void {
    const where = anywhere ? '' : `${location?.url} ${location?.sheet} ${location?.line} ${location?.column}`;
    const key = `${message} ${where}`;
    if (!this.#problems.has(key))
      this.#problems.set(key, { code, severity: SEVERITIES[code], message, names, location, ...extra });
  }

  /** By file and line, or else errors first and otherwise as they were found. */
  sorted(byFile: boolean): Problem[] {
    return [...this.#problems.values()].sort((a, b) => (byFile && byPosition(a, b)) || bySeverity(a, b));
  }
}
