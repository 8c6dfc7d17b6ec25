// From the analyses of whole projects to one report on the targets.

import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Analysis } from '../analysis/analysis.ts';
import { keyOfLocation, sortProblems } from '../analysis/problems/problem-list.ts';
import { placeIn } from '../analysis/problems/visibility.ts';
import { getOrInsert, groupBy } from '../collections/maps.ts';
import { EMULABLE_NAMES } from '../features/table.ts';
import type { Definition, Environment, Problem, Report, Use } from '../report/report.ts';

/**
 * Leaves out the problems of files that aren't `reported`. An error in a definition that a reported rule depends on
 * moves to that rule, since the rule is dead.
 */
export function narrowReport(analysis: Analysis, reported: ReadonlySet<string>): Report {
  const report = analysis.report();
  const { facts, outermost } = analysis;
  let readers: Map<string, Use> | undefined;
  const readerOf = (name: string): Use | undefined => {
    if (!readers) {
      readers = new Map(
        facts.occurrences.toReversed().flatMap(({ use, list }) => list.names.map((each) => [each, use])),
      );
      for (const [each, use] of readers)
        for (const other of outermost.find(each)?.definition.dependencies ?? [])
          getOrInsert(readers, other, () => use);
    }
    return readers.get(name);
  };
  const definedAt = groupBy(report.definitions, ({ location }) => keyOfLocation(location));

  const problems = report.problems.flatMap((problem): Problem | [] => {
    const { code, severity, location, names, message } = problem;
    if (!location || reported.has(location.url)) return problem;
    if (code === 'limit' && !names.length) return problem;
    if (code === 'unreadable-sheet') return !names.length || names.some(readerOf) ? problem : [];
    // A use of a name whose definition is invalid has its own problem.
    const owners =
      code === 'cycle'
        ? names
        : (definedAt.get(keyOfLocation(location)) ?? []).flatMap(({ name, status }) =>
            status === 'invalid' ? [] : name,
          );
    const use = severity === 'error' && owners.map(readerOf).find(Boolean);
    return use
      ? {
          ...problem,
          location: use.location,
          message: `At ${placeIn(facts, location)}, which this rule depends on: ${message}`,
        }
      : [];
  });
  return { ...report, problems };
}

/** A file that two projects share is listed once. */
export function mergeReports(reports: Report[], cwd: string): Report {
  const [first, second] = reports;
  if (first && !second) return { ...first, problems: sortProblems(first.problems, true) };
  const copies = groupBy(
    reports.flatMap(({ definitions }) => definitions),
    ({ name, location }) => name + keyOfLocation(location),
  );
  const counts = new Map<string, number>();
  const definitions = [...copies.values()].map((all) => {
    const definition = all[0] as Definition;
    const count = counts.get(definition.name) ?? 0;
    counts.set(definition.name, count + 1);
    return { ...definition, id: `${definition.name}  ${count}`, uses: all.flatMap(({ uses }) => uses) };
  });
  // A config that the projects share is one warning, whichever of its names each of them misses.
  const alike = groupBy(
    reports.flatMap((report) => report.problems),
    ({ code, message, names, location }) =>
      (code === 'unreadable-sheet' && names.length ? code : message) + keyOfLocation(location),
  );
  const problems = [...alike.values()].map((all) => ({
    ...(all[0] as Problem),
    names: [...new Set(all.flatMap(({ names }) => names))],
  }));
  return {
    version: 1,
    url: pathToFileURL(cwd + sep).href,
    environment: Object.fromEntries(EMULABLE_NAMES.map((name) => [name, null])) as unknown as Environment,
    definitions,
    queries: reports.flatMap(({ queries }) => queries),
    problems: sortProblems(problems, true),
    frames: [],
  };
}
