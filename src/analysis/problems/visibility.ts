// What a compiler can see from each source file.

import { addTo } from '../../collections/maps.ts';
import { brief, listOfNames, nameOfLocation } from '../../report/phrases.ts';
import type { Location } from '../../report/report.ts';
import type { Entry } from '../entries.ts';
import type { FileFacts } from '../facts.ts';
import type { ProblemList } from './problem-list.ts';
import type { CheckContext, QueryCheck, UndefinedName } from './query-checks.ts';

/** Reports the names that a file's compiler doesn't see, or that may come from an unknown import. Returns the undefined names that are left. */
export function checkVisibility(
  checks: QueryCheck[],
  undefinedNames: UndefinedName[],
  { entries }: CheckContext,
  { sees, unresolved }: FileFacts,
  problems: ProblemList,
): UndefinedName[] {
  const canSee = (from: Location | null, to: Location | null): boolean =>
    !sees || !from || !to || from.url === to.url || !!sees.get(from.url)?.has(to.url);
  const suspects = new Map<string, { location: Location; names: Set<string> }>();
  const mayBeImported = (name: string, from: Location | null): boolean => {
    const imports = unresolved.filter(({ location }) => canSee(from, location));
    for (const { specifier, location } of imports) {
      const suspect = suspects.get(specifier) ?? { location, names: new Set() };
      suspect.names.add(name);
      suspects.set(specifier, suspect);
    }
    return imports.length > 0;
  };

  const byName = new Map<string, Entry[]>();
  for (const entry of entries) {
    const { name, status } = entry.definition;
    if (status !== 'invalid') addTo(byName, name, entry);
  }
  for (const { list, location, owner } of sees ? checks : []) {
    // A definition is compiled where it is used, so that is where the names in it have to be seen.
    const readers = new Map<string, string | null>(
      owner === null ? list.names.map((name) => [name, null]) : [],
    );
    for (const [name, reader] of readers) {
      const all = byName.get(name) ?? [];
      const seen = all.findLast(({ definition }) => canSee(location, definition.location));
      for (const other of seen?.list?.names ?? []) if (!readers.has(other)) readers.set(other, name);
      const home = all.at(-1)?.definition.location;
      if (seen || !home || !location || mayBeImported(name, location)) continue;
      const subject = reader ? `${brief(name)}, which ${brief(reader)} reads,` : brief(name);
      const message = `${subject} is defined at ${nameOfLocation(home)}, where the compiler doesn't see it for this file, so this rule stays uncompiled and never matches. Add @import ${JSON.stringify(pathBetween(location.url, home.url))}; or give that file to the build with @csstools/postcss-global-data.`;
      problems.add({ code: 'out-of-scope', message, names: [name] }, location, { rules: 1 });
    }
  }

  // A value that is compared comes from a script, and no file can tell of that.
  const left = undefinedNames.filter(
    ({ name, check, forScript }) =>
      !forScript && (check.names.find(name) || !mayBeImported(name, check.location)),
  );
  for (const [specifier, { location, names }] of suspects) {
    const message = `The import of "${brief(specifier)}" could not be resolved. ${listOfNames([...names])} may come from it. Name the file with --tokens to have ${names.size > 1 ? 'them' : 'that'} checked.`;
    problems.add({ code: 'unreadable-sheet', message, names: [...names] }, location);
  }
  return left;
}

/** What to import in one file to get another. */
function pathBetween(from: string, to: string): string {
  const partsOf = (url: string): string[] =>
    (url.startsWith('file:') ? decodeURIComponent(url) : url).split('/');
  const [here, there] = [partsOf(from).slice(0, -1), partsOf(to)];
  const inPackage = there.lastIndexOf('node_modules');
  if (inPackage >= 0) return there.slice(inPackage + 1).join('/');
  let shared = 0;
  while (shared < here.length && here[shared] === there[shared]) shared++;
  return ('../'.repeat(here.length - shared) || './') + there.slice(shared).join('/');
}
