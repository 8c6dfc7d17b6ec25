// A test of lengths, as it would read with other sizes. The browser still does the arithmetic, so every unit and
// function that it knows works, and so does its own tolerance at a boundary.
import * as T from 'css-tree/tokenizer';
import { readTokens, textOf } from '../query/tokens.ts';
import type { Emulation } from '../report/handle.ts';
import type { Bound, Test } from './terms.ts';

/** With no container, a container unit is a viewport unit. */
const VIEWPORT_LENGTH = /(?<![\w.-])([+-]?[\d.]+(?:e[+-]?\d+)?)(?:[sld]?v|cq)(w|h|i|b|min|max)\b/gi;

/**
 * Terms that all hold in this browser exactly when the test would under the emulation. Null if that has no bearing on
 * it. Those that are not `live` no longer depend on the real viewport.
 */
export function lengthTerms(
  { name, feature, bounds }: Extract<Test, { bounds: Bound[] }>,
  emulation: Emulation,
  screen: { width: number; height: number },
): { text: string; live: boolean }[] | null {
  const { 'device-width': deviceWidth = screen.width, 'device-height': deviceHeight = screen.height } =
    emulation;
  const sides: Record<string, string> = {
    width: '100vw',
    height: '100vh',
    'device-width': `${deviceWidth}px`,
    'device-height': `${deviceHeight}px`,
  };
  const [across = '', down = ''] = (feature.of ?? [name]).map((side) => sides[side]);
  let isChanged = (feature.of ?? [name]).some((side) => side in emulation);
  const terms = bounds.map(({ operator, text }) => {
    const [numerator, denominator] = ratioOf(text);
    const length = Number(text) === 0 ? '0px' : text;
    const real = feature.of ? `${down} * ${numerator} - ${across} * ${denominator}` : `${length} - ${across}`;
    const difference = resize(real, emulation);
    isChanged ||= difference !== real;
    // The real width is 100vw, so this compares the difference with zero and nothing else.
    return {
      text: `(width ${operator} calc(100vw + ${difference}))`,
      live: difference.search(VIEWPORT_LENGTH) >= 0,
    };
  });
  return isChanged ? terms : null;
}

function ratioOf(text: string): [string, string] {
  const { source, tokens } = readTokens(text);
  const slash = tokens.findIndex(({ type, start }) => type === T.Delim && source[start] === '/');
  if (slash < 0) return [text, '1'];
  return [textOf(source, tokens.slice(0, slash)), textOf(source, tokens.slice(slash + 1))];
}

/** Puts the emulated viewport in the place of each viewport unit. */
function resize(lengths: string, emulation: Emulation): string {
  let width = emulation.width === undefined ? '100vw' : `${emulation.width}px`;
  let height = emulation.height === undefined ? '100vh' : `${emulation.height}px`;
  const [shorter, longer] = [`min(${width}, ${height})`, `max(${width}, ${height})`];
  if (emulation.orientation)
    [width, height] = emulation.orientation === 'portrait' ? [shorter, longer] : [longer, shorter];
  return lengths.replace(VIEWPORT_LENGTH, (whole, number: string, unit: string) => {
    const axis = unit.toLowerCase();
    const full = axis === 'min' ? shorter : axis === 'max' ? longer : 'wi'.includes(axis) ? width : height;
    if (!full.includes('px') && (!emulation.orientation || axis.length > 1)) return whole;
    return number === '100' ? full : `calc(${full} * ${number} / 100)`;
  });
}
