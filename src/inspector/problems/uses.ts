// Problems with the names that a query reads.

import { distance } from 'fastest-levenshtein';
import { plural } from '../../phrases.ts';
import type { Location } from '../../protocol.ts';
import { isCustomName, type MediaQueryList } from '../../query/ast.ts';
import { isDefined } from '../../resolve/compile.ts';
import { brief, flawsOfQuery } from '../../resolve/flaws.ts';
import type { Entry, Names } from '../entries.ts';
import { nameOfLocation } from '../locations.ts';
import type { ProblemList } from './problem-list.ts';

export interface Reading {
  list: MediaQueryList;
  names: Names;
  location: Location | null;
  /** The name that the list defines, or null for a use. */
  owner: string | null;
  isRule: boolean;
  /** It is in a definition that another overrides, so the names in it don't matter. */
  lost?: boolean;
  /** A person has typed it to have it explained. */
  typed?: boolean;
}

export interface Surroundings {
  entries: Entry[];
  /** Whether the definition's sheet is switched off. */
  isDisabled(entry: Entry): boolean;
  hasUnreadableSheets: boolean;
}

interface Missing {
  first: Reading;
  rules: number;
  /** It is compared with a value, or written `_name`: only a script can supply that. */
  forScript: boolean;
}

/** Looking for a near name takes a pass over all names, so a page with very many undefined ones gets only some. */
const MAX_SUGGESTIONS = 100;

export function checkReadings(readings: Reading[], around: Surroundings, problems: ProblemList): void {
  const missing = new Map<string, Missing>();
  const flaws = new Map<MediaQueryList, ReturnType<typeof flawsOfQuery>>();

  for (const reading of readings) {
    const { list, names, location, owner } = reading;
    const found = flaws.get(list) ?? flawsOfQuery(list, owner, names.context.environment, reading.typed);
    flaws.set(list, found);
    for (const flaw of found) problems.add(flaw, location);

    const counted = new Set<string>();
    for (const term of reading.lost ? [] : list.terms) {
      if (term.kind !== 'feature' || !isCustomName(term.name)) continue;
      const { name, context, scriptOnly } = term;
      const meaning = names.context.meaningOf(term);
      const entry = names.find(name);
      if (isDefined(meaning)) {
        if (context === 'boolean' || meaning.value !== undefined) continue;
        const message = `${brief(term.text)} never matches, because ${brief(name)} is true or false and has no value to compare. Write (${brief(name)}), or set it to a number or a string with CSS.customMedia.`;
        problems.add({ code: 'not-boolean', message, names: [name] }, location);
      } else if (!entry || scriptOnly || entry.definition.status === 'invalid' || around.isDisabled(entry)) {
        const record = missing.get(name) ?? {
          first: reading,
          rules: 0,
          forScript: scriptOnly || context !== 'boolean',
        };
        if (reading.isRule && !counted.has(name)) record.rules++;
        counted.add(name);
        missing.set(name, record);
      }
    }
  }

  const byName = new Map(around.entries.map((entry) => [entry.definition.name, entry]));
  let suggestions = MAX_SUGGESTIONS;
  for (const [name, record] of missing) {
    const { first, rules } = record;
    const effect = rules
      ? `, so ${plural(rules, 'rule')} can't match on it`
      : first.owner
        ? `, but ${brief(first.owner)} reads it`
        : '';
    const near = suggestions-- > 0 ? nearest(name, byName.keys()) : null;
    const message = `${brief(name)} is not defined${effect}. ${cureFor(name, record, byName.get(name), near, around)}`;
    problems.add({ code: 'undefined', message, names: [name] }, first.location, { rules });
  }
}

function cureFor(
  name: string,
  { forScript }: Missing,
  namesake: Entry | undefined,
  near: string | null,
  around: Surroundings,
): string {
  const shown = brief(name);
  const { origin, status, scope, location = null } = namesake?.definition ?? {};
  const where = nameOfLocation(location);
  if (origin === 'source-map') {
    const source = location ? `had its definition in ${where}` : 'resolved it in other files';
    return `The build ${source}, but left this query uncompiled, so it is dead for visitors. Import the definition into this file, or give it to the build as global data.`;
  }
  if (status === 'invalid') return `Mend its definition at ${where}.`;
  if (namesake && around.isDisabled(namesake)) return `Its definition at ${where} is in a disabled sheet.`;
  if (scope)
    return `Its definition at ${where} counts only inside that shadow tree. Move it to the document.`;
  if (near)
    return `Did you mean ${brief(near)}?${near.toLowerCase() === name.toLowerCase() ? ' Names are case-sensitive.' : ''}`;
  if (forScript) return `Set it with CSS.customMedia.set('${shown}', value).`;
  const unread = around.hasUnreadableSheets ? ' It may also be in a sheet that could not be read.' : '';
  return `Add "@custom-media ${shown} …;". If a build should have compiled it away, the build didn't see the definition.${unread}`;
}

/** A name in another letter case, or else one that is a slip of the finger away. */
function nearest(name: string, candidates: Iterable<string>): string | null {
  const wanted = name.toLowerCase();
  let best: string | null = null;
  let limit = Math.min(3, Math.floor((name.length - 1) / 3) + (name.length > 5 ? 1 : 0));
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > limit || name.length > 200) continue;
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits > limit) continue;
    best = candidate;
    limit = edits - 1;
  }
  return best;
}
