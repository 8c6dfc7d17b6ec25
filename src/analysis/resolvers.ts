import { groupBy } from '../collections/maps.ts';
import type { PolyfilledName } from '../features/polyfilled.ts';
import type { QueryList } from '../query/ast.ts';
import type { Emulation } from '../report/handle.ts';
import type { Evaluation } from '../resolve/compile.ts';
import type { DefinitionFact } from '../resolve/definition-fact.ts';
import { Resolver } from '../resolve/resolver.ts';
import type { Facts, QueryTester, Scope } from './facts.ts';

/** Gives the names of each scope their meanings. */
export class Resolvers {
  readonly environment: Evaluation;
  readonly emulation: Emulation;
  readonly #facts: Facts;
  readonly #tables = new Map<Scope, Map<string, DefinitionFact[]>>();
  readonly #emulated = new Map<Scope, Resolver>();
  readonly #own = new Map<Scope, Resolver>();

  constructor(facts: Facts, tester: QueryTester) {
    const page = facts.from.kind === 'page' ? facts.from : null;
    const emulation = page?.emulation ?? {};
    this.#facts = facts;
    this.emulation = emulation;
    this.environment = {
      knows: (term) => tester.knows(term),
      feature: (name: PolyfilledName) =>
        (emulation[name] as string | undefined) ?? page?.features[name] ?? null,
      pin: (query) => tester.matches(query) === true,
    };
  }

  get scriptValues(): ReadonlyMap<string, boolean | number | string | QueryList> {
    const { from } = this.#facts;
    return from.kind === 'page' ? from.scriptValues : new Map();
  }

  /** For each name, the definitions that can count, strongest first. */
  tableOf(scope: Scope): Map<string, DefinitionFact[]> {
    const known = this.#tables.get(scope);
    if (known) return known;
    const counting = scope.definitions.filter(({ rank }) => rank !== null);
    counting.sort((a, b) => (a.rank as number) - (b.rank as number));
    const table = groupBy(counting, ({ written }) => written.name);
    this.#tables.set(scope, table);
    return table;
  }

  resolverOf(scope: Scope): Resolver {
    return this.#resolver(scope, this.#emulated, this.emulation);
  }

  /** As it would be with no name emulated. */
  ownResolverOf(scope: Scope): Resolver {
    return this.#resolver(scope, this.#own, {});
  }

  #resolver(scope: Scope, made: Map<Scope, Resolver>, emulation: Emulation): Resolver {
    const { scriptValues } = this;
    const resolver =
      made.get(scope) ??
      new Resolver(
        this.tableOf(scope),
        { ...this.environment, override: (name) => emulation[name] ?? scriptValues.get(name) },
        scope.parent && this.#resolver(scope.parent, made, emulation),
      );
    made.set(scope, resolver);
    return resolver;
  }
}
