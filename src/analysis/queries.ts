import { getOrInsert } from '../collections/maps.ts';
import type { QueryList } from '../query/ast.ts';
import { brief } from '../report/phrases.ts';
import type { Use } from '../report/report.ts';
import { type Context, compile, isOurs } from '../resolve/compile.ts';
import { toQuery } from '../resolve/condition.ts';
import type { StateSet } from '../states/sets.ts';
import { StateSpace, textKeyOf } from '../states/space.ts';
import { compiledConstant } from '../states/terms.ts';
import type { Occurrence } from './facts.ts';
import type { ProblemList } from './problems/problem-list.ts';

/** The queries without names that have one meaning. */
export interface PlainQuery {
  id: string;
  /** The first of them. */
  list: QueryList;
  /** What the browser is asked. */
  resolved: string;
  uses: Use[];
}

/** Groups the live queries that have no names. One that asks nothing, such as `all`, is left out. */
export function listQueries(
  occurrences: Occurrence[],
  context: Context,
  problems: ProblemList,
): PlainQuery[] {
  const space = new StateSpace();
  const sets = new Map<QueryList, StateSet | null>();
  const queries = new Map<unknown, PlainQuery>();
  for (const { list, use, dropped, repeated } of occurrences) {
    if (dropped || repeated || /(?<![\w-])--/.test(list.text) || list.names.length) continue;
    const set = getOrInsert(sets, list, ({ root }) => space.matching(root));
    if (
      set === true &&
      list.terms.every(({ kind, text }) => kind !== 'feature' || compiledConstant(text) !== undefined)
    )
      continue;
    if (set === null) {
      const message = `${brief(list.text)} is too complex to work out when it holds. It applies as usual, but is left out of breakpoints and states. Split it into several rules.`;
      problems.add({ code: 'limit', message, names: [] }, use.location);
    }
    // Queries that never match, or always do, have nothing else in common.
    const key = set && set !== true ? set : textKeyOf(list.root);
    const query = queries.get(key) ?? {
      id: `query ${list.text}`,
      list,
      resolved: list.terms.some(isOurs) ? toQuery(compile(list.root, true, context)) : list.text,
      uses: [],
    };
    if (query.uses.at(-1) !== use) query.uses.push(use);
    queries.set(key, query);
  }
  return [...queries.values()];
}
