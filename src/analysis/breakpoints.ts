import type { QueryNode } from '../query/ast.ts';
import { parseQueryList } from '../query/parse.ts';
import type { Breakpoint } from '../report/report.ts';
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
function queriesOfNames({ entries }: Analysis): Map<string, QueryNode> {
  const inForce = ({ definition, names }: Entry): boolean =>
    definition.status !== 'invalid' && names.own.get(definition.name)?.definition === definition;
  const queries = new Map<string, QueryNode>();
  for (const { definition, names } of entries.filter(inForce)) {
    const { name } = definition;
    const { isTrue, value } = names.context.meaningOf({ name, scriptOnly: false });
    if (value === undefined && !queries.has(name)) queries.set(name, parseQueryList(toQuery(isTrue)).root);
  }
  return queries;
}

/** One whole width for each stretch between the boundaries of the names and the queries, narrowest first. */
export function breakpointsOf(
  analysis: Analysis,
  viewport: { width: number; height: number },
  browser: Measurements,
): Breakpoint[] {
  const named = queriesOfNames(analysis);
  const inUse = analysis.facts.occurrences.flatMap(({ list, scope, dropped }) => {
    if (dropped) return [];
    return list.names.length ? toQuery(analysis.scopes.resolverOf(scope).compile(list)) : list.text;
  });
  const byWidth = new StateSpace(browser, (name) => name === 'width');
  const queries = [...named.values(), ...[...new Set(inUse)].map((text) => parseQueryList(text).root)];
  const widths = boundariesOf(
    queries.map((query) => /width/i.test(query.text) && (byWidth.matching(query) ?? false)),
    () => 0,
  );
  widths.unshift(widths[0] ? Math.min(PHONE, widths[0] - 1) : viewport.width);
  const space = new StateSpace(browser, (name) => name === 'width' || name === 'aspect-ratio');
  const sets = [...named].map(([name, query]) => ({ name, set: space.matching(query) ?? false }));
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
