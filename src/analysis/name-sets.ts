// Custom names as dimensions of a state. Each name has one for the kind of its value, and one for its number.

import { getOrInsert } from '../collections/maps.ts';
import type { MediaFeature } from '../query/ast.ts';
import type { Value } from '../report/report.ts';
import { type Logic, whenNameIs } from '../resolve/candidates.ts';
import type { StateSet } from '../states/sets.ts';
import { MAX_DEPTH, TooComplex } from '../states/sets.ts';
import type { NameSets, StateSpace } from '../states/space.ts';
import type { Entry, Names } from './entries.ts';

/** The kinds of value. Each string that the page compares with follows these, and after them comes any other string. */
export const AS_DEFINED = 0;
const [FALSE, TRUE, NUMBER, NONE] = [1, 2, 3, 4];

/** Whether a state may give the name in this term a value. If not, the name is as it is defined. */
export type MayVary = (entry: Entry | undefined, term: MediaFeature) => boolean;

export const isDefinedInCss = (entry: Entry | undefined): boolean =>
  !!entry?.list && entry.definition.origin !== 'script';

export class CustomNameSets {
  /** The entry of each name that has been met. */
  readonly entries = new Map<string, Entry | undefined>();
  readonly #strings = new Map<string, string[]>();
  readonly #known = new Map<Entry, Map<boolean, StateSet>>();
  readonly #space: StateSpace;
  readonly #mayVary: MayVary;

  constructor(space: StateSpace, mayVary: MayVary) {
    this.#space = space;
    this.#mayVary = mayVary;
  }

  /** For the queries of one scope. */
  in(names: Names, depth = 0): NameSets {
    return (term, wanted) => {
      const { sets } = this.#space;
      const { name, context, comparisons } = term;
      const entry = names.find(name);
      this.entries.set(name, entry);
      const asDefined = (): StateSet =>
        entry && context === 'boolean' ? this.#defined(entry, wanted, depth) : false;
      if (!this.#mayVary(entry, term)) return asDefined();
      const kindIs = (kind: number): StateSet =>
        sets.among(
          name,
          Array.from({ length: kind + 2 }, (_, each) => each === kind),
        );
      const isString = sets.where(name, '>=', NONE);
      const [first] = comparisons;

      if (typeof first?.value === 'string') {
        const isEqual = kindIs(this.#kindOf(name, first.value));
        return context === 'normal' && (wanted ? isEqual : sets.join('and', [isString, sets.not(isEqual)]));
      }
      if (comparisons.some(({ value }) => typeof value !== 'number')) return false;
      const bounds = comparisons.map(({ operator, value }) =>
        sets.where(`${name} number`, operator, value as number),
      );
      const passes = first ? sets.join('and', bounds) : sets.not(sets.where(`${name} number`, '=', 0));
      const asNumber = sets.join('and', [kindIs(NUMBER), wanted ? passes : sets.not(passes)]);
      if (first) return asNumber;

      const asString = wanted ? sets.where(name, '>=', NONE + 1) : kindIs(NONE);
      const asBoolean = kindIs(wanted ? TRUE : FALSE);
      return sets.join('or', [
        sets.join('and', [kindIs(AS_DEFINED), asDefined()]),
        asBoolean,
        asNumber,
        asString,
      ]);
    };
  }

  /** A value as the numbers of its two dimensions. Null is as defined. */
  encode(name: string, value: Value | null): [kind: number, number: number] {
    if (typeof value === 'number') return [NUMBER, value];
    if (typeof value === 'string') return [this.#kindOf(name, value), 0];
    return [value === null ? AS_DEFINED : value ? TRUE : FALSE, 0];
  }

  decode(name: string, kind: number, number: number): Value | null {
    if (kind >= NONE) return this.#strings.get(name)?.[kind - NONE] ?? (kind === NONE ? 'none' : 'other');
    return kind === NUMBER ? number : kind === AS_DEFINED ? null : kind === TRUE;
  }

  #kindOf(name: string, value: string): number {
    const strings = getOrInsert(this.#strings, name, () => ['none']);
    if (!strings.includes(value)) strings.push(value);
    return NONE + strings.indexOf(value);
  }

  /** While none of a name's definitions counts, it is neither true nor false. */
  #defined(entry: Entry, wanted: boolean, depth: number): StateSet {
    const { definition, list, names, candidates = list ? [{ list, conditions: [] }] : [] } = entry;
    if (definition.status === 'cyclic' || definition.status === 'invalid') return false;
    if (depth > MAX_DEPTH / 2) throw new TooComplex();
    const { sets } = this.#space;
    const logic: Logic<StateSet> = {
      matching: ({ root }) => this.#space.setOf(root, true, this.in(names, depth + 1)),
      not: (set) => sets.not(set),
      join: (operator, parts) => sets.join(operator, parts),
    };
    const known = getOrInsert(this.#known, entry, () => new Map());
    return getOrInsert(known, wanted, () => whenNameIs(wanted, candidates, false, logic));
  }
}
