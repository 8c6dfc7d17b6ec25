import type { Rect } from '../sample.ts';

export const widthOf = ({ left, right }: Rect): number => right - left;

export const heightOf = ({ top, bottom }: Rect): number => bottom - top;

export const isEmpty = (rect: Rect): boolean => widthOf(rect) <= 0 || heightOf(rect) <= 0;

export const areaOf = (rect: Rect): number => (isEmpty(rect) ? 0 : widthOf(rect) * heightOf(rect));

export const intersect = (a: Rect, b: Rect): Rect => ({
  left: Math.max(a.left, b.left),
  top: Math.max(a.top, b.top),
  right: Math.min(a.right, b.right),
  bottom: Math.min(a.bottom, b.bottom),
});

export const unionOf = (rects: Rect[]): Rect =>
  rects.reduce((a, b) => ({
    left: Math.min(a.left, b.left),
    top: Math.min(a.top, b.top),
    right: Math.max(a.right, b.right),
    bottom: Math.max(a.bottom, b.bottom),
  }));

export const moved = ({ left, top, right, bottom }: Rect, x: number, y: number): Rect => ({
  left: left + x,
  top: top + y,
  right: right + x,
  bottom: bottom + y,
});

export type Point = [x: number, y: number];

export const centreOf = ({ left, top, right, bottom }: Rect): Point => [
  (left + right) / 2,
  (top + bottom) / 2,
];

/** How far a rectangle reaches past one side of another. */
export const beyond = (rect: Rect, bounds: Rect, side: keyof Rect): number =>
  side === 'left' || side === 'top' ? bounds[side] - rect[side] : rect[side] - bounds[side];

const BAND = 64;
/** A rectangle that reaches further down than so many bands is taken to end there. */
const MAX_BANDS = 400;

/** Finds what lies near a rectangle without a look at everything else. Pages are tall, so it keeps rows. */
export class Bands<Entry> {
  readonly #bands = new Map<number, Entry[]>();

  add(rect: Rect, entry: Entry): void {
    for (const index of indexesOf(rect))
      this.#bands.get(index)?.push(entry) ?? this.#bands.set(index, [entry]);
  }

  near(rect: Rect): Iterable<Entry> {
    const lists = indexesOf(rect).map((index) => this.#bands.get(index) ?? []);
    return lists.length === 1 ? (lists[0] as Entry[]) : new Set(lists.flat());
  }
}

function indexesOf({ top, bottom }: Rect): number[] {
  const first = Math.floor(top / BAND);
  const last = Math.min(Math.floor(bottom / BAND), first + MAX_BANDS - 1);
  const indexes: number[] = [];
  for (let index = first; index <= last; index++) indexes.push(index);
  return indexes;
}

/** The part of a page to show for a problem: its content, or the nearest edge of the box that has cut all of it off. */
export function focusOf([content, other]: [Rect, ...Rect[]]): Rect {
  if (!other || (content.top < other.bottom && content.bottom > other.top)) return content;
  const edge = content.top < other.top ? other.top : other.bottom;
  return { ...content, top: edge, bottom: edge };
}
