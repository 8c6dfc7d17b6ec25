// Presses each kind of control once, two levels deep, and has what it opens judged.

import { getOrInsert } from '../../collections/maps.ts';
import { listOfNames, plural } from '../../report/phrases.ts';
import { problemOf } from '../../report/problem-of.ts';
import type { Problem } from '../../report/report.ts';
import type { Opener, Survey } from '../sample.ts';
import type { OpenedResult } from './shared.ts';
import type { View } from './tab.ts';

const MAX_DEPTH = 2;
export const MAX_OPENERS = 80;
/** Of the controls in what one control opens, so many are pressed. */
const MAX_INNER = 6;

/** A control, and the surveyed widths that show it. */
export interface Sighting {
  opener: Opener;
  widths: number[];
}

export type Surveys = Map<number, Survey>;

export function sightingsIn(surveys: Surveys): Sighting[] {
  const all = new Map<string, Sighting>();
  const widest = Math.max(...surveys.keys());
  const isOnWide = (opener: Opener): boolean =>
    !!surveys.get(widest)?.openers.some(({ selector }) => selector === opener.selector);
  for (const [width, { openers, hidesNavigation, navigation }] of [...surveys].sort(([a], [b]) => a - b)) {
    // A button that folds a sidebar on a desktop opens it on a phone. It is the first in its bar.
    const lacksButton =
      navigation.length * 2 < (surveys.get(widest)?.navigation.length ?? 0) &&
      openers.every((each) => isOnWide(each) && !each.isHamburger);
    const first = lacksButton && openers.find(({ isGuess }) => isGuess);
    for (const opener of openers)
      if (!opener.isGuess || opener === first || (hidesNavigation && !isOnWide(opener)))
        getOrInsert(all, `${opener.how} ${opener.selector}`, () => ({
          opener,
          widths: [] as number[],
        })).widths.push(width);
  }
  return [...all.values()];
}

export interface OpenerContext {
  /** Searches what a view has open, starting at these widths. Gives the views that it has searched, and its surveys. */
  search(
    view: View,
    widths: number[],
  ): Promise<{ views: OpenedResult['views']; surveys: Surveys; links: OpenedResult['links'] }>;
  mayPress(opener: Opener): boolean;
}

/** What one control opens, with the controls in that. */
export async function open(
  around: View,
  { opener, widths }: Sighting,
  context: OpenerContext,
): Promise<OpenedResult> {
  const view = { ...around, opened: [...around.opened, opener] };
  const ends = [...new Set([widths[0], widths.at(-1)])] as number[];
  const { views, surveys, links } = await context.search(view, ends);
  const result = { views, links, shownLinks: [...surveys.values()].flatMap((each) => each.links) };
  const inner =
    view.opened.length < MAX_DEPTH
      ? sightingsIn(surveys).filter((each) => context.mayPress(each.opener))
      : [];
  for (const sighting of inner.slice(0, MAX_INNER)) {
    const more = await open(view, sighting, context);
    result.views.push(...more.views);
    result.links.push(...more.links);
    result.shownLinks.push(...more.shownLinks);
  }
  return result;
}

/** The links of a wide window's navigation that a narrower one has nowhere, with everything opened. */
export function lostNavigationIn(surveys: Surveys, opened: OpenedResult[]): Problem[] {
  const sightings = sightingsIn(surveys);
  const [[widest, wide] = [], ...others] = [...surveys].sort(([a], [b]) => b - a);
  for (const [width, { links, openers }] of wide ? others.reverse() : []) {
    const { navigation, openers: ofWide } = wide as Survey;
    const own = opened.filter((_, index) => sightings[index]?.widths.includes(width));
    const shown = new Set([...links, ...own.flatMap(({ shownLinks }) => shownLinks)]);
    const lost = [...new Map(navigation.filter(([url]) => !shown.has(url))).values()];
    // A menu button may be one that we have failed to work, or hold its links further down than is opened.
    const hasMenuButton = openers.some(
      (each) =>
        each.isHamburger ||
        ((each.isInNavigation || each.isGuess) && !ofWide.some(({ selector }) => selector === each.selector)),
    );
    if (lost.length < 2 || lost.length * 2 < navigation.length || hasMenuButton) continue;
    const message = `At ${width} px the page has nowhere ${plural(lost.length, 'link')} of its navigation at ${widest} px: ${listOfNames(lost, 3)}.`;
    return [problemOf('lost-navigation', message)];
  }
  return [];
}
