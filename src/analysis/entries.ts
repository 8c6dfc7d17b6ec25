import type { QueryList } from '../query/ast.ts';
import type { Emulation } from '../report/handle.ts';
import { type Definition, isBuiltOrigin, type Value } from '../report/report.ts';
import type { Candidate } from '../resolve/candidates.ts';
import { type Context, compile } from '../resolve/compile.ts';
import { toQuery } from '../resolve/condition.ts';
import type { NameLookup } from './explain.ts';

/** A definition of the report, with what it takes to explain it and to follow its value. */
export interface Entry {
  /** Its `value` stays null here. `valueOfEntry` has the live one. */
  definition: Definition;
  list: QueryList | null;
  names: Names;
  /** For the one that stands for its name: all that can give the name its meaning, strongest first. */
  candidates?: readonly Candidate[];
  /** A number or string that it holds, in place of a query. */
  held?: number | string;
}

/** Whether only a build had it. */
export const isBuilt = ({ definition }: Entry): boolean => isBuiltOrigin(definition.origin);

/** For each name that a scope defines, the entry that its uses belong to. */
export class Names implements NameLookup {
  readonly own = new Map<string, Entry>();

  constructor(
    readonly context: Context,
    readonly parent: Names | null,
  ) {}

  find(name: string): Entry | undefined {
    const own = this.own.get(name);
    const inForce = own && (own.definition.status === 'active' || own.definition.status === 'cyclic');
    return inForce ? own : (this.parent?.find(name) ?? own);
  }

  lookUp(name: string): ReturnType<NameLookup['lookUp']> {
    const entry = this.find(name);
    if (!entry || entry.definition.status === 'invalid') return null;
    const { status, origin, emulated } = entry.definition;
    const only = (note: string) => ({ list: null, lookup: entry.names, note });
    if (emulated) return only('emulated');
    if (status === 'inactive') return only('defined only under a condition that fails now');
    if (origin === 'source-map' && !entry.list)
      return only("the build resolved it, and its map doesn't say how");
    const note =
      status === 'cyclic' ? 'on a loop, so undefined' : origin === 'script' ? 'set by script' : undefined;
    return { list: entry.list, lookup: entry.names, note };
  }
}

export function createEntry(
  fields: Pick<Definition, 'name' | 'origin' | 'status' | 'query'> & Partial<Definition>,
  list: QueryList | null,
  names: Names,
): Entry {
  const { name, origin, status, query } = fields;
  const counts = status === 'active' || status === 'overridden';
  const resolved = list && counts ? toQuery(compile(list.root, true, names.context)) : null;
  const rest = {
    value: null,
    emulated: false,
    location: null,
    uses: [],
    id: '',
    scope: null,
    dependencies: list?.names ?? [],
  };
  return {
    definition: Object.assign({ name, origin, status, query, resolved, ...rest }, fields),
    list,
    names,
  };
}

/** Makes the entry stand for a value, and not for its query. */
export function hold(entry: Entry, value: Value): void {
  entry.definition.status = 'active';
  entry.definition.resolved = typeof value === 'boolean' ? toQuery(value) : null;
  entry.held = typeof value === 'boolean' ? undefined : value;
}

export function emulate(entry: Entry, emulation: Emulation, pageValue: () => Value | null): void {
  const value = emulation[entry.definition.name];
  if (value === undefined) return;
  entry.definition.pageValue = pageValue();
  entry.definition.emulated = true;
  hold(entry, value);
}

export function valueOfEntry(
  { definition, held }: Entry,
  matches: (query: string) => boolean | null,
): Value | null {
  return held ?? (definition.resolved === null ? null : matches(definition.resolved));
}
