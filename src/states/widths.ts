import { parseQueryList } from '../query/parse.ts';
import type { Interval } from '../report/snapshot.ts';
import { holdsIn, intervalsOf, type StateSet } from './sets.ts';
import { MAX_SIZE } from './sizes.ts';
import type { Measurements } from './space.ts';
import { StateSpace } from './space.ts';

/**
 * The widths at which a plain query matches, while all else stays as it is now.
 * Null if the query doesn't test the width, or is too complex.
 */
export function widthsOf(query: string, browser: Measurements): Interval[] | null {
  if (!/width/i.test(query)) return null;
  const space = new StateSpace(browser, (name) => name === 'width');
  const set = space.matching(parseQueryList(query).root);
  if (set === null || !space.widths.size) return null;
  const all = { from: 0, to: null, includesFrom: true, includesTo: false, set };
  return (typeof set === 'boolean' ? [all] : intervalsOf(set))
    .filter(({ set: holds, to, includesTo }) => holds && (to === null || to > 0 || (to === 0 && includesTo)))
    .map(({ from, to, includesFrom, includesTo }) => ({
      from: Math.max(0, from),
      to,
      includesFrom: includesFrom || from < 0,
      includesTo,
      fromText: space.widths.get(Math.max(0, from)),
      toText: to === null ? undefined : space.widths.get(to),
    }));
}

/**
 * The whole widths at which one of the sets starts or stops holding, narrowest first. Each is the first width of its
 * stretch. `state` gives every dimension but the width.
 */
export function boundariesOf(sets: Iterable<StateSet>, state: (dimension: string) => number): number[] {
  const boundaries = new Set<number>();
  for (const set of new Set(sets)) {
    if (typeof set === 'boolean' || set.dimension !== 'width') continue;
    const results = set.branches.map((branch) => holdsIn(branch.set, state));
    for (const [index, { from, open }] of set.branches.entries())
      if (index && results[index] !== results[index - 1])
        boundaries.add(open ? Math.floor(from) + 1 : Math.ceil(from));
  }
  return [...boundaries].filter((width) => width > 1 && width <= MAX_SIZE).sort((a, b) => a - b);
}
