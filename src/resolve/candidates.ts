import type { QueryList } from '../query/ast.ts';

/** A definition that may give a name its meaning: it does while its conditions hold and no stronger one's do. */
export interface Candidate {
  list: QueryList;
  conditions: readonly QueryList[];
}

/** A way to say when something holds: as a query for the browser, or as a set of states. */
export interface Logic<When> {
  matching(list: QueryList): When;
  not(when: When): When;
  join(operator: 'and' | 'or', parts: When[]): When;
}

/** When a name has the value `wanted`. The candidates are strongest first, and `otherwise` holds while none counts. */
export function whenNameIs<When>(
  wanted: boolean,
  candidates: readonly Candidate[],
  otherwise: When,
  { matching, not, join }: Logic<When>,
): When {
  return candidates.reduceRight((weaker, { list, conditions }) => {
    // A defined name is false whenever it isn't true, even if its list is unknown.
    const own = wanted ? matching(list) : not(matching(list));
    if (!conditions.length) return own;
    const counts = join('and', conditions.map(matching));
    return join('or', [join('and', [counts, own]), join('and', [not(counts), weaker])]);
  }, otherwise);
}
