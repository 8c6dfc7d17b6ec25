import { holdsIn } from '../../states/sets.ts';
import { COMMON_SIZES, type Size, sizeBetween } from '../../states/sizes.ts';
import { MAX_SIZE } from '../emulations.ts';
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
  const starts = new Set([1]);
  // A library's unused names would cut the page into layouts that all look the same.
  const used = page.names.filter(({ isUsed }) => isUsed);
  for (const set of new Set([...page.rules, ...(used.length ? used : page.names).map((each) => each.set)])) {
    if (typeof set === 'boolean' || set.dimension !== 'width') continue;
    const results = set.branches.map((branch) => holdsIn(branch.set, ordinary));
    for (const [index, { from, open }] of set.branches.entries())
      if (index && results[index] !== results[index - 1])
        starts.add(open ? Math.floor(from) + 1 : Math.ceil(from));
  }
  const widths = [...starts].filter((width) => width >= 1 && width <= MAX_SIZE).sort((a, b) => a - b);
  if (widths.length === 1) return [{ from: 1, size: { ...DESKTOP } }];
  return widths.map((from, index) => ({
    from,
    size: sizeBetween(from, (widths[index + 1] ?? MAX_SIZE + 1) - 1),
  }));
}

export const layoutAt = <Each extends Layout>(layouts: Each[], width: number): Each =>
  layouts.findLast(({ from }) => from <= width) ?? (layouts[0] as Each);
