// From what the search has found to the problems of a report.

import { brief, listOfWidths, nameOfLocation, withCommas } from '../../report/phrases.ts';
import { problemOf } from '../../report/problem-of.ts';
import type { Boundary, LayoutProblem } from '../../report/report.ts';
import type { Finding } from '../sample.ts';
import type { Ask, SearchState } from './resizable.ts';
import type { Span } from './sweep.ts';

function sentenceOf(
  { code, elements, text, amount, detail, isTransparent }: Finding,
  isPrint: boolean,
): string {
  const [first = '', other] = elements.map(({ label }) => brief(label, 100));
  const content = text ? `${first} "${brief(text, 32)}"` : first;
  switch (code) {
    case 'overflow':
      return `${other ?? 'The page'} ${isPrint ? 'is wider than the paper by' : 'scrolls sideways by up to'} ${withCommas(amount)} px, because of ${first}.`;
    case 'clipped':
      return `${content} is cut off${other ? ` by ${other}` : ''}.`;
    case 'overlap':
      return `${content} ${detail ? 'runs into' : 'is covered by'} ${other}.`;
    case 'protrusion':
      return `${content} runs out of ${other ?? 'its box'}.`;
    case 'invisible':
      return `${content} can't be seen: ${isTransparent ? 'it stays transparent' : detail}.`;
    case 'small-range':
      if (detail === 'moved') return `${first} is laid out as at neither neighbouring width.`;
      return other ? `Both ${first} and ${other} are ${detail}.` : `${first} is ${detail} only here.`;
  }
}

/** The queries that make a small range: those that hold on both its sides, or on neither. */
function causeOfSmallRange(
  start: Boundary,
  end: Boundary,
): Pick<LayoutProblem, 'names' | 'location' | 'message'> {
  const [upper, lower] = [start.above[0], end.below[0]];
  const sides =
    upper && lower ? [lower, upper] : [start.below[0], end.above[0]].flatMap((side) => side ?? []);
  const texts = [...new Set(sides.map(({ text }) => brief(text)))];
  const message =
    texts.length < 2
      ? ''
      : upper && lower
        ? ` ${texts.join(' and ')} both hold.`
        : ` Neither ${texts.join(' nor ')} holds.`;
  return {
    message,
    names: sides.flatMap(({ text, isName }) => (isName ? text : [])),
    location: sides[0]?.location ?? null,
  };
}

/** The query at whose boundary a problem starts, or else ends. One that styles its elements goes first. */
async function causeOf(
  { widths, finding }: Span,
  boundaries: Boundary[],
  ask: Ask,
): Promise<Pick<LayoutProblem, 'names' | 'location' | 'message'>> {
  const at = (width: number): Boundary | undefined => boundaries.find((each) => each.width === width);
  const [start] = widths.flatMap(([from]) => at(from) ?? []);
  const [end] = widths.flatMap(([, to]) => at(to + 1) ?? []);
  if (finding.code === 'small-range' && start && end) return causeOfSmallRange(start, end);
  const boundary = start ?? end;
  if (!boundary) return { message: '', names: [], location: null };
  const rule = await ask(
    'ruleAt',
    boundary.width,
    finding.elements.map(({ selector }) => selector),
  );
  const [holding, others] = start ? [boundary.above, boundary.below] : [boundary.below, boundary.above];
  const sides = [...holding, ...others];
  const words: string[] = rule?.query.match(/--[^\s(),:<>=]+/g) ?? [];
  const own = sides.filter(({ text, isName }) => isName && words.includes(text));
  const plain = rule && !words.length ? rule : null;
  const [side] = own.length
    ? own
    : plain
      ? [{ text: plain.query, isName: false, location: plain.location }]
      : sides;
  if (!side) return { message: '', names: [], location: null };
  const isOther = plain ? plain.holdsAbove !== !!start : !holding.some(({ text }) => text === side.text);
  const edge = widths.length > 1 ? ` at ${start ? boundary.width : boundary.width - 1} px` : '';
  const verb = (start ? 'starts' : 'ends') + edge;
  const when = isOther
    ? `where ${brief(side.text)} ${start ? 'ends' : 'starts'}`
    : `with ${brief(side.text)}`;
  const place = side.location ? `, ${nameOfLocation(side.location)}` : '';
  const used = rule && side.isName ? `, in the rule at ${nameOfLocation(rule.location)}` : '';
  return {
    message: ` It ${verb} ${when}${place}${used}.`,
    names: side.isName ? [side.text] : [],
    location: side.location,
  };
}

export async function layoutProblemOf(
  span: Span,
  { label: state, emulation }: SearchState,
  boundaries: Boundary[],
  ask: Ask,
): Promise<LayoutProblem> {
  const { finding, widths } = span;
  const { message, names, location } = await causeOf(span, boundaries, ask);
  return {
    ...problemOf(finding.code, sentenceOf(finding, emulation.media === 'print') + message, location),
    names,
    widths,
    state,
    elements: finding.elements.map(({ selector }) => selector),
  };
}

/** Such as "320–351 px", or "desktop-dark" for a state that has it at every width. */
export function whereOf(
  { widths = [], state }: Partial<LayoutProblem>,
  [from, to]: [number, number],
): string {
  const isEverywhere =
    widths.length === 1 &&
    (state ?? '') !== '' &&
    (`${widths[0]}` === `${from},${to}` || widths[0]?.[0] === widths[0]?.[1]);
  return [state, widths.length && !isEverywhere && listOfWidths(widths)].filter(Boolean).join(', ');
}
