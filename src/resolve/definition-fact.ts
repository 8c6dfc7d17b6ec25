import type { WrittenDefinition } from '../query/definition.ts';
import type { Location } from '../report/report.ts';
import type { Candidate } from './candidates.ts';
import type { Ranking } from './precedence.ts';

/** A definition where it stands: in a page, a source file or a config. Its `conditions` are the queries around it. */
export interface DefinitionFact<Place = Location | null> extends Candidate {
  written: WrittenDefinition;
  location: Place;
  /** Why it can't count whatever the viewport, if so. */
  off: 'disabled' | 'supports' | null;
  /** Its place among the definitions of its name, from 0 for the strongest. Null if it can't count, or isn't ranked yet. */
  rank: number | null;
  /** Its position in the order of the cascade. Without one, order is not reported. */
  order?: number;
  /** The same for all copies of one definition, as when its sheet is loaded twice. They are listed once. */
  identity?: string;
  /** It is in a mixin, a loop, a branch or `@supports`, so only the build or a browser knows whether it counts. */
  isUncertain?: boolean;
  /** The names that it can have, if the build fills in a part of its name. */
  pattern?: RegExp | null;
  /** A script sets it, so no compiler has to see it. */
  isSetByScript?: boolean;
  /** It comes from a package, so the user can't change it. */
  inPackage?: boolean;
  /** It isn't reported as unused: it comes from a package, or a mixin is given its name. */
  mayBeUnused?: boolean;
}

export const unranked = <Place>(written: WrittenDefinition, location: Place): DefinitionFact<Place> => ({
  written,
  list: written.list,
  location,
  conditions: [],
  off: null,
  rank: null,
});

/** A ranking as facts. `describe` says where each definition is. */
export function definitionFacts<Sheet, Place>(
  { placed, table }: Ranking<Sheet>,
  describe: (
    written: WrittenDefinition,
    sheet: Sheet,
  ) => Partial<DefinitionFact<Place>> & { location: Place },
): DefinitionFact<Place>[] {
  const ranks = new Map(
    [...table.values()].flatMap((candidates) => candidates.map((each, rank) => [each, rank])),
  );
  return placed.map((each) => {
    const { written, list, sheet, conditions, off } = each;
    return { ...describe(written, sheet), written, list, conditions, off, rank: ranks.get(each) ?? null };
  });
}
