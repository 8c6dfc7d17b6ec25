import { featureOf } from '../features/table.ts';
import { parseQueryList } from '../query/parse.ts';
import { holdsIn } from './sets.ts';
import type { Measurements } from './space.ts';
import { StateSpace } from './space.ts';
import { quantityOf, rounded } from './terms.ts';

/** The font size that browsers come with. */
const FONT_SIZE = 16;

/** The value of a feature as a dimension, for a visitor with a desktop browser, a mouse and no preferences. */
function ordinaryValue(dimension: string): number {
  const feature = featureOf(dimension);
  return !feature
    ? 0
    : feature.type === 'range'
      ? feature.ordinary
      : feature.values.indexOf(feature.ordinary);
}

/** Answers as that visitor's browser would, so that a result is the same on every machine. */
export const ORDINARY: Measurements = {
  pixels(length) {
    const { value = 0, unit } = quantityOf(length) ?? {};
    return unit === 'em' ? rounded(value * FONT_SIZE) : unit === 'px' || unit === '' ? value : null;
  },
  matches(query) {
    const space = new StateSpace({ pixels: ORDINARY.pixels, matches: () => false });
    return holdsIn(space.matching(parseQueryList(query).root) ?? false, ordinaryValue);
  },
};
