// Resizing is quick, but a script may measure only once, or remember a size. So fresh loads have the last word.

import { groupBy } from '../../collections/maps.ts';
import type { Sample } from '../sample.ts';
import { hasWidth, type Span, type Sweep } from './sweep.ts';

/** The first step beyond a width, in pixels. Each further one is twice as long. */
const FIRST_STEP = 32;

const shownIn = ({ findings }: Sample, spans: Span[]): Span[] =>
  spans.filter(({ finding }) => findings.some(({ key }) => key === finding.key));

async function seenOnArrival(sweep: Sweep, width: number, spans: Span[]): Promise<Span[]> {
  await sweep.page.arrive(width);
  return shownIn(await sweep.look(width), spans);
}

/** A stretch may end at the first resize only because a script took that for a reason to close a sidebar. */
async function findRealEnd(sweep: Sweep, span: Span): Promise<void> {
  const [stretch] = span.widths;
  const last = sweep.options.widths[1];
  if (!stretch || !sweep.arrivals.has(stretch[1])) return;
  let sound = last + 1;
  for (let step = 1; sound - stretch[1] > 1; step = Math.max(FIRST_STEP, 2 * step)) {
    const width = sound > last ? Math.min(stretch[1] + step, last) : (stretch[1] + sound) >> 1;
    if ((await seenOnArrival(sweep, width, [span])).length) stretch[1] = width;
    else sound = width;
  }
}

/** Sorted, and with those that touch made one. */
function joined(widths: Span['widths']): Span['widths'] {
  const all: Span['widths'] = [];
  for (const [from, to] of widths.toSorted(([a], [b]) => a - b)) {
    const before = all.at(-1);
    if (before && from <= before[1] + 1) before[1] = Math.max(before[1], to);
    else all.push([from, to]);
  }
  return all;
}

const sizeOf = ({ widths }: Span): number => widths.reduce((sum, [from, to]) => sum + to - from + 1, 0);

/** Variants of one component differ only after their first class, as `.btn.btn-success` and `.btn.btn-warning` do. */
const componentOf = ({ finding: { code, elements }, widths }: Span): string =>
  `${code} ${widths} ${elements[0]?.label.replace(/(\.[^.\s]+)\S*/g, '$1')}`;

/** Of two problems with one element or one component at the same widths, the one with more widths is kept. */
function withoutEffects(spans: Span[]): Span[] {
  const kept: Span[] = [];
  for (const span of spans.toSorted((a, b) => sizeOf(b) - sizeOf(a))) {
    const isEffectOf = (other: Span): boolean =>
      span.finding.code !== 'overflow' &&
      span.finding.elements.some(({ selector }) =>
        other.finding.elements.some((each) => each.selector === selector),
      ) &&
      span.widths.every(([from, to]) => other.widths.some(([start, end]) => from <= end && start <= to));
    if (!kept.some((other) => isEffectOf(other) || componentOf(other) === componentOf(span))) kept.push(span);
  }
  return kept;
}

/** Adds to `kept` the stretches that a visitor who comes at such a width sees too. The longest are tried first. */
export async function confirm(sweep: Sweep, keys: string[], kept: Span[]): Promise<void> {
  let open = keys
    .flatMap((key) => sweep.spansOf(key))
    // A page that is a pixel too wide at every width has a rounding error.
    .filter(({ finding }) => finding.code !== 'overflow' || finding.amount > 1);
  if (!sweep.hasScripts) return void kept.push(...open);
  open.sort((a, b) => sizeOf(b) - sizeOf(a));
  for (let [first] = open; first; [first] = open) {
    const { width } = first;
    const tried = open.filter((span) => hasWidth(span, width));
    const seen = await seenOnArrival(sweep, width, tried);
    // What is gone a moment later was a part of the page's start.
    if (seen.length) kept.push(...shownIn(await sweep.lookLater(width), seen));
    open = open.filter((span) => !tried.includes(span));
  }
  for (const span of kept) await findRealEnd(sweep, span);
}

/** One span for each cause, narrowest first. */
export function causesAmong(kept: Span[]): Span[] {
  const causes = [...groupBy(kept, ({ finding }) => finding.key).values()].map((spans) => ({
    ...spans.reduce((a, b) => (b.finding.amount > a.finding.amount ? b : a)),
    widths: joined(spans.flatMap(({ widths }) => widths)),
  }));
  return withoutEffects(causes).sort((a, b) => (a.widths[0]?.[0] ?? 0) - (b.widths[0]?.[0] ?? 0));
}
