// From a set of states to the emulation that leads into it.

import { getOrInsert } from '../collections/maps.ts';
import { impliedValue } from '../features/requests.ts';
import type { FeatureName } from '../features/table.ts';
import { featureOf, isEmulableName } from '../features/table.ts';
import type { QueryNode } from '../query/ast.ts';
import type { Emulation } from '../report/handle.ts';
import type { Environment, Value } from '../report/report.ts';
import type { Dimension } from '../states/nearest.ts';
import { nearestState } from '../states/nearest.ts';
import type { StateSet } from '../states/sets.ts';
import { MAX_SIZE } from '../states/sizes.ts';
import type { Measurements } from '../states/space.ts';
import { StateSpace } from '../states/space.ts';
import type { Names } from './entries.ts';
import { valueOfEntry } from './entries.ts';
import { AS_DEFINED, CustomNameSets, isDefinedInCss } from './name-sets.ts';

/** Changing a feature costs 1. A state that a visitor could have goes before forcing a name. */
const COSTS = { release: 0.5, scriptValue: 2, forcing: 100 };

/** The features and custom names as they are. A name with no value is as it is defined. */
export type CurrentValues = (name: string) => Value | null | undefined;

function dimensionOf(key: string, current: CurrentValues, names: CustomNameSets): Dimension {
  const feature = featureOf(key);
  if (feature?.type === 'range') {
    const now = Number(current(key) ?? feature.ordinary);
    const steps = feature.unit === 'px' || feature.unit === 'integer' ? [1] : [1, 0.5, 0.25, 0.01, 0.0001];
    const least = feature.unit === 'integer' ? 0 : (steps.at(-1) as number);
    return {
      current: now,
      least,
      most: MAX_SIZE,
      steps,
      costOf: (value) => 1 + Math.abs(value - now) / MAX_SIZE,
    };
  }
  if (feature) {
    const { values, ordinary } = feature;
    // `none` is the rarest way to differ: without a fine pointer, a visitor has a coarse one.
    const costOf = (index: number): number => (values[index] === 'none' ? 1.1 : 1);
    return {
      current: values.indexOf((current(key) ?? ordinary) as string),
      least: 0,
      most: values.length - 1,
      steps: [1],
      costOf,
    };
  }
  const name = key.replace(/ number$/, '');
  const [kind, number] = names.encode(name, current(name) ?? null);
  const most = Number.MAX_SAFE_INTEGER;
  if (key !== name)
    return { current: number, least: -most, most, steps: [1, 0.5, 0.01, 0.0001], costOf: () => 0.1 };
  const cost = isDefinedInCss(names.entries.get(name)) ? COSTS.forcing : COSTS.scriptValue;
  // A name that holds a number stays a number where that will do.
  const costOf = (value: number): number => (value === AS_DEFINED ? COSTS.release : cost + value / 1000);
  return { current: kind, least: 0, most, steps: [1], costOf };
}

/** The values that bear on a set, in its state that is nearest to the current one. Null if it has none. */
export function nearestValues(
  set: StateSet,
  current: CurrentValues,
  names: CustomNameSets,
): { cost: number; values: Record<string, Value | null> } | null {
  const dimensions = new Map<string, Dimension>();
  const nearest = nearestState(set, (key) =>
    getOrInsert(dimensions, key, () => dimensionOf(key, current, names)),
  );
  if (!nearest) return null;
  const values: Record<string, Value | null> = {};
  const isSize = ([key]: [string, number]): number => Number(!!featureOf(key)?.ofViewport);
  for (const [key, value] of [...nearest.values].sort((a, b) => isSize(a) - isSize(b))) {
    const feature = featureOf(key);
    if (feature) values[key] = feature.type === 'range' ? value : (feature.values[value] as Value);
    else if (names.entries.has(key))
      values[key] = names.decode(key, value, nearest.values.get(`${key} number`) ?? 0);
  }
  return { cost: nearest.cost, values };
}

export interface Situation {
  environment: Partial<Environment>;
  browser: Measurements;
  /** A frame has its own viewport, which can't be emulated. */
  canResize: boolean;
}

/** The changes to the emulation that make all the queries match, or null if none is found. */
export function changesToMatch(
  queries: { query: QueryNode; names: Names }[],
  { environment, browser, canResize }: Situation,
): Record<string, Value | null> | null {
  const varies = (name: FeatureName): boolean =>
    name === 'aspect-ratio' || featureOf(name)?.ofViewport ? canResize : isEmulableName(name);
  const space = new StateSpace(browser, varies);
  const nameSets = new CustomNameSets(space, () => true);
  const set = space.bounded(() =>
    space.sets.join(
      'and',
      queries.map(({ query, names }) => space.setOf(query, true, nameSets.in(names))),
    ),
  );
  const current: CurrentValues = (name) => {
    if (isEmulableName(name)) return environment[name];
    const entry = nameSets.entries.get(name);
    return entry && (entry.definition.emulated || !entry.list) ? valueOfEntry(entry, browser.matches) : null;
  };
  const { values } = nearestValues(set ?? false, current, nameSets) ?? {};
  if (!values) return null;
  const changes = Object.fromEntries(
    Object.entries(values).filter(([name, value]) => value !== current(name)),
  );
  // Some features take their value from one another, so one that has to stay may have to be set all the same.
  for (const [name, value] of Object.entries(values)) {
    const ofAllDevices = changes[`any-${name}`];
    const lacks = (other: Value): unknown =>
      nearestValues(
        set ?? false,
        (each) => (each === name ? other : (values[each] ?? current(each))),
        nameSets,
      )?.cost;
    if (
      (impliedValue(name, changes as Emulation) ?? value) !== value ||
      (ofAllDevices && lacks(ofAllDevices))
    )
      changes[name] = value;
  }
  return changes;
}
