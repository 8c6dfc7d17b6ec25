// Resizing is quick, but a script may measure only once, or remember a size. So fresh loads have the last word.

import { groupBy } from '../../collections/maps.ts';
import type { Span, Sweep } from './sweep.ts';

/** The first step beyond a width, in pixels. Each further one is twice as long. */
const FIRST_STEP = 32;

async function keysOnArrival(sweep: Sweep, width: number): Promise<Set<string>> {
  await sweep.page.arrive(width);
  return new Set((await sweep.look(width)).findings.map(({ key }) => key));
}

/** A stretch may end at the first resize only because a script took that for a reason to close a sidebar. */
async function findRealEnd(sweep: Sweep, { finding, widths }: Span): Promise<void> {
  const [stretch] = widths;
  const last = sweep.options.widths[1];
  if (!stretch || !sweep.arrivals.has(stretch[1])) return;
  let sound = last + 1;
  for (let step = 1; sound - stretch[1] > 1; step = Math.max(FIRST_STEP, 2 * step)) {
    const width = sound > last ? Math.min(stretch[1] + step, last) : (stretch[1] + sound) >> 1;
    if ((await keysOnArrival(sweep, width)).has(finding.key)) stretch[1] = width;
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

/** Keeps the stretches that a visitor who comes at such a width sees too, and joins those of one cause. */
export async function confirmed(sweep: Sweep, keys: string[]): Promise<Span[]> {
  let open = keys.flatMap((key) => sweep.spansOf(key));
  // A page that is a pixel too wide at every width has a rounding error.
  open = open.filter(({ finding }) => finding.code !== 'overflow' || finding.amount > 1);
  const kept: Span[] = sweep.hasScripts ? [] : open.splice(0);
  for (let [first] = open; first; [first] = open) {
    const { width } = first;
    const seen = await keysOnArrival(sweep, width);
    const tried = open.filter(({ widths }) => widths.some(([from, to]) => from <= width && width <= to));
    kept.push(...tried.filter(({ finding }) => seen.has(finding.key)));
    open = open.filter((span) => !tried.includes(span));
  }
  if (sweep.hasScripts) for (const span of kept) await findRealEnd(sweep, span);
  const causes = [...groupBy(kept, ({ finding }) => finding.key).values()].map((spans) => ({
    ...spans.reduce((a, b) => (b.finding.amount > a.finding.amount ? b : a)),
    widths: joined(spans.flatMap(({ widths }) => widths)),
  }));
  return withoutEffects(causes).sort((a, b) => (a.widths[0]?.[0] ?? 0) - (b.widths[0]?.[0] ?? 0));
}
