// Gives each problem of a view its cause and a cure that has been tried. One cause is one problem.

import type { Boundary, Cause } from '../../report/report.ts';
import { cssOfCure } from '../problem/cure.ts';
import type { Found, Start } from '../problem/found.ts';
import type { RuleAtBoundary } from '../sample.ts';
import { provenCure } from './prove.ts';
import { countOf, hasWidth, joined, type Span, type Sweep } from './sweep.ts';

export type Explanation = Pick<Found, 'cause' | 'cure' | 'trial' | 'start'> & {
  /** The keys of the findings that go with it. */
  ends: string[];
};

export const UNEXPLAINED: Explanation = { cause: null, cure: null, trial: null, start: null, ends: [] };

/** Asks about a finding where it is worst. A script may show it only to a visitor who comes at that width. */
async function askAt<Answer>(
  sweep: Sweep,
  width: number,
  ask: () => Promise<Answer | null>,
  mayReload: boolean,
): Promise<Answer | null> {
  const { viewer } = sweep.context;
  const answer = (await viewer.show(sweep.view, width)) ? await ask() : null;
  if (answer || !mayReload || viewer.scripts === 'none') return answer;
  await viewer.arrive(sweep.view, width);
  return (await viewer.show(sweep.view, width)) ? ask() : null;
}

/** The queries that make a small range: those that hold on both its sides, or on neither. */
function startOfSmallRange(start: Boundary, end: Boundary): Start | null {
  const [upper, lower] = [start.above[0], end.below[0]];
  const sides =
    upper && lower ? [lower, upper] : [start.below[0], end.above[0]].flatMap((side) => side ?? []);
  return sides.length ? { kind: upper && lower ? 'both' : 'neither', sides } : null;
}

/** The query at whose boundary a problem starts, or else ends, if it is that query's rules that do it. */
async function startOf(
  sweep: Sweep,
  { widths, finding }: Span,
  boundaries: Boundary[],
): Promise<Start | null> {
  const { view, context } = sweep;
  const at = (width: number): Boundary[] => boundaries.filter((each) => each.width === width);
  const [starts, ends] = [widths.flatMap(([from]) => at(from)), widths.flatMap(([, to]) => at(to + 1))];
  if (finding.code === 'small-range')
    return starts[0] && ends[0] ? startOfSmallRange(starts[0], ends[0]) : null;
  for (const [kind, boundary] of [
    ['starts', starts[0]],
    ['ends', ends[0]],
  ] as const) {
    if (!boundary) continue;
    const width = boundary.width - Number(kind === 'ends');
    const ask = (): Promise<RuleAtBoundary | null> =>
      context.viewer.ask('ruleAt', finding.key, boundary.width, context.viewer.optionsFor(view, width));
    const rule = await askAt(sweep, width, ask, false);
    if (!rule) continue;
    const words: string[] = rule.query.match(/--[^\s(),:<>=]+/g) ?? [];
    const name = [...boundary.above, ...boundary.below].find(
      ({ text, isName }) => isName && words.includes(text),
    );
    const holdsAbove = name ? boundary.above.includes(name) : rule.holdsAbove;
    return {
      kind,
      sides: [name ?? { text: rule.query, isName: false, location: rule.location }],
      holds: holdsAbove === (kind === 'starts'),
      width: widths.length > 1 ? width : undefined,
      rule: name && { location: rule.location },
    };
  }
  return null;
}

const isWithin = (inner: Span, outer: { widths: Span['widths'] }): boolean =>
  inner.widths.every(([from, to]) => outer.widths.some(([start, end]) => start <= from && to <= end));

/** `others` are the view's spans that have no explanation yet. */
export async function explain(
  sweep: Sweep,
  span: Span,
  others: Span[],
  boundaries: Boundary[],
): Promise<Explanation> {
  const { view, context } = sweep;
  const { viewer } = context;
  const { finding, width } = span;
  const start = await startOf(sweep, span, boundaries);
  if (finding.code === 'small-range') return { ...UNEXPLAINED, start };
  const diagnosis = await askAt(
    sweep,
    width,
    () => viewer.ask('diagnose', finding.key, viewer.optionsFor(view, width)),
    true,
  );
  if (!diagnosis) return { ...UNEXPLAINED, start };
  const { cause } = diagnosis;
  const withCause = others.filter((each) => diagnosis.ends.includes(each.finding.key));
  // Another part of the same fault may show only at other widths: in the same box, or next to this one.
  const mayBePart = (each: Span): boolean =>
    !hasWidth(each, width) &&
    ((each.finding.code === finding.code &&
      each.finding.elements[1]?.selector === finding.elements[1]?.selector) ||
      joined([...span.widths, ...each.widths]).length < span.widths.length + each.widths.length);
  for (const other of cause ? others.filter(mayBePart).slice(0, 6) : []) {
    const own = await askAt(
      sweep,
      other.width,
      () =>
        viewer.ask('diagnose', other.finding.key, {
          ...viewer.optionsFor(view, other.width),
          onlyCause: true,
        }),
      false,
    );
    if (own?.cause && cause && keyOfCause(own.cause) === keyOfCause(cause)) withCause.push(other);
  }
  const group = [span, ...withCause];
  const widths = joined(group.flatMap((each) => each.widths));
  const ends = withCause.map((each) => each.finding.key);
  const proof = !span.isOpenEnded && (await provenCure(sweep, group, diagnosis));
  if (proof) {
    const { cure: trial, ended } = proof;
    const named = finding.elements.map(({ selector }) => selector);
    // A cure for all cards may also mend another card, which has a cause of its own.
    const isAlike = ({ finding: other }: Span): boolean =>
      other.code === finding.code || other.elements.some(({ selector }) => named.includes(selector));
    const mended = others.filter(
      (each) => ended.includes(each.finding.key) && isWithin(each, { widths }) && isAlike(each),
    );
    return {
      cause,
      start,
      trial,
      cure: cssOfCure(trial, view, widths, context.widths),
      ends: [...ends, ...mended.map((each) => each.finding.key)],
    };
  }
  // With nothing proven, it is the same box that cuts or covers them which makes them one problem.
  const alike = cause
    ? []
    : others.filter(
        (each) =>
          each.finding.code === finding.code &&
          each.finding.parts === 2 &&
          each.finding.elements[1]?.selector === finding.elements[1]?.selector &&
          isWithin(each, span),
      );
  return { ...UNEXPLAINED, cause, start, ends: [...ends, ...alike.map((each) => each.finding.key)] };
}

/** A utility class is a cause of its own on each element that has it. */
export const keyOfCause = ({ property, value, selector, query, element }: Cause): string =>
  JSON.stringify([selector, property, value, query, element]);

/** The one with the most widths explains the others. */
export const inOrderOfExplaining = (spans: Span[]): Span[] =>
  spans.toSorted(
    (a, b) =>
      countOf(b) - countOf(a) ||
      Number(b.finding.code === 'overflow') - Number(a.finding.code === 'overflow') ||
      b.finding.amount - a.finding.amount,
  );
