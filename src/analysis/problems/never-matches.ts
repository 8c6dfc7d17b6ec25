// Rules and definitions that no state can make apply.

import { getOrInsert } from '../../collections/maps.ts';
import type { QueryList } from '../../query/ast.ts';
import { nearest } from '../../report/nearest.ts';
import { brief } from '../../report/phrases.ts';
import type { StateSet } from '../../states/sets.ts';
import type { NameSets } from '../../states/space.ts';
import { StateSpace } from '../../states/space.ts';
import { compiledConstant } from '../../states/terms.ts';
import type { Entry, Names } from '../entries.ts';
import { chainOf, type Occurrence, type Scope } from '../facts.ts';
import { CustomNameSets, isDefinedInCss } from '../name-sets.ts';
import type { ProblemList } from './problem-list.ts';

/** The media types of devices that browsers no longer tell apart. */
const TYPES_MEANT = /^(?:aural|braille|embossed|handheld|projection|speech|tty|tv)$/;

/** One test by itself can hold, unless it asks for less than nothing. */
const mayContradict = ({ terms, text }: QueryList): boolean =>
  terms.length > 1 ||
  terms.some((term) => term.kind === 'feature' && term.comparisons.length > 1) ||
  /[\s:<=]-\d|<\s*0/.test(text);

/** `not all`, `tv` and a compiler's stand-in for `false` are never meant to match, and a malformed query has its own problem. */
const isMeant = ({ terms }: QueryList): boolean =>
  terms.every((term) => term.kind === 'type' && term.name === 'all') ||
  terms.some(
    (term) =>
      term.kind === 'invalid' ||
      (term.kind === 'type' && !/^(?:all|screen|print)$/.test(term.name)) ||
      compiledConstant(term.text) !== undefined,
  );

export function checkNeverMatching(
  occurrences: Occurrence[],
  entries: Entry[],
  namesOf: (scope: Scope) => Names,
  problems: ProblemList,
): void {
  const space = new StateSpace();
  const nameSets = new CustomNameSets(
    space,
    (entry, { context }) => context !== 'boolean' || !isDefinedInCss(entry),
  );
  const known = new Map<Names, Map<string, boolean>>();
  const isDead = (lists: QueryList[], names: Names): boolean =>
    getOrInsert(
      getOrInsert(known, names, () => new Map()),
      lists.map(({ text }) => text).join('{'),
      () => {
        const setOfName: NameSets = (term, wanted) => {
          // A name that is simply false is a switch, and one with several definitions may mean something else here.
          const set = names.find(term.name)?.candidates?.[1] ? false : nameSets.in(names)(term, wanted);
          return typeof set === 'boolean' ? space.setOf(term, wanted) : set;
        };
        const sizes = (): StateSet[] => ['width', 'height'].map((name) => space.sets.where(name, '>=', 0));
        return (
          space.bounded(() =>
            space.sets.join('and', [
              ...sizes(),
              ...lists.map(({ root }) => space.setOf(root, true, setOfName)),
            ]),
          ) === false
        );
      },
    );

  for (const occurrence of occurrences) {
    const { list, use, scope, parent, dropped } = occurrence;
    if (dropped || use.kind === 'script') continue;
    for (const term of list.terms) {
      const near =
        term.kind === 'type' &&
        !/^(?:all|screen|print)$/.test(term.name) &&
        !TYPES_MEANT.test(term.name) &&
        !term.text.includes('\\') &&
        nearest(term.name, ['screen', 'print']);
      if (near)
        problems.add(
          {
            code: 'never-matches',
            message: `No device has the media type ${brief(term.name)}. Did you mean ${near}?`,
            names: [],
          },
          use.location,
        );
    }
    if (!parent && !mayContradict(list)) continue;
    const lists = chainOf(occurrence).map((each) => each.list);
    const names = namesOf(scope);
    // Of rules inside one another, the outermost that is dead is reported.
    if (lists.some(isMeant) || !isDead(lists, names) || (parent && isDead(lists.slice(1), names))) continue;
    const message = isDead([list], names)
      ? `${brief(use.query)} never matches, because its terms can't all hold at once. Check its bounds, or join the terms with a comma.`
      : `${brief(use.query)} never matches inside ${lists
          .slice(1)
          .map(({ text }) => brief(text))
          .join(' and ')}. Move the rule out, or change one of the queries.`;
    problems.add({ code: 'never-matches', message, names: list.names }, use.location);
  }
  for (const { definition, list, names } of entries) {
    const { name, status, query, location, inferred } = definition;
    if (
      !list ||
      inferred ||
      status !== 'active' ||
      !mayContradict(list) ||
      isMeant(list) ||
      !isDead([list], names)
    )
      continue;
    const message = `${brief(name)} is never true, because the terms of ${brief(query)} can't all hold at once. Check its bounds, or join the terms with a comma.`;
    problems.add({ code: 'never-matches', message, names: [name] }, location);
  }
}
