import { getOrInsert } from '../collections/maps.ts';
import type { QueryNode } from '../query/ast.ts';
import { parseQueryList } from '../query/parse.ts';
import type { Boundary, BoundarySide, Breakpoint } from '../report/report.ts';
import { toQuery } from '../resolve/condition.ts';
import { holdsIn } from '../states/sets.ts';
import type { Measurements } from '../states/space.ts';
import { StateSpace } from '../states/space.ts';
import { rounded } from '../states/terms.ts';
import { boundariesOf } from '../states/widths.ts';
import type { Analysis } from './analysis.ts';
import { type Entry, valueOfEntry } from './entries.ts';

/** The narrowest stretch is tried at a phone's width, if it has room for that. */
const PHONE = 375;

/** The plain query of each name in force, conditions around its definitions included. */
function queriesOfNames({ entries }: Analysis): Map<string, { query: QueryNode; entry: Entry }> {
  const inForce = ({ definition, names }: Entry): boolean =>
    definition.status !== 'invalid' && names.own.get(definition.name)?.definition === definition;
  const queries = new Map<string, { query: QueryNode; entry: Entry }>();
  for (const entry of entries.filter(inForce)) {
    const { definition, names } = entry;
    const { name } = definition;
    const { isTrue, value } = names.context.meaningOf({ name, scriptOnly: false });
    if (value === undefined && !queries.has(name))
      queries.set(name, { query: parseQueryList(toQuery(isTrue)).root, entry });
  }
  return queries;
}

/** Where the names and the queries start or stop holding, while all else stays as it is. */
export function boundariesIn(analysis: Analysis, browser: Measurements, withUnused = false): Boundary[] {
  const named = [...queriesOfNames(analysis)].flatMap(([name, { query, entry }]) => {
    const { uses, location } = entry.definition;
    return uses.length || withUnused ? { query, side: { text: name, isName: true, location } } : [];
  });
  const plain = new Map<string, BoundarySide>();
  for (const { list, scope, dropped, use } of analysis.facts.occurrences) {
    const text = list.names.length ? toQuery(analysis.scopes.resolverOf(scope).compile(list)) : list.text;
    if (!dropped && !plain.has(text))
      plain.set(text, { text: use.query, isName: false, location: use.location });
  }
  const space = new StateSpace(browser, (name) => name === 'width');
  const boundaries = new Map<number, Boundary>();
  for (const { query, side } of [
    ...named,
    ...[...plain].map(([text, side]) => ({ query: parseQueryList(text).root, side })),
  ]) {
    const set = /width/i.test(query.text) && (space.matching(query) ?? false);
    for (const width of boundariesOf([set], () => 0)) {
      const boundary = getOrInsert(boundaries, width, (): Boundary => ({ width, above: [], below: [] }));
      (holdsIn(set, () => width) ? boundary.above : boundary.below).push(side);
    }
  }
  return [...boundaries.values()].sort((a, b) => a.width - b.width);
}

/** One whole width for each stretch between the boundaries of the names and the queries, narrowest first. */
export function breakpointsOf(
  analysis: Analysis,
  viewport: { width: number; height: number },
  browser: Measurements,
): Breakpoint[] {
  const named = queriesOfNames(analysis);
  const widths = boundariesIn(analysis, browser, true).map(({ width }) => width);
  widths.unshift(widths[0] ? Math.min(PHONE, widths[0] - 1) : viewport.width);
  const space = new StateSpace(browser, (name) => name === 'width' || name === 'aspect-ratio');
  const sets = [...named].map(([name, { query }]) => ({ name, set: space.matching(query) ?? false }));
  return widths.map((width) => {
    const state = (dimension: string): number =>
      dimension === 'width' ? width : rounded(width / viewport.height);
    return { width, names: sets.flatMap(({ name, set }) => (holdsIn(set, state) ? name : [])) };
  });
}

/** The names that are true now. Those that a rule uses come first, ahead of the rest of a library. */
export function namesTrueIn({ entries }: Analysis, matches: (query: string) => boolean): string[] {
  const holding = entries
    .filter((entry) => entry.definition.status === 'active' && valueOfEntry(entry, matches) === true)
    .sort((a, b) => Number(!a.definition.uses.length) - Number(!b.definition.uses.length));
  return [...new Set(holding.map(({ definition }) => definition.name))];
}
