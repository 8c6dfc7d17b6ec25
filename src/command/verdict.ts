// Decides what in a report fails the check.

import { isEmulableName } from '../features/table.ts';
import type { Emulation } from '../report/handle.ts';
import { suggest } from '../report/nearest.ts';
import { meansDeadRule } from '../report/problems.ts';
import type { Problem } from '../report/report.ts';
import { isBuiltOrigin, type Report, type Value } from '../report/report.ts';

export const EXIT = { clean: 0, problems: 1, couldNotRun: 2 };

/** Gravest first. */
export const SEVERITY_ORDER = ['error', 'warning', 'info'];

export interface Expectation {
  name: string;
  /** Null is undefined. */
  expected: Value | null;
  actual: Value | null;
  met: boolean;
}

/** A page's report, with what the command made of it. */
export interface CheckedReport extends Report {
  target: string;
  passed: boolean;
  expectations: Expectation[];
}

/** A severity takes in the graver ones. A problem that `isKnown` is in the baseline of an audit. */
export function fails(
  { code, severity, rules, isKnown }: Problem & { isKnown?: boolean },
  failOn: string[],
): boolean {
  if (isKnown) return false;
  // A rule whose name means nothing isn't helped by the evaluator, and is uncompiled all the same.
  const isDeadRule = meansDeadRule(code) && rules !== 0;
  return failOn.some(
    (word) =>
      word === code ||
      SEVERITY_ORDER.slice(0, SEVERITY_ORDER.indexOf(word) + 1).includes(severity) ||
      (word === 'needs-evaluator' && isDeadRule),
  );
}

export const withFrames = (report: Report): Report[] => [report, ...report.frames.flatMap(withFrames)];

/** Compares with the value that the name has in the top frame's document. */
export function testExpectation(report: Report, name: string, expected: Value | null): Expectation {
  const inForce = report.definitions.filter(
    (each) => each.name === name && each.status === 'active' && each.scope === null,
  );
  // A name that is only known from a build gives way to one that the page has now.
  const definition = inForce.findLast(({ origin }) => !isBuiltOrigin(origin)) ?? inForce.at(-1);
  const actual = (isEmulableName(name) ? report.environment[name] : definition?.value) ?? null;
  return { name, expected, actual, met: actual === expected };
}

export function judge(
  report: Report,
  target: string,
  failOn: string[],
  expectations: Expectation[] = [],
): CheckedReport {
  const hasFailing = withFrames(report).some(({ problems }) =>
    problems.some((problem) => fails(problem, failOn)),
  );
  return { target, passed: !hasFailing && expectations.every(({ met }) => met), expectations, ...report };
}

/** The custom names that a page defines or reads. */
export function namesIn(top: Report): string[] {
  const names = withFrames(top).flatMap(({ definitions, problems }) => [
    ...definitions.flatMap(({ name, origin, uses, dependencies }) =>
      origin === 'emulation' && !uses.length ? [] : [name, ...dependencies],
    ),
    ...problems.flatMap(({ code, names }) => (code === 'unused' ? [] : names)),
  ]);
  return [...new Set(names)];
}

/** The code of a problem with `--emulate` itself. */
export const IDLE_EMULATION = 'emulate';

/** One run can serve several pages, so a name that this one lacks is a warning only where it looks like a slip. */
export function idleEmulations(report: Report, emulation: Emulation): Problem[] {
  const known = namesIn(report);
  return Object.keys(emulation)
    .filter((name) => !isEmulableName(name) && !known.includes(name))
    .map((name) => {
      const hint = suggest(
        name,
        known.filter((each) => !Object.hasOwn(emulation, each)),
      );
      return {
        code: IDLE_EMULATION,
        severity: hint ? 'warning' : 'info',
        message: `Emulating ${name} changes nothing: no query or definition on this page has that name.${hint}`,
        names: [name],
        location: null,
      };
    });
}
