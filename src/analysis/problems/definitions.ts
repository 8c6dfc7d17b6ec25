// Problems with how definitions stand to one another, and to their uses.

import { components } from '../../collections/components.ts';
import { withoutSpaces } from '../../query/tokens.ts';
import { brief, listOfNames, nameOfLocation, plural } from '../../report/phrases.ts';
import { loopPath } from '../../resolve/loops.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import type { Definitions } from '../definitions.ts';
import { type Entry, isBuilt, type Names } from '../entries.ts';
import type { Facts, Occurrence, Scope } from '../facts.ts';
import type { ProblemList } from './problem-list.ts';
import { problemOfDefinition } from './syntax.ts';
import { meetingTest, placeIn } from './visibility.ts';

const MAX_PATH = 24;

export function checkLoops(namesByResolver: Iterable<[Resolver, Names]>, problems: ProblemList): void {
  for (const [resolver, { own }] of namesByResolver) {
    const seen = new Set<readonly string[]>();
    for (const [start, { definition }] of own) {
      const members = resolver.loops.get(start);
      if (!members || seen.has(members)) continue;
      seen.add(members);
      const path = loopPath(start, members, (name) => resolver.dependenciesOf(name));
      const onPath = new Set(path);
      const others = members.filter((name) => !onPath.has(name));
      const steps =
        path.length > MAX_PATH
          ? [...path.slice(0, MAX_PATH - 2), `… ${path.length - MAX_PATH + 1} more`, start]
          : path;
      const also = others.length ? ` It also takes in ${listOfNames(others)}.` : '';
      const message = `${steps.map((name) => brief(name)).join(' → ')} is a loop, so every name on it is undefined.${also} Remove one of the references.`;
      const rules = new Set(
        members.flatMap(
          (name) => own.get(name)?.definition.uses.filter(({ kind }) => kind !== 'script') ?? [],
        ),
      ).size;
      problems.add({ code: 'cycle', message, names: [...onPath, ...others] }, definition.location, { rules });
    }
  }
}

export function checkDefinitions(
  entries: Entry[],
  definitions: Definitions,
  facts: Facts,
  problems: ProblemList,
): void {
  const inFiles = facts.from.kind === 'files';
  const read = new Set<Entry | undefined>();
  for (const { definition, names } of entries) {
    if ((definition.status === 'overridden' && !inFiles) || definition.status === 'invalid') continue;
    for (const name of definition.dependencies) read.add(names.find(name));
  }
  const misused = new Set(facts.unsupportedUses.map(({ name }) => name));
  // A rule that the build left uncompiled doesn't reach the build's definition, but it is meant for it.
  const uncompiled = new Set(
    entries.some(isBuilt) ? facts.occurrences.flatMap(({ list }) => list.names) : [],
  );
  const meet = meetingTest(facts);

  for (const entry of entries) {
    const { name, status, origin, query, location, uses } = entry.definition;
    const fact = definitions.facts.get(entry);
    const problem = fact && problemOfDefinition(fact.written);
    if (problem) problems.add(problem, location);
    else if (status === 'overridden') {
      const winner = (entry.names.find(name) as Entry).definition;
      if (
        inFiles &&
        (withoutSpaces(winner.query) === withoutSpaces(query) || !meet(location, winner.location))
      )
        continue;
      const other = placeIn(facts, winner.location);
      const by = winner.origin === 'script' ? 'a value set through CSS.customMedia' : `the one at ${other}`;
      const message = inFiles
        ? `${brief(name)} is ${brief(query)} here, and ${brief(winner.query)} at ${other}. Whichever is loaded last wins. Remove or rename one.`
        : `This definition of ${brief(name)} is overridden by ${by}. Remove it if that is meant.`;
      problems.add({ code: 'overridden', message, names: [name] }, location);
    } else if (
      origin !== 'emulation' &&
      !uses.length &&
      !read.has(entry) &&
      !misused.has(name) &&
      !(isBuilt(entry) && uncompiled.has(name)) &&
      !fact?.mayBeUnused &&
      entry.names.own.get(name) === entry
    ) {
      const message = `${inFiles ? 'No file' : 'Nothing on this page'} uses ${brief(name)}.`;
      problems.add({ code: 'unused', message, names: [name] }, location);
    }
  }
}

/** Firefox's own implementation sees only the definitions that come before a use. */
export function checkOrder(
  occurrences: Occurrence[],
  definitions: Definitions,
  scopes: Scope[],
  problems: ProblemList,
): void {
  if (!occurrences.some(({ order }) => order !== undefined)) return;
  // An earlier definition that says the same serves a use just as well.
  const firstSaid = new Map<string, number>();
  const saying = (host: string | null, name: string, query: string): string =>
    `${host} ${name} ${withoutSpaces(query)}`;
  for (const { host, definitions: facts } of scopes) {
    for (const { written, order, rank } of facts.toReversed())
      if (order !== undefined && rank !== null)
        firstSaid.set(saying(host, written.name, written.list.text), order);
  }
  const dependenciesOf = ({ definition, names }: Entry): Entry[] =>
    definition.dependencies.flatMap((name) => names.find(name) ?? []);
  /** For each entry, the last in the cascade of it and all that it depends on. */
  const latest = new Map<Entry, Entry>();
  const orders = new Map(
    [...definitions.facts.keys()].map((entry) => {
      const { status, scope, name, query } = entry.definition;
      return [entry, status === 'active' ? firstSaid.get(saying(scope, name, query)) : -1];
    }),
  );
  const orderOf = (entry: Entry): number => orders.get(entry) ?? -1;
  for (const members of components(definitions.entries, dependenciesOf)) {
    let last = members[0] as Entry;
    for (const member of members) {
      for (const other of [member, ...dependenciesOf(member).flatMap((each) => latest.get(each) ?? [])]) {
        if (orderOf(other) > orderOf(last)) last = other;
      }
    }
    for (const member of members) latest.set(member, last);
  }

  const early = new Map<Entry, { count: number; location: Entry['definition']['location'] }>();
  for (const { list, scope, order, use } of occurrences) {
    for (const name of list.names) {
      const entry = definitions.names.get(scope)?.find(name);
      const last = entry && latest.get(entry);
      if (!last || order === undefined || orderOf(last) < order) continue;
      const record = early.get(last) ?? { count: 0, location: use.location };
      record.count++;
      early.set(last, record);
    }
  }
  for (const [{ definition }, { count, location }] of early) {
    const times = count > 1 ? ` by ${plural(count, 'rule')}` : '';
    const message = `${brief(definition.name)} is used${times} before its definition at ${nameOfLocation(definition.location)}. Firefox's own @custom-media sees only earlier definitions. Move the definition up.`;
    problems.add({ code: 'order-dependent', message, names: [definition.name] }, location);
  }
}
