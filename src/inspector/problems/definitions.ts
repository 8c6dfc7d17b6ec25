// Problems with how definitions stand to one another, and to their uses.
import { plural } from '../../phrases.ts';
import { components } from '../../resolve/components.ts';
import { brief, flawOfDefinition } from '../../resolve/flaws.ts';
import { loopPath } from '../../resolve/loops.ts';
import type { Definitions } from '../definitions.ts';
import type { Entry } from '../entries.ts';
import { nameOfLocation } from '../locations.ts';
import type { Page } from '../page.ts';
import type { ProblemList } from './problem-list.ts';

const MAX_PATH = 24;

export function checkLoops(page: Page, { names }: Definitions, problems: ProblemList): void {
  for (const scope of page.scopes) {
    const { resolver } = scope.live;
    const own = names.get(scope)?.own ?? new Map<string, Entry>();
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
      const also = others.length
        ? ` It also takes in ${others
            .slice(0, 5)
            .map((name) => brief(name))
            .join(', ')}${others.length > 5 ? ` and ${others.length - 5} more` : ''}.`
        : '';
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

export function checkDefinitions(entries: Entry[], { placed }: Definitions, problems: ProblemList): void {
  const read = new Set<Entry | undefined>();
  for (const { definition, names } of entries) {
    if (definition.status === 'overridden' || definition.status === 'invalid') continue;
    for (const name of definition.dependencies) read.add(names.find(name));
  }
  for (const entry of entries) {
    const { name, status, origin, location, uses } = entry.definition;
    const written = placed.get(entry)?.written;
    const flaw = written && flawOfDefinition(written);
    if (flaw) problems.add(flaw, location);
    else if (status === 'overridden') {
      const winner = (entry.names.find(name) as Entry).definition;
      const by =
        winner.origin === 'script'
          ? 'a value set through CSS.customMedia'
          : `the one at ${nameOfLocation(winner.location)}`;
      problems.add(
        {
          code: 'overridden',
          message: `This definition of ${brief(name)} is overridden by ${by}. Remove it if that is meant.`,
          names: [name],
        },
        location,
      );
    } else if (
      origin !== 'emulation' &&
      !uses.length &&
      !read.has(entry) &&
      entry.names.own.get(name) === entry
    ) {
      problems.add(
        { code: 'unused', message: `Nothing on this page uses ${brief(name)}.`, names: [name] },
        location,
      );
    }
  }
}

/** Firefox's own implementation sees only the definitions that come before a use. */
export function checkOrder(page: Page, definitions: Definitions, problems: ProblemList): void {
  const dependenciesOf = ({ definition, names }: Entry): Entry[] =>
    definition.dependencies.flatMap((name) => names.find(name) ?? []);
  /** For each entry, the last in the cascade of it and all that it depends on. */
  const latest = new Map<Entry, Entry>();
  const orderOf = (entry: Entry): number => (entry.definition.status === 'active' ? (entry.order ?? -1) : -1);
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
  for (const { list, scope, order, use } of page.occurrences) {
    for (const name of list.names) {
      const entry = definitions.names.get(scope)?.find(name);
      const last = entry && latest.get(entry);
      if (!last || order === null || orderOf(last) < order) continue;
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
