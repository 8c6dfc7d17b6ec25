// A few pixels of width at which content is lost or doubled.

import type { Extent } from '../sample.ts';
import type { Span, Sweep } from './sweep.ts';

/** A range of more pixels than this is a layout of its own. */
const MAX_SMALL = 5;

type Extents = Map<number, Extent>;

/** The outermost of the elements that only `a` shows. */
const onlyIn = (a: Extents, b: Extents): number[] =>
  [...a.values()].flatMap(([key, parent]) => (!b.has(key) && b.has(parent) ? key : []));

/** Whether one element holds both within three levels. */
function areNear(a: number, b: number, extents: Extents): boolean {
  const around = (key: number | undefined, levels = 3): number[] => {
    const parent = key !== undefined && levels > 0 && extents.get(key)?.[1];
    return parent ? [parent, ...around(parent, levels - 1)] : [];
  };
  return around(a).some((key) => around(b).includes(key));
}

function differenceIn(
  below: Extents,
  inside: Extents,
  above: Extents,
): { keys: number[]; detail: string } | null {
  const all = new Map([...below, ...above, ...inside]);
  /** Nothing has come in its place, as a menu does for its button. */
  const isLost = (key: number, neighbour: Extents): boolean =>
    !onlyIn(inside, neighbour).some((other) => areNear(key, other, all));
  for (const [detail, fromBelow, fromAbove] of [
    ['hidden', onlyIn(below, inside), onlyIn(above, inside)],
    ['shown', onlyIn(inside, below), onlyIn(inside, above)],
  ] as const) {
    const both = fromBelow.find((key) => fromAbove.includes(key));
    if (both !== undefined) return { keys: [both], detail };
    // What is lost does harm wherever it stands. Anything else does only beside its counterpart.
    const lostAbove = detail === 'hidden' ? fromAbove.find((key) => isLost(key, above)) : undefined;
    for (const a of fromBelow) {
      const b = fromAbove.find((key) => areNear(a, key, all)) ?? (isLost(a, below) ? lostAbove : undefined);
      if (b !== undefined) return { keys: [a, b], detail };
    }
  }
  return null;
}

export async function findSmallRanges(sweep: Sweep, boundaries: number[]): Promise<Span[]> {
  const { viewer } = sweep.context;
  const spans: Span[] = [];
  const extentsAt = async (width: number): Promise<Extents> =>
    new Map((await sweep.look(width, { withExtents: true }))?.extents?.map((each) => [each[0], each]));
  for (const [index, from] of boundaries.entries()) {
    const next = boundaries[index + 1] ?? Number.POSITIVE_INFINITY;
    if (next - from > MAX_SMALL) continue;
    const compare = async (): Promise<ReturnType<typeof differenceIn>> => {
      const inside = await extentsAt(from);
      return differenceIn(await extentsAt(from - 1), inside, await extentsAt(next));
    };
    if (!(await compare())) continue;
    // A script may have kept something from another width.
    if (viewer.scripts === 'measures' || viewer.scripts === 'listens') await viewer.arrive(sweep.view, from);
    const difference = await compare();
    if (!difference) continue;
    const { elements, place } = await viewer.ask('nameExtents', difference.keys);
    const finding = {
      code: 'small-range' as const,
      key: `small-range ${from}`,
      elements,
      place,
      parts: elements.length,
      count: 1,
      text: '',
      amount: 1,
      detail: difference.detail,
      needs: [],
    };
    spans.push({ finding, width: from, widths: [[from, next - 1]] });
  }
  return spans;
}
