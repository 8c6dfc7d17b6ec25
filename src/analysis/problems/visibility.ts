// What a compiler can see from each source file.

import { addTo, getOrInsert, groupBy } from '../../collections/maps.ts';
import { nearest } from '../../report/nearest.ts';
import { brief, listOfNames, nameOfLocation } from '../../report/phrases.ts';
import type { Location } from '../../report/report.ts';
import type { Facts } from '../facts.ts';
import type { FileFacts, UnknownSource } from '../file-facts.ts';
import type { ProblemList } from './problem-list.ts';
import type { CheckContext, QueryCheck, UndefinedName } from './query-checks.ts';
import { commonTwinOf } from './rare-twins.ts';

/** Looking for a twin takes a pass over all names, so with very many only some get that. */
const MAX_TWINS = 200;

/** A place for a message. Source files go by their paths. */
export const placeIn = ({ from }: Facts, location: Location | null): string =>
  from.kind === 'files' && location
    ? `${from.labelOf(location.url)}:${location.line}`
    : nameOfLocation(location);

/** Gives a function that tells whether two places can end up in one compiled file, or on one page. */
export function meetingTest({ from }: Facts): (a: Location | null, b: Location | null) => boolean {
  if (from.kind === 'page' || !from.sees.size) return () => true;
  const setsByUrl = new Map<string, ReadonlySet<string>[]>();
  for (const set of new Set(from.sees.values())) for (const url of set) addTo(setsByUrl, url, set);
  return (a, b) => !a || !b || a.url === b.url || !!setsByUrl.get(a.url)?.some((set) => set.has(b.url));
}

/**
 * Reports the names that a file's compiler doesn't see, and those that may come from a source that can't be read.
 * Returns the undefined names that are left.
 */
export function checkVisibility(
  checks: QueryCheck[],
  undefinedNames: UndefinedName[],
  { entries, facts }: CheckContext,
  { sees, unknownSources, adviceFor }: FileFacts,
  problems: ProblemList,
): UndefinedName[] {
  const canSee = ({ location, isMoved }: QueryCheck, to: Location | null): boolean =>
    isMoved || !location || !to || location.url === to.url || (sees.get(location.url)?.has(to.url) ?? true);
  const byName = groupBy(
    entries.filter(({ definition }) => definition.status !== 'invalid'),
    ({ definition }) => definition.name,
  );

  const suspects = new Map<string, UnknownSource & { names: Set<string> }>();
  const mayComeFromUnknown = (name: string, check: QueryCheck): boolean => {
    const sources = unknownSources.filter(({ location, isGlobal }) => isGlobal || canSee(check, location));
    for (const source of sources)
      getOrInsert(suspects, source.description, () => ({ ...source, names: new Set<string>() })).names.add(
        name,
      );
    return sources.length > 0;
  };

  for (const check of sees.size ? checks : []) {
    const { list, location, owner } = check;
    // A definition is compiled where it is used, so that is where the names in it have to be seen.
    const readers = new Map<string, string | null>(
      owner === null ? list.names.map((name) => [name, null]) : [],
    );
    for (const [name, reader] of readers) {
      const all = byName.get(name) ?? [];
      const seen = all.findLast(
        ({ definition }) => definition.origin === 'script' || canSee(check, definition.location),
      );
      for (const other of seen?.list?.names ?? []) if (!readers.has(other)) readers.set(other, name);
      const home = all.at(-1)?.definition.location;
      if (seen || !home || !location || mayComeFromUnknown(name, check)) continue;
      const subject = reader ? `${brief(name)}, which ${brief(reader)} reads,` : brief(name);
      const message = `${subject} is defined at ${placeIn(facts, home)}, where the compiler doesn't see it for this file, so this rule stays uncompiled and never matches. ${adviceFor(location.url, home.url)}`;
      problems.add({ code: 'out-of-scope', message, names: [name] }, location, { rules: 1 });
    }
  }

  const nearNames = new Map<string, string | null>();
  const isSlip = (name: string): unknown => getOrInsert(nearNames, name, () => nearest(name, byName.keys()));
  // A value that is compared comes from a script, which may be another project's.
  const left = undefinedNames.filter(
    ({ name, check, forScript }) =>
      !forScript &&
      (!unknownSources.length || check.names.find(name) || isSlip(name) || !mayComeFromUnknown(name, check)),
  );
  const uses = groupBy(undefinedNames, ({ name }) => name);
  const counts = new Map([...uses].map(([name, all]) => [name, all.length]));
  const hintFor = (name: string): string => {
    const twin = commonTwinOf(name, counts);
    const place = placeIn(facts, uses.get(name)?.[0]?.check.location ?? null);
    return twin ? ` ${brief(name)} is used only at ${place}. Did you mean ${brief(twin)}?` : '';
  };
  for (const { description, advice, location, names } of suspects.values()) {
    const message = `${description} ${listOfNames([...names])} may come from it. ${advice} to have ${names.size > 1 ? 'them' : 'that'} checked.${[...names].slice(0, MAX_TWINS).map(hintFor).join('')}`;
    problems.add({ code: 'unreadable-sheet', message, names: [...names] }, location);
  }
  return left;
}
