import { components } from '../collections/components.ts';
import { getOrInsert } from '../collections/maps.ts';
import type { MediaFeature, QueryList } from '../query/ast.ts';
import { type Candidate, type Logic, whenNameIs } from './candidates.ts';
import { type Context, compile, type Evaluation, inputsOf, type Meaning, UNKNOWN } from './compile.ts';
import { type Condition, join, not, toQuery } from './condition.ts';

/** A value from script or emulation, which beats every definition in CSS. */
export type Override = boolean | number | string | QueryList;

export interface Inputs extends Evaluation {
  override(name: string): Override | undefined;
}

/** Gives names their meanings in one scope, on demand, and keeps them until an input changes. */
export class Resolver implements Context {
  readonly #meanings = new Map<string, Meaning>();
  readonly #dependents = new Map<string, Set<string>>();
  /** Candidates that are left once the conditions on a possible loop have been pinned. */
  readonly #narrowed = new Map<string, readonly Candidate[]>();
  /** For each resolved name that is on a loop, all the names that share a loop with it. */
  readonly loops = new Map<string, readonly string[]>();

  constructor(
    /** Each name's candidates, strongest first. */
    readonly table: ReadonlyMap<string, readonly Candidate[]>,
    readonly environment: Inputs,
    /** The scope around a shadow tree. */
    readonly parent: Resolver | null = null,
  ) {}

  /** The condition under which the list matches. */
  compile(list: QueryList): Condition {
    return compile(list.root, true, this);
  }

  meaningOf({ name, scriptOnly }: Pick<MediaFeature, 'name' | 'scriptOnly'>): Meaning {
    if (scriptOnly && this.environment.override(name) === undefined) return UNKNOWN;
    if (!this.owns(name)) return this.#inherited(name);
    if (!this.#meanings.has(name)) this.#resolve(name);
    return this.#meanings.get(name) as Meaning;
  }

  /** Forgets what depends on these names or features, and returns all that was forgotten, themselves included. */
  invalidate(names: Iterable<string>): Set<string> {
    const stale = new Set(names);
    for (const name of stale) {
      for (const dependent of this.#dependents.get(name) ?? []) stale.add(dependent);
      this.#dependents.delete(name);
      this.#meanings.delete(name);
      this.#narrowed.delete(name);
      this.loops.delete(name);
    }
    return stale;
  }

  /** The custom names that `name` reads through the definitions that can win. */
  dependenciesOf(name: string): string[] {
    return this.#namesIn(this.#listsOf(name));
  }

  /** Whether the name gets its meaning here and not from a scope further out. */
  owns(name: string): boolean {
    const overridden = this.environment.override(name) !== undefined;
    return this.parent ? this.table.has(name) && !overridden : this.table.has(name) || overridden;
  }

  #inherited(name: string): Meaning {
    return this.parent?.meaningOf({ name, scriptOnly: false }) ?? UNKNOWN;
  }

  #namesIn(lists: readonly QueryList[]): string[] {
    const names: string[] = [];
    for (const list of lists) {
      for (const term of list.terms) {
        if (term.kind !== 'feature' || !term.name.startsWith('--')) continue;
        if (!term.scriptOnly || this.environment.override(term.name) !== undefined) names.push(term.name);
      }
    }
    return names;
  }

  #candidatesOf(name: string): readonly Candidate[] {
    const override = this.environment.override(name);
    if (override !== undefined)
      return typeof override === 'object' ? [{ list: override, conditions: [] }] : [];
    const all = this.#narrowed.get(name) ?? this.table.get(name) ?? [];
    const certain = all.findIndex((candidate) => !candidate.conditions.length);
    return certain < 0 || certain === all.length - 1 ? all : all.slice(0, certain + 1);
  }

  #listsOf(name: string): QueryList[] {
    const lists: QueryList[] = [];
    for (const { list, conditions } of this.#candidatesOf(name)) lists.push(list, ...conditions);
    return lists;
  }

  #resolve(root: string): void {
    const unresolved = (name: string): string[] =>
      this.dependenciesOf(name).filter((other) => !this.#meanings.has(other) && this.owns(other));
    const first = unresolved(root);
    const queue = first.length ? components([root], unresolved).reverse() : [[root]];

    for (let members = queue.pop(); members; members = queue.pop()) {
      const name = members[0] as string;
      for (const member of members) this.#recordInputs(member);
      if (members.length === 1 && !(first.length && unresolved(name).includes(name))) {
        this.#meanings.set(name, this.#build(name));
      } else if (this.#narrow(members)) {
        for (const part of components(members, unresolved).reverse()) queue.push(part);
      } else {
        for (const member of members) {
          this.#meanings.set(member, UNKNOWN);
          this.loops.set(member, members);
        }
      }
    }
  }

  #recordInputs(name: string): void {
    for (const list of this.#listsOf(name)) {
      for (const input of inputsOf(list)) {
        const known = this.#dependents.get(input);
        if (known) known.add(name);
        else this.#dependents.set(input, new Set([name]));
      }
    }
  }

  /**
   * A definition whose condition fails doesn't count, so it can't close a loop. That can't be said in a native
   * query, so on a possible loop the conditions are pinned. Returns whether any candidate changed.
   */
  #narrow(members: readonly string[]): boolean {
    const inside = new Set(members);
    const decidable = (list: QueryList): boolean => !this.#namesIn([list]).some((name) => inside.has(name));
    const holds = (list: QueryList): boolean => this.environment.pin(toQuery(this.compile(list)));
    let changed = false;
    for (const name of members) {
      const candidates = this.#candidatesOf(name);
      if (!candidates.some((candidate) => candidate.conditions.some(decidable))) continue;
      changed = true;
      this.#narrowed.set(
        name,
        candidates
          .filter(({ conditions }) => conditions.filter(decidable).every(holds))
          .map(({ list, conditions }) => ({
            list,
            conditions: conditions.filter((each) => !decidable(each)),
          })),
      );
    }
    return changed;
  }

  #build(name: string): Meaning {
    const override = this.environment.override(name);
    if (override !== undefined && typeof override !== 'object') {
      const isTrue = override !== false && override !== 0 && override !== 'none';
      return typeof override === 'boolean'
        ? { isTrue, isFalse: !isTrue }
        : { isTrue, isFalse: !isTrue, value: override };
    }

    const compiled = new Map<QueryList, Condition>();
    const logic: Logic<Condition> = {
      matching: (list) => getOrInsert(compiled, list, () => this.compile(list)),
      not,
      join: (operator, parts) => join(operator, parts, this.environment.pin),
    };
    const candidates = this.#candidatesOf(name);
    const inherited = candidates.at(-1)?.conditions.length === 0 ? UNKNOWN : this.#inherited(name);
    if (!candidates.length) return inherited;
    return {
      isTrue: whenNameIs(true, candidates, inherited.isTrue, logic),
      isFalse: whenNameIs(false, candidates, inherited.isFalse, logic),
    };
  }
}
