import { COMMON_SIZES, MAX_SIZE, type Size, sizeBetween } from '../../states/sizes.ts';
import { boundariesOf } from '../../states/widths.ts';
import type { PageSets } from './page-sets.ts';

export const DESKTOP = COMMON_SIZES[1] as Size;

export interface Layout {
  /** The narrowest whole width that has it. */
  from: number;
  size: Size;
}

/** The stretches of width between the boundaries that an ordinary visitor can cross, narrowest first. */
export function layoutsOf(page: PageSets): Layout[] {
  const ordinary = page.stateOf({ size: DESKTOP, changes: {} });
  // A library's unused names would cut the page into layouts that all look the same.
  const used = page.names.filter(({ isUsed }) => isUsed);
  const sets = [...page.rules, ...(used.length ? used : page.names).map(({ set }) => set)];
  const widths = [1, ...boundariesOf(sets, ordinary)];
  if (widths.length === 1) return [{ from: 1, size: { ...DESKTOP } }];
  return widths.map((from, index) => ({
    from,
    size: sizeBetween(from, (widths[index + 1] ?? MAX_SIZE + 1) - 1),
  }));
}

export const layoutAt = <Each extends Layout>(layouts: Each[], width: number): Each =>
  layouts.findLast(({ from }) => from <= width) ?? (layouts[0] as Each);
