import { isPolyfilledName } from '../features/polyfilled.ts';
import type { Feature, RangeFeature } from '../features/row.ts';
import type { EmulableName } from '../features/table.ts';
import { EMULABLE_NAMES, FEATURES } from '../features/table.ts';
import type { Emulation } from '../report/handle.ts';
import type { Environment, Value } from '../report/report.ts';
import { rounded } from '../states/terms.ts';
import type { Facts, QueryTester } from './facts.ts';

/** The largest value that a range feature is at least, or null if the browser lacks the feature. */
function measure(name: string, { unit }: RangeFeature, matches: QueryTester['matches']): number | null {
  const step = unit === 'dppx' ? 0.01 : 1;
  const reaches = (steps: number): unknown =>
    matches(`(min-${name}: ${rounded(steps * step)}${unit === 'integer' ? '' : unit})`);
  if (!reaches(0)) return null;
  let [low, high] = [0, 1];
  while (high < 2 ** 24 && reaches(high)) [low, high] = [high, 2 * high];
  while (high - low > 1) {
    const middle = (low + high) / 2;
    if (reaches(middle)) low = middle;
    else high = middle;
  }
  return rounded(low * step);
}

/** The value of every feature. `matches` has to take in the same emulation. */
export function environmentOf(
  { from }: Facts,
  matches: QueryTester['matches'],
  emulation: Emulation,
): Environment {
  const valueFor = (name: EmulableName): Value | null => {
    if (from.kind === 'files') return null;
    if (name === 'width' || name === 'height') return from.viewport[name];
    const feature: Feature = FEATURES[name];
    const known = emulation[name] ?? (isPolyfilledName(name) ? from.features[name] : null);
    if (known !== null) return known;
    if (feature.type === 'range') return measure(name, feature, matches);
    const holds = (value: Value): unknown =>
      matches(feature.type === 'media-type' ? `${value}` : `(${name}: ${value})`);
    return feature.values.findLast(holds) ?? (isPolyfilledName(name) ? feature.ordinary : null);
  };
  return Object.fromEntries(EMULABLE_NAMES.map((name) => [name, valueFor(name)])) as Environment;
}
