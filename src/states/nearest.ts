// Picks from a set the state that differs least from a given one.

import { getOrInsert } from '../collections/maps.ts';
import type { Interval } from '../report/snapshot.ts';
import { contains } from './interval.ts';
import type { StateSet } from './sets.ts';
import { intervalsOf } from './sets.ts';
import { rounded } from './terms.ts';

/** The values that a dimension can take, and what it costs to change it. */
export interface Dimension {
  current: number;
  least: number;
  most: number;
  /** A new value is a multiple of the first of these that allows one. */
  steps: number[];
  costOf(value: number): number;
}

export interface Nearest {
  cost: number;
  /** Of the dimensions that bear on the result, changed or not. */
  values: Map<string, number>;
}

const ANY: Interval = { from: Number.NEGATIVE_INFINITY, to: null, includesFrom: true, includesTo: false };

/** An exact ratio such as 16/9 needs a width that it divides. */
const WIDTHS_TO_TRY = 64;
const MAX_SIZES = 5000;

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

function nearestIn(interval: Interval, { current, least, most, steps }: Dimension): number | undefined {
  const near = clamp(clamp(current, interval.from, interval.to ?? most), least, most);
  const candidates = steps.flatMap((step) =>
    [0, 1, -1].map((more) => rounded((Math.round(near / step) + more) * step)),
  );
  return [current, ...candidates].find(
    (value) => value >= least && value <= most && contains(interval, value),
  );
}

/** The width stays if a height can make up the ratio. */
function nearestSize(
  box: Partial<Record<string, Interval>>,
  width: Dimension,
  height: Dimension,
): number[] | undefined {
  const { width: widths = ANY, height: heights = ANY, 'aspect-ratio': ratios = ANY } = box;
  const flattest = ratios.to ?? Number.POSITIVE_INFINITY;
  const narrowest = Math.max(0, ratios.from) * Math.max(height.least, heights.from);
  const first = nearestIn(widths, {
    ...width,
    current: Math.round(clamp(width.current, narrowest, flattest * (heights.to ?? height.most))),
  });
  for (let tried = 0; first !== undefined && tried < WIDTHS_TO_TRY; tried++) {
    const w = first + (tried % 2 ? (tried + 1) / 2 : -tried / 2);
    if (w < width.least || w > width.most || !contains(widths, w)) continue;
    const near = clamp(height.current, w / flattest, w / Math.max(0, ratios.from));
    const start = nearestIn(heights, { ...height, current: Math.round(near) }) ?? Number.NaN;
    const h = [start, start + 1, start - 1].find(
      (each) => each >= height.least && contains(heights, each) && contains(ratios, rounded(w / each)),
    );
    if (h !== undefined) return [w, h];
  }
  return undefined;
}

/** Null if no state in the set has values that the dimensions allow. */
export function nearestState(whole: StateSet, dimensionOf: (name: string) => Dimension): Nearest | null {
  const known = new Map<StateSet, Nearest | null>();
  const withValue = (rest: Nearest, name: string, value: number): Nearest => {
    const { current, costOf } = dimensionOf(name);
    const cost = value === current ? 0 : costOf(value);
    return { cost: rest.cost + cost, values: new Map([[name, value], ...rest.values]) };
  };
  /** Of two that cost the same, the one that leaves the earlier dimension as it is. */
  const cheapest = (all: (Nearest | null)[], name: string): Nearest | null => {
    const isChanged = ({ values }: Nearest): number => Number(values.get(name) !== dimensionOf(name).current);
    const found = all.filter((each) => each !== null);
    return found.sort((a, b) => a.cost - b.cost || isChanged(a) - isChanged(b))[0] ?? null;
  };

  const search = (set: StateSet): Nearest | null => {
    if (typeof set === 'boolean') return set ? { cost: 0, values: new Map() } : null;
    return getOrInsert(known, set, () => {
      const ways = intervalsOf(set).map((interval) => {
        const value = nearestIn(interval, dimensionOf(set.dimension));
        const rest = value === undefined ? null : search(interval.set);
        return rest && withValue(rest, set.dimension, value as number);
      });
      return cheapest(ways, set.dimension);
    });
  };

  let sizes = 0;
  const searchSizes = (set: StateSet, box: Partial<Record<string, Interval>>): Nearest | null => {
    if (typeof set === 'object' && /^(?:width|height|aspect-ratio)$/.test(set.dimension)) {
      const ways = intervalsOf(set).map((each) =>
        ++sizes > MAX_SIZES ? null : searchSizes(each.set, { ...box, [set.dimension]: each }),
      );
      return cheapest(ways, 'width');
    }
    const rest = search(set);
    if (!rest || !Object.keys(box).length) return rest;
    const [width, height] = nearestSize(box, dimensionOf('width'), dimensionOf('height')) ?? [];
    return width && height ? withValue(withValue(rest, 'height', height), 'width', width) : null;
  };
  return searchSizes(whole, {});
}
