import type { Interval } from '../../src/report/snapshot.ts';

/** Widths of common screens. */
const COMMON = [320, 375, 600, 768, 1024, 1280, 1440, 1920, 2560];
/** A breakpoint such as `width < 99999px` would withoutSpaces all the others into a corner. */
const MAX_SCALE = 4000;

export const pixels = (value: number): string => `${Math.round(value * 100) / 100}`;

export const holdsAt = (widths: Interval[], width: number): boolean =>
  widths.some(
    ({ from, to, includesFrom, includesTo }) =>
      (includesFrom ? width >= from : width > from) &&
      (to === null || (includesTo ? width <= to : width < to)),
  );

/** A width at which it holds: that of the common screen nearest to its boundary if one fits, and otherwise the first that does. */
export function widthWithin(widths: Interval[] | null): number | undefined {
  if (!widths) return undefined;
  const firsts = widths.flatMap(({ from, to }) => [
    Math.ceil(from),
    Math.floor(from) + 1,
    (from + (to ?? from)) / 2,
  ]);
  const common =
    widths[0]?.from === 0 && widths[0].to !== null
      ? COMMON.filter((each) => each <= (widths[0]?.to ?? 0)).reverse()
      : COMMON;
  return [...common, ...COMMON, ...firsts].find(
    (width) => width > 0 && width <= 100_000 && holdsAt(widths, width),
  );
}

function describeOne({ from, to, includesFrom, includesTo }: Interval): string {
  const fromStart = from === 0;
  if (to === null) return fromStart ? 'any width' : `${includesFrom ? '≥' : '>'} ${pixels(from)}`;
  const upper = `${includesTo ? '≤' : '<'} ${pixels(to)}`;
  return fromStart ? upper : `${pixels(from)} ${includesFrom ? '≤' : '<'} w ${upper}`;
}

export const describeWidths = (widths: Interval[]): string =>
  widths.map(describeOne).join(', ') || 'no width, as things are now';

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
