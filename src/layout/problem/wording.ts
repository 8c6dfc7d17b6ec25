// From what the search has found to the problems of a report, and their words.

import type { FileLocation } from '../../report/file-location.ts';
import { brief, fileNameOf, listOfWidths, nameOfLocation, withCommas } from '../../report/phrases.ts';
import { problemOf } from '../../report/problem-of.ts';
import type { Cause, LayoutProblem, Location } from '../../report/report.ts';
import { countOf } from '../search/sweep.ts';
import type { View } from '../search/tab.ts';
import type { Found, Start } from './found.ts';
import { idOf } from './identity.ts';

const MAX_ELEMENTS = 12;

const pressesOf = ({ opened }: View): string =>
  opened.map(({ label }) => `"${brief(label, 40)}"`).join(' and ');

/** Such as `desktop-dark, after "Menu"`. Empty for the ordinary view. */
export const nameOfView = (view: View): string =>
  [
    view.state.label,
    view.height && `${view.height} px high`,
    view.opened.length && `after ${pressesOf(view)}`,
  ]
    .filter(Boolean)
    .join(', ');

function faultOf({ span: { finding }, view }: Found): string {
  const { code, elements, parts, text, amount, detail, isTransparent } = finding;
  const [first = '', other] = elements.slice(0, parts).map(({ label }) => brief(label, 100));
  const content = text ? `${first} "${brief(text, 32)}"` : first;
  switch (code) {
    case 'overflow':
      return `${other ?? 'The page'} ${view.state.emulation.media === 'print' ? 'is wider than the paper by' : 'scrolls sideways by up to'} ${withCommas(amount)} px, because of ${first}.`;
    case 'clipped':
      return `${content} is cut off${(other ?? detail) ? ` by ${other ?? detail}` : ', and no scrolling reaches it'}.`;
    case 'overlap':
      return `${content} ${detail === 'clicks' ? "can't be pressed: its clicks go to" : detail ? 'runs into' : 'is covered by'} ${other}.`;
    case 'protrusion':
      return `${content} runs out of ${other ?? 'its box'}.`;
    case 'invisible':
      return `${content} can't be seen: ${isTransparent ? 'it stays transparent' : detail}.`;
    case 'small-range':
      return other ? `Both ${first} and ${other} are ${detail}.` : `${first} is ${detail} only here.`;
  }
}

/** For a clause on what the search has left out. */
export const sentenceOfUnchecked = (clause: string): string => `The search is not whole: ${clause}.`;

/** What a visitor meets. */
export const sentenceOf = (found: Found): string =>
  (found.view.opened.length ? `After ${pressesOf(found.view)}: ` : '') +
  faultOf(found) +
  (found.span.isOpenEnded ? ' It may reach further than was searched.' : '');

const lineOf = (location: FileLocation | null): string =>
  location?.file ? `${fileNameOf(location.file.path)}:${location.file.line}` : nameOfLocation(location);

/** The sentence on the query at which it starts. Empty if there is none. */
export function sentenceOfStart(start: Start | null): string {
  const [side] = start?.sides ?? [];
  if (!start || !side) return '';
  const { kind, holds, width, rule } = start;
  const texts = [...new Set(start.sides.map(({ text }) => brief(text)))];
  if (kind === 'both' || kind === 'neither')
    return texts.length < 2
      ? ''
      : kind === 'both'
        ? `${texts.join(' and ')} both hold.`
        : `Neither ${texts.join(' nor ')} holds.`;
  const when = holds ? `with ${texts[0]}` : `where ${texts[0]} ${kind === 'starts' ? 'ends' : 'starts'}`;
  const place = side.location ? `, ${lineOf(side.location)}` : '';
  return `It ${kind}${width ? ` at ${width} px` : ''} ${when}${place}${rule ? `, in the rule at ${lineOf(rule.location)}` : ''}.`;
}

export function layoutProblemOf(found: Found): LayoutProblem {
  const { view, span, members, widths, start, cause, cure } = found;
  const message = [sentenceOf(found), sentenceOfStart(start)].filter(Boolean).join(' ');
  const elements = [...span.finding.elements, ...members.flatMap((each) => each.elements.slice(0, 1))].map(
    ({ selector }) => selector,
  );
  return {
    ...problemOf(span.finding.code, message, start?.sides[0]?.location),
    names: start?.sides.flatMap(({ text, isName }) => (isName ? text : [])) ?? [],
    id: idOf(span.finding),
    widths,
    height: view.height,
    state: view.state.label,
    opened: view.opened.map(({ selector }) => selector),
    elements: [...new Set(elements)].slice(0, MAX_ELEMENTS),
    cause,
    cure,
  };
}

/** Such as "320–351 px", "667 × 375 px", or "desktop-dark" for a state that has it at every width. */
export function whereOf(
  { widths = [], state, height }: Partial<LayoutProblem>,
  [from, to]: [number, number],
): string {
  const isEverywhere =
    widths.length === 1 &&
    !!state &&
    (`${widths[0]}` === `${from},${to}` || widths[0]?.[0] === widths[0]?.[1]);
  const size = height
    ? `${widths[0]?.[0]} × ${height} px`
    : widths.length && !isEverywhere && listOfWidths(widths);
  return [state, size].filter(Boolean).join(', ');
}

/** Such as `.row { width: 500px }`. For a utility class, the class and its element say more. */
export const declarationOf = ({ selector, property, value, className, element }: Cause): string =>
  className
    ? `class ${className} on ${brief(element ?? '', 80)} (${property}: ${brief(value, 60)})`
    : `${brief(selector, 100)} { ${property}: ${brief(value, 100)} }`;

/** Such as "src/cart.css:6, under --tablet". A line that is far too long for an editor gets its column too. */
export function sourceOf(
  { location, query }: Cause,
  pathOf: (location: Location) => string = lineOf,
): string {
  const { column = 0 } = (location as FileLocation | null)?.file ?? location ?? {};
  const place = location && pathOf(location) + (column > 120 ? `:${column}` : '');
  return [place, query && `under ${brief(query.replace(/^\((--[^\s()]+)\)$/, '$1'))}`]
    .filter(Boolean)
    .join(', ');
}

const WEIGHTS = { clipped: 3, overlap: 3, overflow: 3, invisible: 2, 'small-range': 1, protrusion: 1 };

/** The larger, the worse: by its kind, by how many visitors meet it, and by how much is lost. */
export function severityOf({ span: { finding }, widths, view }: Found): number {
  const hasPhones = widths.some(([from, to]) => from <= 430 && to >= 360);
  const reach =
    (view.height ? 200 : countOf({ widths })) * (hasPhones ? 4 : 1) * (view.state.label ? 0.2 : 1);
  return WEIGHTS[finding.code] * Math.log2(2 + reach) * Math.log2(2 + Math.min(finding.amount, 200));
}
