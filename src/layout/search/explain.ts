// Gives each problem of a view its cause and a cure that has been tried. One cause is one problem.

import type { Boundary, Cause } from '../../report/report.ts';
import { cssOfCure } from '../problem/cure.ts';
import type { Found, Start } from '../problem/found.ts';
import type { Cure, RuleAtBoundary } from '../sample.ts';
import { countOf, hasWidth, joined, type Span, Sweep } from './sweep.ts';
import { thinned } from './widths.ts';

/** A cure is tried at so many of the widths that were sampled, besides the ends and the worst. */
const MAX_PROOFS = 5;
const MAX_CURES = 6;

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

/** The keys of the findings that a cure ends. Null unless it ends all of `spans` at all their widths, and brings no new one. */
async function proofOf(sweep: Sweep, cure: Cure, spans: Span[]): Promise<string[] | null> {
  const all = { widths: joined(spans.flatMap(({ widths }) => widths)) };
  const inside = thinned(
    sweep.widths.filter((width) => hasWidth(all, width)),
    MAX_PROOFS,
  );
  const widths = new Set([
    ...spans.slice(0, 1).map(({ width }) => width),
    ...[...all.widths.flat(), ...inside].sort((a, b) => a - b),
  ]);
  const [seen, left] = [new Set<string>(), new Set<string>()];
  for (const width of widths) {
    const sample = await sweep.look(width, { cure });
    if (!sample) return null;
    const findings = sample.findings.filter((finding) => sweep.counts(finding));
    if (findings.some(({ key }) => spans.some(({ finding }) => finding.key === key))) return null;
    // A script may have left something from another width, which is not the cure's doing.
    const unknown = findings.filter(({ key }) => !sweep.at(width, key));
    const without = unknown.length ? ((await sweep.look(width))?.findings ?? []) : [];
    if (unknown.some(({ key }) => !without.some((each) => each.key === key))) return null;
    for (const { key } of sweep.findingsAt(width)) seen.add(key);
    for (const { key } of findings) left.add(key);
  }
  return [...seen].filter((key) => !left.has(key));
}

/** A cure for a menu also applies while that is closed. */
async function breaksClosedPage({ view, context }: Sweep, cure: Cure, width: number): Promise<boolean> {
  const closed = new Sweep({ ...view, opened: [] }, context);
  await closed.sample(width);
  const cured = await closed.look(width, { cure });
  return !!cured?.findings.some((finding) => closed.counts(finding) && !closed.at(width, finding.key));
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
  const { cause, cures } = diagnosis;
  const withCause = others.filter((each) => diagnosis.ends.includes(each.finding.key));
  // Another part of the same fault may show only at other widths.
  for (const other of cause
    ? others
        .filter(
          (each) =>
            !hasWidth(each, width) &&
            each.finding.code === finding.code &&
            each.finding.elements[1]?.selector === finding.elements[1]?.selector,
        )
        .slice(0, 6)
    : []) {
    const own = await askAt(
      sweep,
      other.width,
      () => viewer.ask('diagnose', other.finding.key, viewer.optionsFor(view, other.width)),
      false,
    );
    if (own?.cause && cause && keyOfCause(own.cause) === keyOfCause(cause)) withCause.push(other);
  }
  const group = [span, ...withCause];
  const widths = joined(group.flatMap((each) => each.widths));
  const ends = withCause.map((each) => each.finding.key);
  for (const trial of span.isOpenEnded ? [] : cures.slice(0, MAX_CURES)) {
    const ended = await proofOf(sweep, trial, group);
    if (!ended || (view.opened.length && (await breaksClosedPage(sweep, trial, width)))) continue;
    const mended = others.filter((each) => ended.includes(each.finding.key) && isWithin(each, { widths }));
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

export const keyOfCause = ({ property, value, selector, query }: Cause): string =>
  JSON.stringify([selector, property, value, query]);

/** The one with the most widths explains the others. */
export const inOrderOfExplaining = (spans: Span[]): Span[] =>
  spans.toSorted(
    (a, b) =>
      countOf(b) - countOf(a) ||
      Number(b.finding.code === 'overflow') - Number(a.finding.code === 'overflow') ||
      b.finding.amount - a.finding.amount,
  );
