import type { Definition, Value } from '../report/report.ts';
import { toQuery } from '../resolve/condition.ts';
import type { DefinitionFact } from '../resolve/definition-fact.ts';
import type { Resolver } from '../resolve/resolver.ts';
import { createEntry, type Entry, emulate, hold, Names } from './entries.ts';
import type { Facts, QueryTester, Scope } from './facts.ts';
import type { Resolvers } from './resolvers.ts';

export interface Definitions {
  entries: Entry[];
  names: Map<Scope, Names>;
  /** What each definition from CSS was made from. */
  facts: Map<Entry, DefinitionFact>;
}

type Status = Definition['status'];

/** Of the copies of one definition, the one whose status comes first here is listed. */
const STATUS_ORDER: Status[] = ['active', 'cyclic', 'overridden', 'inactive', 'invalid'];

/** Lists the definitions in CSS and those set by script, each with its status. */
export function listDefinitions(facts: Facts, scopes: Resolvers, tester: QueryTester): Definitions {
  const result: Definitions = { entries: [], names: new Map(), facts: new Map() };

  for (const scope of facts.scopes) {
    const resolver = scopes.resolverOf(scope);
    const names = new Names(resolver, (scope.parent && result.names.get(scope.parent)) ?? null);
    result.names.set(scope, names);
    const statuses = statusesIn(scope, scopes, tester);
    const statusOf = (fact: DefinitionFact): Status =>
      fact.written.invalid ? 'invalid' : (statuses.get(fact) ?? 'inactive');

    for (const fact of withoutCopies(scope.definitions, statusOf)) {
      const { written, conditions, location } = fact;
      const { name, list } = written;
      const status = statusOf(fact);
      const dependencies = conditions.length
        ? [...new Set([list, ...conditions].flatMap((each) => each.names))]
        : list.names;
      const entry = createEntry(
        {
          name,
          origin: fact.isSetByScript ? 'script' : 'css',
          status,
          query: list.text,
          location,
          scope: scope.host,
          dependencies,
        },
        list,
        names,
      );
      result.entries.push(entry);
      result.facts.set(entry, fact);
      entry.candidates = scopes.tableOf(scope).get(name) ?? [];
      const candidate = names.own.get(name)?.definition.status;
      if (status === 'active' || status === 'cyclic' || !candidate || candidate === 'invalid')
        names.own.set(name, entry);
    }

    for (const [name, value] of scope.parent ? [] : scopes.scriptValues) {
      resolver.meaningOf({ name, scriptOnly: false });
      const list = typeof value === 'object' ? value : null;
      const query = list?.text ?? (typeof value === 'string' ? JSON.stringify(value) : String(value));
      const entry = createEntry(
        { name, origin: 'script', status: resolver.loops.has(name) ? 'cyclic' : 'active', query },
        list,
        names,
      );
      if (typeof value !== 'object') hold(entry, value);
      result.entries.push(entry);
      names.own.set(name, entry);
    }

    for (const [name, entry] of names.own) {
      const { status } = entry.definition;
      // A definition that can't count stands for nothing, and one in a shadow tree yields to a script value.
      if (status === 'invalid' || status === 'overridden') continue;
      emulate(entry, scopes.emulation, () => valueOfName(name, scopes.ownResolverOf(scope), tester));
    }
  }
  return result;
}

function statusesIn(scope: Scope, scopes: Resolvers, tester: QueryTester): Map<DefinitionFact, Status> {
  const resolver = scopes.resolverOf(scope);
  const statuses = new Map<DefinitionFact, Status>();
  for (const [name, candidates] of scopes.tableOf(scope)) {
    resolver.meaningOf({ name, scriptOnly: false });
    const loop = resolver.loops.get(name);
    const onLoop = ({ list, conditions }: DefinitionFact): boolean =>
      [list, ...conditions].some((each) => each.names.some((other) => resolver.loops.get(other) === loop));
    let decided = scopes.scriptValues.has(name);
    for (const candidate of candidates) {
      const answers = candidate.conditions.map((list) => tester.matches(toQuery(resolver.compile(list))));
      let status: Status = decided ? 'overridden' : loop ? 'cyclic' : 'active';
      if (answers.includes(false) && !(status === 'cyclic' && onLoop(candidate))) status = 'inactive';
      statuses.set(candidate, status);
      // Under a condition that only a browser could tell, it may leave room for the next.
      decided ||= status !== 'inactive' && !answers.includes(null);
    }
  }
  return statuses;
}

/** Keeps the place of the first copy, and the status of the one that counts most. */
function withoutCopies(all: DefinitionFact[], statusOf: (fact: DefinitionFact) => Status): DefinitionFact[] {
  const kept = new Map<unknown, DefinitionFact>();
  for (const fact of all) {
    const key = fact.identity ?? fact;
    const other = kept.get(key);
    if (!other || STATUS_ORDER.indexOf(statusOf(fact)) < STATUS_ORDER.indexOf(statusOf(other)))
      kept.set(key, fact);
  }
  return [...kept.values()];
}

function valueOfName(name: string, resolver: Resolver, { matches }: QueryTester): Value | null {
  const { value, isTrue, isFalse } = resolver.meaningOf({ name, scriptOnly: false });
  return value ?? (matches(toQuery(isTrue)) || (matches(toQuery(isFalse)) ? false : null));
}
