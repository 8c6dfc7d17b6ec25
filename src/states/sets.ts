// Sets of states, as decision diagrams. A state gives each dimension a number: a width, or the index of a keyword.
// A set branches on one dimension at a time, always in the same order, and equal sets are the same object.

import { getOrInsert } from '../collections/maps.ts';
import type { Operator } from '../query/ast.ts';
import type { Interval } from '../report/snapshot.ts';

/** All states, none, or a choice by the value of one dimension. */
export type StateSet = boolean | Choice;

export interface Choice {
  id: number;
  dimension: string;
  /** In rising order. Each reaches up to the next one's start. */
  branches: Branch[];
}

export interface Branch {
  from: number;
  /** It starts just above `from`. */
  open: boolean;
  set: StateSet;
}

/** Thrown when building a set takes more work than was allowed for it. */
export class TooComplex extends Error {}

/** Choices, and the definitions of names, are followed by recursion. */
export const MAX_DEPTH = 200;

const START = { from: Number.NEGATIVE_INFINITY, open: false };

export const idOf = (set: StateSet): number => (typeof set === 'boolean' ? Number(set) : set.id);

const byStart = (a: Branch, b: Branch): number =>
  a.from === b.from ? Number(a.open) - Number(b.open) : a.from - b.from;

export class StateSets {
  /** How many more branches may be made. The caller renews it for each query. */
  budget = 0;
  readonly #choices = new Map<string, Choice>();
  /** The sizes come first, because they depend on one another and have to be chosen together. */
  readonly #order = new Map(['width', 'height', 'aspect-ratio'].map((name, index) => [name, index]));

  /** The states in which `dimension operator value` holds. */
  where(dimension: string, operator: Operator, value: number): StateSet {
    getOrInsert(this.#order, dimension, () => this.#order.size);
    return this.#choice(dimension, [
      { ...START, set: operator.startsWith('<') },
      { from: value, open: false, set: operator.endsWith('=') },
      { from: value, open: true, set: operator.startsWith('>') },
    ]);
  }

  /** The states in which a dimension of whole numbers from 0 has one of the values that are true in `holds`. */
  among(dimension: string, holds: boolean[]): StateSet {
    getOrInsert(this.#order, dimension, () => this.#order.size);
    return this.#choice(
      dimension,
      holds.map((set, from) => (from ? { from, open: false, set } : { ...START, set })),
    );
  }

  not(set: StateSet): StateSet {
    return this.#combine((a) => !a, set, true);
  }

  /** Joins halves, so that a list of thousands of terms doesn't take quadratic time. */
  join(operator: 'and' | 'or', sets: StateSet[]): StateSet {
    const decisive = operator === 'or';
    if (sets.includes(decisive)) return decisive;
    if (sets.length < 2) return sets[0] ?? !decisive;
    const [a, b] = [sets.slice(0, sets.length >> 1), sets.slice(sets.length >> 1)];
    return this.#combine(
      (x, y) => (decisive ? x || y : x && y),
      this.join(operator, a),
      this.join(operator, b),
    );
  }

  #combine(operation: (a: boolean, b: boolean) => boolean, first: StateSet, second: StateSet): StateSet {
    const done = new Map<string, StateSet>();
    const rankOf = (set: StateSet): number =>
      typeof set === 'boolean' ? Number.POSITIVE_INFINITY : (this.#order.get(set.dimension) as number);

    const combine = (a: StateSet, b: StateSet, depth: number): StateSet => {
      if (typeof a === 'boolean' && typeof b === 'boolean') return operation(a, b);
      if (depth > MAX_DEPTH) throw new TooComplex();
      return getOrInsert(done, `${idOf(a)} ${idOf(b)}`, () => {
        const { dimension } = (rankOf(a) <= rankOf(b) ? a : b) as Choice;
        const branchesOf = (set: StateSet): Branch[] =>
          typeof set === 'object' && set.dimension === dimension ? set.branches : [{ ...START, set }];
        const [left, right] = [branchesOf(a), branchesOf(b)];
        const branches: Branch[] = [];
        let [i, j] = [0, 0];
        for (const start of [...left, ...right].sort(byStart)) {
          const previous = branches.at(-1);
          if (previous && !byStart(previous, start)) continue;
          if (left[i + 1] && !byStart(left[i + 1] as Branch, start)) i++;
          if (right[j + 1] && !byStart(right[j + 1] as Branch, start)) j++;
          branches.push({
            ...start,
            set: combine((left[i] as Branch).set, (right[j] as Branch).set, depth + 1),
          });
        }
        return this.#choice(dimension, branches);
      });
    };
    return combine(first, second, 0);
  }

  #choice(dimension: string, given: Branch[]): StateSet {
    this.budget -= given.length;
    if (this.budget < 0) throw new TooComplex();
    const branches = given.filter(({ set }, index) => set !== given[index - 1]?.set);
    if (branches.length === 1) return (branches[0] as Branch).set;
    const key = `${branches.map(({ from, open, set }) => `${from} ${open} ${idOf(set)}`)} ${dimension}`;
    return getOrInsert(this.#choices, key, () => ({ id: this.#choices.size + 2, dimension, branches }));
  }
}

/** Each branch of a choice, with the values that lead to it. */
export const intervalsOf = ({ branches }: Choice): (Interval & { set: StateSet })[] =>
  branches.map(({ from, open, set }, index) => {
    const next = branches[index + 1];
    return { from, includesFrom: !open, to: next?.from ?? null, includesTo: !!next?.open, set };
  });

/** The dimensions that a set branches on. */
export function dimensionsOf(set: StateSet): Set<string> {
  const choices = new Set(typeof set === 'object' ? [set] : []);
  for (const { branches } of choices)
    for (const { set: inner } of branches) if (typeof inner === 'object') choices.add(inner);
  return new Set([...choices].map(({ dimension }) => dimension));
}

/** Whether a state is in the set. */
export function holdsIn(set: StateSet, state: (dimension: string) => number): boolean {
  let rest = set;
  while (typeof rest === 'object') {
    const value = state(rest.dimension);
    let reached: StateSet = false;
    for (const { from, open, set: inner } of rest.branches) {
      if (!(open ? value > from : value >= from)) break;
      reached = inner;
    }
    rest = reached;
  }
  return rest;
}
