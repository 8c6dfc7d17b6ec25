// The visitors that it takes to reach the rules which no ordinary one does.

import { impliedValue } from '../../features/requests.ts';
import { featureOf } from '../../features/table.ts';
import type { Emulation } from '../../report/handle.ts';
import { dimensionsOf, holdsIn, type StateSet } from '../../states/sets.ts';
import { COMMON_SIZES, PAPER, type Size, TURNED_SIZES } from '../../states/sizes.ts';
import { nearestValues } from '../emulations.ts';
import { DESKTOP, type Layout, layoutAt } from './layouts.ts';
import type { PageSets, Visitor } from './page-sets.ts';

/** Features that change together for a real visitor, and count as one difference. */
export const DEVICES: Record<string, Emulation> = {
  touch: { hover: 'none', pointer: 'coarse', 'any-hover': 'none', 'any-pointer': 'coarse' },
  print: { media: 'print', update: 'none', 'overflow-block': 'paged', 'overflow-inline': 'none' },
};

/** A page can have hundreds of layouts, and each size that is tried is tried on every rule. */
const SIZES_TO_TRY = 24;

export interface Variant extends Visitor {
  /** Its changes, by what a person would call one difference: a device, or else a feature or name. */
  differences: Map<string, Emulation>;
  /** For one on paper: the screen that prints it. Its label starts with that layout's. */
  screen?: Size;
}

/** The least that it takes to reach one rule. */
interface Requirement extends Variant {
  set: StateSet;
}

const merged = (differences: Variant['differences']): Emulation => Object.assign({}, ...differences.values());

function requirementOf(set: StateSet, page: PageSets): Requirement | null {
  const ordinary: Visitor = { size: DESKTOP, changes: {} };
  const { values } = nearestValues(set, (name) => page.valueFor(ordinary, name), page.nameSets) ?? {};
  if (!values) return null;
  // The screen's size goes with the window's, unless the rule wants the two apart.
  const sizeBy = (...prefixes: string[]): Size => {
    const [width, height] = (['width', 'height'] as const).map((side) =>
      Number(prefixes.map((prefix) => values[prefix + side]).find(Boolean) ?? DESKTOP[side]),
    );
    return { width, height } as Size;
  };
  const size = sizeBy('', 'device-');
  let differences: Variant['differences'] = new Map();
  for (const [name, value] of Object.entries(values)) {
    const isChanged = value !== null && value !== page.valueFor({ size, changes: {} }, name);
    if (isChanged && !featureOf(name)?.ofViewport) differences.set(name, { [name]: value });
  }
  const holds = (each: Variant['differences']): boolean =>
    holdsIn(set, page.stateOf({ size, changes: merged(each) }));
  // Some features follow others unless they are set, as `any-pointer` does. One may have to stay as it was.
  for (const [name, value] of Object.entries(values)) {
    const follows = value !== null && (impliedValue(name, merged(differences)) ?? value) !== value;
    if (follows && !holds(differences)) differences.set(name, { [name]: value });
  }

  for (const [device, changes] of Object.entries(DEVICES)) {
    const others = [...differences].filter(
      ([name, own]) => !(name in changes) || own[name] !== changes[name],
    );
    const whole = new Map([[device, changes], ...others]);
    if (others.length < differences.size && holds(whole)) differences = whole;
  }
  return { set, size, differences, changes: merged(differences) };
}

/** Simple requirements come first, so that each state shows one thing. Of two alike, the larger value may meet both. */
function inOrder(requirements: Requirement[]): Requirement[] {
  const ranked = requirements.map((requirement) => ({
    requirement,
    dimensions: dimensionsOf(requirement.set).size,
    magnitude: Object.values(requirement.changes).reduce<number>(
      (sum, value) => sum + (typeof value === 'number' ? Math.abs(value) : 0),
      0,
    ),
  }));
  return ranked
    .sort(
      (a, b) =>
        a.requirement.differences.size - b.requirement.differences.size ||
        a.dimensions - b.dimensions ||
        b.magnitude - a.magnitude,
    )
    .map(({ requirement }) => requirement);
}

export function variantsOf(page: PageSets, layouts: Layout[]): Variant[] {
  const ordinary = layouts.map(({ size }) => page.stateOf({ size, changes: {} })).reverse();
  const unreached = page.rules.filter((set) => !ordinary.some((state) => holdsIn(set, state)));
  let requirements = inOrder(unreached.flatMap((set) => requirementOf(set, page) ?? []));
  const [phone, desktop] = [COMMON_SIZES[0] as Size, DESKTOP].map(
    ({ width }) => layoutAt(layouts, width).size,
  );
  const sizes = [...layouts.map(({ size }) => size).reverse(), ...COMMON_SIZES, ...TURNED_SIZES];

  const variants: Variant[] = [];
  for (let [first] = requirements; first; [first] = requirements) {
    const { set, changes, differences } = first;
    const usual = (differences.has('touch') ? [phone, desktop] : [desktop, phone]) as Size[];
    const reachedAt = (size: Size): Requirement[] => {
      const state = page.stateOf({ size, changes });
      return requirements.filter((requirement) => holdsIn(requirement.set, state));
    };
    const holdsAt = (size: Size): boolean => holdsIn(set, page.stateOf({ size, changes }));
    const isOnPaper = changes.media === 'print' && holdsAt(PAPER);
    const screen = isOnPaper ? ([...usual, ...sizes].find(holdsAt) ?? PAPER) : undefined;
    const [best] = (isOnPaper ? [PAPER] : [...new Set([...usual, ...sizes, first.size])])
      .filter(holdsAt)
      .slice(0, SIZES_TO_TRY)
      .map((size) => ({ size, reached: reachedAt(size) }))
      .sort((a, b) => b.reached.length - a.reached.length);
    if (best) variants.push({ size: { ...best.size }, changes, differences, screen });
    const met = new Set([first, ...(best?.reached ?? [])]);
    requirements = requirements.filter((requirement) => !met.has(requirement));
  }
  return variants;
}
