// Viewports that people have, in CSS pixels.

export interface Size {
  width: number;
  height: number;
}

/** No browser draws a wider viewport. A boundary past this stands for "never". */
export const MAX_SIZE = 16_384;

const sizesOf = (pairs: [number, number][]): Size[] => pairs.map(([width, height]) => ({ width, height }));

/** Phones and tablets held upright, and desktop windows. Where several would do, the earlier one is taken. */
export const COMMON_SIZES = sizesOf([
  [375, 667],
  [1280, 800],
  [768, 1024],
  [1440, 900],
  [1024, 768],
  [1920, 1080],
  [390, 844],
  [414, 896],
  [360, 800],
  [430, 932],
  [320, 568],
  [820, 1180],
  [600, 960],
  [1366, 768],
  [1536, 864],
  [1180, 820],
  [2560, 1440],
  [3840, 2160],
]);

/** A sheet of A4. */
export const PAPER: Size = { width: 794, height: 1123 };

/** Phones and tablets on their sides, and a tall screen. */
export const TURNED_SIZES = sizesOf([
  [667, 375],
  [844, 390],
  [568, 320],
  [1024, 1366],
  [1080, 1920],
]);

/**
 * A size whose width is from `least` to `most`: one that people have, or else one at the boundary, with the height of
 * the nearest that they have.
 */
export function sizeBetween(least: number, most: number): Size {
  const common = COMMON_SIZES.find(({ width }) => width >= least && width <= most);
  if (common) return { ...common };
  const width = least > 1 ? least : most;
  const distance = (size: Size): number => Math.abs(size.width - width);
  const nearest = COMMON_SIZES.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  return { width, height: nearest.height };
}
