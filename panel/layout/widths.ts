import type { Interval } from '../../src/report/snapshot.ts';
import { COMMON_SIZES, sizeBetween } from '../../src/states/sizes.ts';

/** A breakpoint such as `width < 99999px` would squeeze all the others into a corner. */
const MAX_SCALE = 4000;
/** The most that can be emulated. */
const MAX_WIDTH = 100_000;

export const pixels = (value: number): string => `${Math.round(value * 100) / 100}`;

/** A common width within this share of a boundary counts as close to it. */
const CLOSE = 0.25;

/** A width at which it holds: one that people have, close to its boundary if there is such, or else the boundary itself. */
export function widthWithin(widths: Interval[] | null): number | undefined {
  const stretches = (widths ?? []).flatMap(({ from, to, includesFrom, includesTo }) => {
    const least = Math.max(1, includesFrom ? Math.ceil(from) : Math.floor(from) + 1);
    const most = Math.min(
      MAX_WIDTH,
      to === null ? MAX_WIDTH : includesTo ? Math.floor(to) : Math.ceil(to) - 1,
    );
    return least <= most ? { least, most } : [];
  });
  for (const { least, most } of stretches) {
    const common = COMMON_SIZES.map(({ width }) => width).filter((width) => width >= least && width <= most);
    const boundary = least > 1 || most === MAX_WIDTH ? least : most;
    const distance = (width: number): number => Math.max(CLOSE, Math.abs(width - boundary) / boundary);
    // Of those that are close, the first is the most common.
    if (common.length) return common.toSorted((a, b) => distance(a) - distance(b))[0];
  }
  const [first] = stretches;
  if (first) return sizeBetween(first.least, first.most).width;
  // A sliver between two whole widths.
  return widths
    ?.map(({ from, to }) => (from + (to ?? from)) / 2)
    .find((width) => width > 0 && width <= MAX_WIDTH);
}

function describeOne({ from, to, includesFrom, includesTo }: Interval): string {
  const fromStart = from === 0;
  if (to === null) return fromStart ? 'any width' : `${includesFrom ? '≥' : '>'} ${pixels(from)}`;
  const upper = `${includesTo ? '≤' : '<'} ${pixels(to)}`;
  return fromStart ? upper : `${pixels(from)} ${includesFrom ? '≤' : '<'} w ${upper}`;
}

export const describeWidths = (widths: Interval[]): string =>
  widths.map(describeOne).join(', ') || 'no width now';

/** The width that the far end of a ruler stands for. */
export function scaleFor(intervals: Interval[], viewport: number): number {
  const widest = intervals
    .flatMap(({ from, to }) => [from, to ?? 0])
    .reduce((most, edge) => (edge <= MAX_SCALE ? Math.max(most, edge) : most), viewport);
  return Math.ceil((widest * 1.1) / 200 + 0.01) * 200;
}

export interface Boundary {
  at: number;
  /** As it was written. */
  text: string;
  /** The line that its label stands on, from 0 at the bottom. */
  level: number;
  /** At the far end, the label stands before its mark. */
  isFlipped: boolean;
}

/** Of the labels' monospace font. */
const CHARACTER_WIDTH = 6.2;
const MAX_LEVELS = 8;

/** Gives each boundary's label a line on which it touches no other. Earlier intervals go first where room runs out. */
export function layOutBoundaries(intervals: Interval[], scale: number, trackWidth: number): Boundary[] {
  const all = new Map<number, { at: number; text: string }>();
  for (const { from, to, fromText, toText } of intervals) {
    for (const [at, text] of [
      [from, fromText],
      [to, toText],
    ] as const) {
      if (!at || at > scale) continue;
      // `767.98px` and `768px` are one boundary.
      const key = Math.round(at * 10);
      const shown = text && text.length <= 12 ? text : `${pixels(at)}px`;
      if (shown.length < (all.get(key)?.text.length ?? Number.POSITIVE_INFINITY))
        all.set(key, { at, text: shown });
    }
  }
  const levels: [number, number][][] = Array.from({ length: MAX_LEVELS }, () => []);
  return [...all.values()]
    .slice(0, 60)
    .sort((a, b) => b.at - a.at)
    .flatMap(({ at, text }) => {
      const x = (at / scale) * trackWidth;
      const width = text.length * CHARACTER_WIDTH + 6;
      const isFlipped = x + width > trackWidth;
      const [start, end] = isFlipped ? [x - width, x] : [x, x + width];
      const level = levels.findIndex((taken) => taken.every(([from, to]) => end <= from || start >= to));
      levels[level]?.push([start, end]);
      return level < 0 ? [] : { at, text, level, isFlipped };
    })
    .reverse();
}
