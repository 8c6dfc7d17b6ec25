// The widths at which to look first.

export const DEFAULT_WIDTHS: [number, number] = [320, 1920];

const [MIN_WIDTH, MAX_WIDTH] = [100, 10_000];

/** More boundaries than this are thinned out. */
export const MAX_BOUNDARIES = 80;

/** A phone on its side, a small one upright, and a laptop at 200%. */
export const SHORT_WINDOWS = [
  { width: 667, height: 375 },
  { width: 320, height: 568 },
  { width: 640, height: 360 },
];

export const isWidthRange = (value: unknown): value is [number, number] =>
  Array.isArray(value) &&
  value.length === 2 &&
  value.every((width) => Number.isInteger(width) && width >= MIN_WIDTH && width <= MAX_WIDTH) &&
  value[0] <= value[1];

export const RANGE_RULE = `two whole widths from ${MIN_WIDTH} to ${MAX_WIDTH}, the narrower first`;

/** Text breaks in more places where there is little room. */
const stepAt = (width: number): number => Math.max(36, Math.round(width / (width > 1200 ? 5 : 8)));

/** Both ends, both sides of each boundary, and steps between them. */
export function firstWidths([from, to]: [number, number], boundaries: number[]): number[] {
  const sides = boundaries
    .flatMap((width) => [width - 1, width])
    .filter((width) => width > from && width < to);
  const fixed = [...new Set([from, ...sides, to])].sort((a, b) => a - b);
  return fixed.flatMap((width, index) => {
    const next = fixed[index + 1] ?? width;
    const count = Math.max(1, Math.round((next - width) / stepAt((width + next) / 2)));
    return Array.from({ length: count }, (_, step) => width + Math.round(((next - width) * step) / count));
  });
}

/** Every so many, evenly spread. */
export const thinned = <Item>(items: Item[], most: number): Item[] =>
  items.filter(
    (_, index) =>
      Math.floor((index * most) / items.length) !== Math.floor(((index - 1) * most) / items.length),
  );
