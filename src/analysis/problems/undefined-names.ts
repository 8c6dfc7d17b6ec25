// Names that are used and not defined.

import { addTo } from '../../collections/maps.ts';
import { nearest, suggest } from '../../report/nearest.ts';
import { brief, plural } from '../../report/phrases.ts';
import { type Entry, isBuilt } from '../entries.ts';
import { invisibleIn } from './invisible.ts';
import type { ProblemList } from './problem-list.ts';
import type { CheckContext, UndefinedName } from './query-checks.ts';
import { placeIn } from './visibility.ts';

/** Looking for a near name takes a pass over all names, so with very many undefined ones only some get that. */
const MAX_SUGGESTIONS = 100;

/** A page gets one problem for each name. In files each use gets its own, so that one run shows all there is to fix. */
export function checkUndefinedNames(
  undefinedNames: UndefinedName[],
  around: CheckContext,
  problems: ProblemList,
): void {
  const byName = new Map<string, UndefinedName[]>();
  for (const undefinedName of undefinedNames) addTo(byName, undefinedName.name, undefinedName);
  const entries = new Map(around.entries.map((entry) => [entry.definition.name, entry]));
  let suggestions = MAX_SUGGESTIONS;

  for (const [name, all] of byName) {
    const near = suggestions-- > 0 ? nearest(name, entries.keys()) : null;
    for (const group of around.facts.from.kind === 'files'
      ? all.map((undefinedName) => [undefinedName])
      : [all]) {
      const first = group[0] as UndefinedName;
      const { owner, location } = first.check;
      const rules = group.filter(({ check }) => check.isRule).length;
      const effect = rules
        ? `, so ${plural(rules, 'rule')} can't match on it`
        : owner
          ? `, but ${brief(owner)} reads it`
          : '';
      const namesake = entries.get(name);
      // The report lists such a name, with what it meant to the build.
      const where = namesake && isBuilt(namesake) ? ' in the browser' : '';
      const message = `${brief(name)} is not defined${where}${effect}. ${adviceFor(first, namesake, near, around)}`;
      problems.add({ code: 'undefined', message, names: [name] }, location, { rules });
    }
  }
}

function adviceFor(
  { name, forScript, check }: UndefinedName,
  namesake: Entry | undefined,
  near: string | null,
  { facts, entries, isDisabled }: CheckContext,
): string {
  const shown = brief(name);
  const { status, scope, location = null } = namesake?.definition ?? {};
  const where = placeIn(facts, location);
  if (check.hasSameContent && !near && (!namesake || isBuilt(namesake)))
    return `A plain rule with the same content stands beside it. If a build made that one and preserved this, turn preserve off. Otherwise add "@custom-media ${shown} …;".`;
  if (namesake && isBuilt(namesake)) {
    const source = location ? `had its definition in ${where}` : 'resolved it in other files';
    return `The build ${source}, but left this query uncompiled, so it is dead for visitors. Import the definition into this file, or give it to the build as global data.`;
  }
  if (status === 'invalid') return `Mend its definition at ${where}.`;
  if (namesake && isDisabled(namesake)) return `Its definition at ${where} is in a disabled sheet.`;
  if (scope)
    return `Its definition at ${where} counts only inside that shadow tree. Move it to the document.`;
  const [invisible] = [name, near ?? ''].flatMap((each) => invisibleIn(each) ?? []);
  if (invisible)
    return `${invisibleIn(name) ? 'This name' : `The name ${brief(near ?? '')} in its definition`} has ${invisible} in it. Type it again.`;
  const outside = facts.from.kind === 'files' && facts.from.definedOutside?.(name);
  if (outside && facts.from.kind === 'files')
    return `It is at ${placeIn(facts, outside)}, which belongs to another project. ${facts.from.adviceFor(check.location?.url ?? '', outside.url)}`;
  if (near)
    return `${suggest(
      name,
      entries.map(({ definition }) => definition.name),
    ).trim()}${near.toLowerCase() === name.toLowerCase() ? ' Names are case-sensitive.' : ''}`;
  if (forScript) return `Set it with CSS.customMedia.set('${shown}', value).`;
  const unread = facts.sheetErrors.some(({ kind }) => kind === 'unreadable')
    ? ' It may also be in a sheet that could not be read.'
    : '';
  if (facts.from.kind === 'files' && !entries.length)
    return `No file that was read defines any name. If the build gets them from elsewhere, name that file with --tokens. Otherwise add "@custom-media ${shown} …;".${unread}`;
  return facts.from.kind === 'files'
    ? `Add "@custom-media ${shown} …;". If another file has it, import that file here, or give it to the build with @csstools/postcss-global-data.${unread}`
    : `Add "@custom-media ${shown} …;". If a build should have compiled it away, the build didn't see the definition.${unread}`;
}
