import { type Location, type Problem, SEVERITIES } from '../../protocol.ts';
import type { Finding } from '../../resolve/flaws.ts';

const ORDER = ['error', 'warning', 'info'];

/** Collects problems, each once, however many instances of a component repeat it. */
export class ProblemList {
  private readonly problems = new Map<string, Problem>();

  add(
    { code, message, names }: Finding,
    location: Location | null,
    extra?: Pick<Problem, 'rules' | 'allow'>,
  ): void {
    // A feature that the browser lacks is one problem, wherever it is tested.
    const where =
      code === 'unknown-feature'
        ? ''
        : `${location?.url} ${location?.sheet} ${location?.line} ${location?.column}`;
    const key = `${message} ${where}`;
    if (!this.problems.has(key))
      this.problems.set(key, { code, severity: SEVERITIES[code], message, names, location, ...extra });
  }

  /** Errors first, and otherwise as they were found. */
  sorted(): Problem[] {
    return [...this.problems.values()].sort((a, b) => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity));
  }
}
