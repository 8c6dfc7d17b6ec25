// From a query to the set of states in which it holds.

import type { RangeFeature } from '../features/row.ts';
import type { FeatureName } from '../features/table.ts';
import type { MediaFeature, QueryNode } from '../query/ast.ts';
import { isCustomName } from '../query/ast.ts';
import { lowerCase, withoutSpaces } from '../query/tokens.ts';
import type { StateSet } from './sets.ts';
import { idOf, StateSets, TooComplex } from './sets.ts';
import type { Bound, Test } from './terms.ts';
import { compiledConstant, quantityOf, rounded, testOf } from './terms.ts';

/** What only a browser can tell. */
export interface Measurements {
  /** A length in CSS pixels, as the browser reads it in a query. Null if that isn't fixed. */
  pixels(length: string): number | null;
  matches(query: string): boolean;
}

/** Gives the states in which a term with a custom name is true, or false. */
export type NameSets = (term: MediaFeature, wanted: boolean) => StateSet;

/** The branches that one query may take to build, and how many more each of its terms allows. */
const BUDGET = 5000;
const BUDGET_PER_TERM = 200;

/** For old browsers, compilers turn `< 480px` into `<= 479.98px`, and `< 30em` into `<= 29.999em`. */
const NUDGES: Partial<Record<string, number[]>> = { px: [0.02, 0.01, 0.001], em: [0.001] };

/** The operator on the same side that treats the boundary itself the other way. */
const OTHER_END = { '<': '<=', '<=': '<', '>': '>=', '>=': '>', '=': '=' } as const;

/**
 * Sets from one space can be compared and combined.
 *
 * With `browser`, the features for which `varies` is true are the dimensions, and all other terms count as they are
 * now. Without it, every feature is a dimension, once for each unit, and so is each term that has no known meaning.
 */
export class StateSpace {
  readonly sets = new StateSets();
  /** Each width that a term has named, with its text. */
  readonly widths = new Map<number, string>();
  readonly #browser: Measurements | undefined;
  readonly #varies: (name: FeatureName) => boolean;
  /** The ids of the sets that single bounds have given. */
  readonly #bounds = new Set<number>();

  constructor(browser?: Measurements, varies: (name: FeatureName) => boolean = () => true) {
    this.#browser = browser;
    this.#varies = varies;
  }

  /** Runs `build` within the limit on work. Null if it goes past that. */
  bounded<Result>(build: () => Result): Result | null {
    this.sets.budget = BUDGET;
    try {
      return build();
    } catch (error) {
      if (error instanceof TooComplex) return null;
      throw error;
    }
  }

  /** The states in which a query matches. Null if it is too complex. */
  matching(query: QueryNode): StateSet | null {
    return this.bounded(() => this.setOf(query, true));
  }

  /** The states in which a query is `wanted`. An unknown query is neither true nor false. Call it within `bounded`. */
  setOf(query: QueryNode, wanted: boolean, names?: NameSets): StateSet {
    switch (query.kind) {
      case 'not':
        return this.setOf(query.operand, !wanted, names);
      case 'and':
      case 'or':
        return this.sets.join(
          (query.kind === 'and') === wanted ? 'and' : 'or',
          query.operands.map((operand) => this.setOf(operand, wanted, names)),
        );
      case 'constant':
        return query.value === wanted;
      case 'invalid':
        return !wanted;
    }
    this.sets.budget += BUDGET_PER_TERM;
    if (names && query.kind === 'feature' && isCustomName(query.name)) return names(query, wanted);
    const test = query.kind === 'enclosed' ? null : testOf(query);
    let set =
      compiledConstant(query.text) ?? (test && this.#varies(test.name) ? this.#setOfTest(test) : null);
    if (set === null && this.#browser) {
      const text = query.kind === 'type' ? query.name : query.text;
      return this.#browser.matches(wanted ? text : `not ${text}`);
    }
    set ??= this.sets.among(textKeyOf(query), [false, true]);
    return wanted ? set : this.sets.not(set);
  }

  /** Null if one of its values can't be measured. */
  #setOfTest(test: Test): StateSet | null {
    if ('bounds' in test) {
      const sets = test.bounds.map((bound) => this.#setOfBound(test.name, test.feature, bound));
      return sets.includes(null) ? null : this.sets.join('and', sets as StateSet[]);
    }
    const { name, feature, values } = test;
    const holds = feature.values.map((value) => values.includes(value));
    if (!feature.primary) return this.sets.among(name, holds);
    // It is `none` if no device has more, and has any other value that one of them has.
    const devices = [feature.primary, name].map((each) => this.sets.among(each, holds));
    return this.sets.join(values.includes('none') ? 'and' : 'or', devices);
  }

  #setOfBound(name: FeatureName, { unit }: RangeFeature, { operator, text }: Bound): StateSet | null {
    const { sets } = this;
    if (this.#browser && unit === 'px') {
      const pixels = this.#browser.pixels(text);
      if (pixels !== null && name === 'width') this.widths.set(pixels, text);
      return pixels === null ? null : sets.where(name, operator, pixels);
    }
    const quantity = quantityOf(text);
    if (!quantity) return null;
    const { value } = quantity;
    if (unit === 'integer') {
      const from = sets.where(name, '>=', value + Number(operator === '>'));
      const below = sets.where(name, '<', value + Number(operator !== '<'));
      return operator === '=' ? sets.join('and', [from, below]) : operator.startsWith('>') ? from : below;
    }
    const dimension = unit === 'px' && value && quantity.unit !== 'px' ? `${name} in ${quantity.unit}` : name;
    const direction = operator === '<=' || operator === '>' ? 1 : -1;
    const nudged = (operator === '=' ? [] : (NUDGES[quantity.unit] ?? []))
      .map((nudge) => sets.where(dimension, OTHER_END[operator], rounded(value + direction * nudge)))
      .find((set) => this.#bounds.has(idOf(set)));
    const set = nudged ?? sets.where(dimension, operator, value);
    this.#bounds.add(idOf(set)).add(idOf(sets.not(set)));
    return set;
  }
}

/** Stands for a query whose meaning isn't known, so that it still equals itself in another spelling. */
export function textKeyOf(query: QueryNode): string {
  const text = withoutSpaces(query.text);
  return text.includes('--') ? text : lowerCase(text);
}
