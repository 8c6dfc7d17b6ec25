import type { Definition, Value } from '../protocol.ts';
import { toQuery } from '../resolve/condition.ts';
import type { Placed } from '../resolve/precedence.ts';
import { type Inputs, Resolver } from '../resolve/resolver.ts';
import type { PageEnvironment } from '../runtime/environment.ts';
import type { Sheet } from '../runtime/sheets/sheet.ts';
import { createEntry, type Entry, emulate, hold, Names } from './entries.ts';
import type { Page, PageScope } from './page.ts';
import type { Viewport } from './viewport.ts';

export interface Definitions {
  entries: Entry[];
  names: Map<PageScope, Names>;
  /** Where each definition from CSS stands. */
  placed: Map<Entry, Placed<Sheet>>;
}

/** Lists the definitions in the page's CSS and those set by script, each with its status. */
export function listDefinitions(page: Page, environment: PageEnvironment, viewport: Viewport): Definitions {
  const result: Definitions = { entries: [], names: new Map(), placed: new Map() };
  const pageValue = pageValueFinder(environment, viewport);

  for (const scope of page.scopes) {
    const { resolver, ranking } = scope.live;
    const names = new Names(resolver, (scope.parent && result.names.get(scope.parent)) ?? null);
    result.names.set(scope, names);
    const holds = ({ conditions }: Placed<Sheet>): boolean =>
      conditions.every((list) => viewport.matches(toQuery(resolver.compile(list))));

    const statuses = new Map<Placed<Sheet>, Definition['status']>();
    const leading = new Set<Placed<Sheet>>();
    for (const [name, candidates] of ranking.table) {
      resolver.meaningOf({ name, scriptOnly: false });
      const loop = resolver.loops.get(name);
      const onLoop = ({ list, conditions }: Placed<Sheet>): boolean =>
        [list, ...conditions].some((each) => each.names.some((other) => resolver.loops.get(other) === loop));
      let decided = environment.scriptValues.has(name);
      for (const candidate of candidates) {
        const cyclic = !decided && loop && onLoop(candidate);
        const status = cyclic
          ? 'cyclic'
          : !holds(candidate)
            ? 'inactive'
            : decided
              ? 'overridden'
              : loop
                ? 'cyclic'
                : 'active';
        statuses.set(candidate, status);
        if (status === 'active' || status === 'cyclic') leading.add(candidate);
        decided ||= status !== 'inactive';
      }
    }

    for (const placed of ranking.placed) {
      const { written, sheet, conditions } = placed;
      const { name, list } = written;
      const where = page.sheets.get(sheet);
      const inText = where && !sheet.wasInserted(written);
      const entry = createEntry(
        {
          name,
          origin: 'css',
          status: written.flaw ? 'invalid' : (statuses.get(placed) ?? 'inactive'),
          query: list.text,
          location: inText ? where.locate(written.rule.start) : null,
          scope: scope.host,
          dependencies: conditions.length
            ? [...new Set([list, ...conditions].flatMap((each) => each.names))]
            : list.names,
        },
        list,
        names,
      );
      if (inText) entry.order = where.order + written.rule.start;
      result.entries.push(entry);
      result.placed.set(entry, placed);
      const rival = names.own.get(name)?.definition.status;
      if (leading.has(placed) || !rival || rival === 'invalid') names.own.set(name, entry);
    }

    for (const [name, value] of scope.parent ? [] : environment.scriptValues) {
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
      emulate(entry, environment.emulation, () => pageValue(scope, name));
    }
  }
  return result;
}

/** Gives a name's value as it would be with no name emulated. */
function pageValueFinder(
  environment: PageEnvironment,
  viewport: Viewport,
): (scope: PageScope, name: string) => Value | null {
  const inputs: Inputs = {
    knows: (term) => environment.knows(term),
    feature: (name) => environment.feature(name),
    override: (name) => environment.scriptValues.get(name),
    pin: viewport.matches,
  };
  const resolvers = new Map<PageScope, Resolver>();
  const resolverOf = (scope: PageScope): Resolver => {
    const resolver =
      resolvers.get(scope) ??
      new Resolver(scope.live.ranking.table, inputs, scope.parent && resolverOf(scope.parent));
    resolvers.set(scope, resolver);
    return resolver;
  };
  return (scope, name) => {
    const { value, isTrue, isFalse } = resolverOf(scope).meaningOf({ name, scriptOnly: false });
    return (
      value ?? (viewport.matches(toQuery(isTrue)) || (viewport.matches(toQuery(isFalse)) ? false : null))
    );
  };
}
