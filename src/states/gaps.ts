import type { Interval } from '../report/snapshot.ts';

/** Where one breakpoint ends and its neighbour doesn't begin exactly there. */
export interface GapOrOverlap<Item> {
  kind: 'gap' | 'overlap';
  from: number;
  to: number;
  below: Item;
  above: Item;
}

/** Two edges further apart than this share of the width are different breakpoints, not one that was mistyped. */
const NEIGHBOURLY = 0.08;
/** `max-width: 767.98px` is the usual way to say "less than 768px". */
const DELIBERATE_GAP = 0.05;

export function findGapsAndOverlaps<Item extends { widths: Interval[] | null }>(
  rows: Item[],
): GapOrOverlap<Item>[] {
  const all = rows.flatMap((row) => (row.widths ?? []).map((interval) => ({ row, ...interval })));
  const distinct = (keyOf: (interval: Interval) => string): typeof all => [
    ...new Map(all.toReversed().map((each) => [keyOf(each), each])).values(),
  ];
  const starts = distinct(({ from, includesFrom }) => `${from} ${includesFrom}`)
    .filter(({ from }) => from > 0)
    .sort((a, b) => a.from - b.from);
  const ends = distinct(({ to, includesTo }) => `${to} ${includesTo}`)
    .flatMap((each) => (each.to === null ? [] : { ...each, to: each.to }))
    .sort((a, b) => a.to - b.to);

  const gaps: GapOrOverlap<Item>[] = [];
  let next = 0;
  for (const end of ends) {
    while ((starts[next]?.from ?? Number.POSITIVE_INFINITY) < end.to) next++;
    const distance = ({ from }: Interval): number => Math.abs(from - end.to);
    const near = starts
      .slice(Math.max(0, next - 2), next + 2)
      .filter(
        (start) =>
          start.row !== end.row &&
          start.from > end.from &&
          (start.to === null || start.to > end.to) &&
          distance(start) <= end.to * NEIGHBOURLY,
      )
      .sort((a, b) => distance(a) - distance(b));
    const fits = ({ from, includesFrom }: Interval): boolean =>
      from === end.to ? includesFrom !== end.includesTo : from > end.to && from - end.to <= DELIBERATE_GAP;
    const [start] = near;
    if (!start || near.some(fits)) continue;
    const kind = start.from < end.to || (start.from === end.to && end.includesTo) ? 'overlap' : 'gap';
    const [from, to] = [Math.min(start.from, end.to), Math.max(start.from, end.to)];
    const covers = (third: Interval): boolean =>
      (third.from < from || (third.from === from && (third.includesFrom || end.includesTo))) &&
      (third.to === null || third.to > to || (third.to === to && (third.includesTo || start.includesFrom))) &&
      // A gap of one pixel is a slip, also where it lies within a range such as "tablet and up".
      (to - from > 1 || (third.from > 0 && third.to !== null));
    if (kind === 'overlap' || !all.some(covers))
      gaps.push({ kind, from, to, below: end.row, above: start.row });
  }
  return gaps;
}
