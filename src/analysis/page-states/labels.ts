// Labels for states, in the page's own names where it has them.

import { featureOf } from '../../features/table.ts';
import type { Emulation } from '../../report/handle.ts';
import { holdsIn } from '../../states/sets.ts';
import type { Size } from '../../states/sizes.ts';
import type { NameSet, PageSets, Visitor } from './page-sets.ts';
import { DEVICES, type Variant } from './variants.ts';

const MAX_LENGTH = 60;

/** Windows keeps these for devices. */
const RESERVED = /^(?:con|prn|aux|nul|com\d|lpt\d)$/i;

export const slugOf = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/\W+/g, '-')
    .slice(0, MAX_LENGTH)
    .replace(/^-+|-+$/g, '');

const isSize = (dimension: string): boolean => /^(?:width|height|aspect-ratio)$/.test(dimension);

/** For each layout, the name about width that is true in the fewest layouts. `trueIn` has the names of each. */
export function layoutLabels(trueIn: NameSet[][], sizes: Size[]): string[] {
  const counts = new Map<NameSet, number>();
  for (const names of trueIn) for (const each of names) counts.set(each, (counts.get(each) ?? 0) + 1);
  const ranks = new Map<NameSet, number>();
  for (const [each, count] of counts) {
    const { dimensions, isUsed, name } = each;
    if (!dimensions.has('width') || count === trueIn.length || !slugOf(name)) continue;
    ranks.set(each, (isUsed ? count : count + trueIn.length) * 2 + Number(dimensions.size > 1));
  }
  return trueIn.map((names, index) => {
    let [label, best] = [`${sizes[index]?.width}px`, Number.POSITIVE_INFINITY];
    for (const each of names) {
      const rank = ranks.get(each) ?? best;
      if (rank < best) [label, best] = [each.name, rank];
    }
    return slugOf(label);
  });
}

function wordsFor(key: string, changes: Emulation): string {
  const value = changes[key];
  if (key in DEVICES || value === true) return key;
  if (value === false) return `not-${key}`;
  if (key === 'resolution') return `${value}x`;
  if (/^(?:prefers-color-scheme|display-mode|device-posture)$/.test(key)) return `${value}`;
  // These have one value that isn't the ordinary one.
  const feature = featureOf(key);
  const isSwitch =
    feature?.type === 'discrete' && feature.values.length === 2 && feature.falsy === feature.ordinary;
  return `${key.replace(/^prefers-/, '')}${isSwitch ? '' : `-${value}`}`;
}

/** What sets a variant apart from the layout that it is in. */
export function variantLabel(page: PageSets, { size, differences }: Variant, layout: Size): string {
  const nameFor = (after: Visitor, before: Visitor, fits: (dimension: string) => boolean): string => {
    const [now, earlier] = [page.stateOf(after), page.stateOf(before)];
    // Plain words say more than a library's name that the page doesn't use.
    const [best] = page.names
      .filter(({ isUsed, dimensions }) => isUsed && [...dimensions].every(fits))
      .filter(({ set }) => holdsIn(set, now) && !holdsIn(set, earlier))
      .sort((a, b) => a.dimensions.size - b.dimensions.size);
    return slugOf(best?.name ?? '');
  };
  const plain: Visitor = { size, changes: {} };
  const parts = [...differences].map(
    ([key, changes]) =>
      nameFor({ size, changes }, plain, (dimension) => !!featureOf(dimension) && !isSize(dimension)) ||
      wordsFor(key, changes),
  );
  const [isWide, wasWide] = [size, layout].map(({ width, height }) => width > height);
  if (size.width !== layout.width || size.height !== layout.height)
    parts.unshift(
      nameFor(plain, { size: layout, changes: {} }, isSize) ||
        (isWide === wasWide ? `${size.width}x${size.height}` : isWide ? 'landscape' : 'portrait'),
    );
  return parts.join('-');
}

/** Gives a function that makes each label safe as a file name, and unlike the earlier ones even in another case. */
export function uniqueLabels(): (wanted: string, size: Size) => string {
  const taken = new Set<string>();
  return (wanted, { width }) => {
    const base = slugOf(wanted);
    let label = base;
    for (let count = 1; taken.has(label.toLowerCase()) || RESERVED.test(label); count++)
      label = `${base}-${width}${count > 1 ? `-${count}` : ''}`;
    taken.add(label.toLowerCase());
    return label;
  };
}
