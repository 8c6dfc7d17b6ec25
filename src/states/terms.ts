// What a term such as `(min-width: 30em)` asks of a feature. Nothing else reads prefixes, aliases, units or ratios.

import type { DiscreteFeature, RangeFeature } from '../features/row.ts';
import type { FeatureName } from '../features/table.ts';
import { FEATURE_NAMES, FEATURES, featureOf } from '../features/table.ts';
import type { Comparison, MediaFeature, MediaType, QueryList } from '../query/ast.ts';
import { lowerCase, withoutSpaces } from '../query/tokens.ts';
import { testDiscrete } from '../resolve/compile.ts';

/** `feature operator text`, with the value as it was written. */
export type Bound = Pick<Comparison, 'operator' | 'text'>;

/** A discrete feature must have one of the `values`. A range feature must meet all the `bounds`. */
export type Test =
  | { name: FeatureName; feature: DiscreteFeature; values: DiscreteFeature['values'] }
  | { name: FeatureName; feature: RangeFeature; bounds: Bound[] };

const NUMBER = String.raw`\+?(?:\d*\.)?\d+(?:e[+-]?\d+)?`;
const LENGTH_UNIT = 'px|r?(?:em|ex|ch|cap|ic|lh)|(?:[sld]?v|cq)(?:[whib]|min|max)|cm|mm|q|in|pt|pc';

const valueLike = (pattern: string): RegExp =>
  new RegExp(String.raw`^(?:${pattern}|(?:calc|min|max|clamp|round|env)\(.*\))$`, 'is');

const VALID_VALUES = {
  px: valueLike(String.raw`-?0*\.?0+|-?${NUMBER}(?:${LENGTH_UNIT})`),
  dppx: valueLike(`${NUMBER}(?:dpi|dpcm|dppx|x)|infinite`),
  integer: valueLike(String.raw`[+-]?\d+`),
  ratio: valueLike(String.raw`${NUMBER}(?:\s*/\s*${NUMBER})?`),
};

const ALIASES = new Map(
  FEATURE_NAMES.flatMap((name) => (featureOf(name)?.aliases ?? []).map((alias) => [alias, name])),
);

/** The feature that a term names, without `min-` or `max-`, and by its standard name. */
export function featureNameOf({ name }: MediaFeature): string {
  const base = name.replace(/^(-webkit-)?m(?:in|ax)-/, '$1');
  return ALIASES.get(base) ?? base;
}

/** Null if no specification gives the term a meaning, with this name and these values. */
export function testOf(term: MediaType): Extract<Test, { values: unknown }>;
export function testOf(term: MediaFeature | MediaType): Test | null;
export function testOf(term: MediaFeature | MediaType): Test | null {
  if (term.kind === 'type') {
    const feature = FEATURES.media;
    return {
      name: 'media',
      feature,
      values: feature.values.filter((type) => term.name === type || term.name === 'all'),
    };
  }
  const name = featureNameOf(term) as FeatureName;
  const feature = featureOf(name);
  const prefix = /^(?:-webkit-)?(min|max)-/.exec(term.name)?.[1];
  if (!feature || feature.type === 'media-type' || (prefix && term.context !== 'normal')) return null;

  if (feature.type !== 'range') {
    if (prefix || testDiscrete(feature, feature.ordinary, term) === null) return null;
    const values = feature.values.filter((value) => testDiscrete(feature, value, term));
    if (name !== 'orientation' || values.length > 1) return { name, feature, values };
    const bounds: Bound[] = [{ operator: values[0] === 'portrait' ? '<=' : '>', text: '1' }];
    return { name: 'aspect-ratio', feature: FEATURES['aspect-ratio'], bounds };
  }
  const unit = feature.unit === 'dppx' ? 'dppx' : '';
  if (term.context === 'boolean') return { name, feature, bounds: [{ operator: '>', text: `0${unit}` }] };
  const bounds = term.comparisons.map(
    ({ operator, text }): Bound => ({
      operator: prefix ? (prefix === 'min' ? '>=' : '<=') : operator,
      // A device pixel ratio is a resolution without its unit.
      text: term.name.endsWith(name) ? text : text + unit,
    }),
  );
  return bounds.every(({ text }) => VALID_VALUES[feature.unit].test(text)) ? { name, feature, bounds } : null;
}

/** Each unit in terms of one that it always has the same ratio to. A user's font size keeps em apart from px. */
const UNITS = new Map<string, [unit: string, factor: number]>([
  ['rem', ['em', 1]],
  ['in', ['px', 96]],
  ['cm', ['px', 96 / 2.54]],
  ['mm', ['px', 9.6 / 2.54]],
  ['pt', ['px', 4 / 3]],
  ['pc', ['px', 16]],
  ['x', ['dppx', 1]],
  ['dpi', ['dppx', 1 / 96]],
  ['dpcm', ['dppx', 2.54 / 96]],
]);

export const rounded = (value: number): number => Number(value.toFixed(4));

/** A number, a ratio or a dimension. Null for anything else, such as `calc()`. */
export function quantityOf(text: string): { value: number; unit: string } | null {
  const literal = lowerCase(withoutSpaces(text));
  if (literal === 'infinite') return { value: Number.MAX_VALUE, unit: 'dppx' };
  const [, number, divisor = '1', given] =
    /^([+-]?[\d.]+(?:e[+-]?\d+)?)(?:\/([\d.]+))?([a-z]*)$/.exec(literal) ?? [];
  if (given === undefined) return null;
  const [unit, factor] = UNITS.get(given) ?? [given, 1];
  const value = rounded((Number(number) / Number(divisor)) * factor);
  return Number.isFinite(value) ? { value, unit } : null;
}

/** postcss-custom-media spells true and false as tests of `color`, which a minifier may turn into a range. */
export function compiledConstant(term: string): boolean | undefined {
  const [, test] = /^\((max-color:|color(?:<=|:|=))2147477350\)$/.exec(withoutSpaces(term)) ?? [];
  return test === undefined ? undefined : /^max|</.test(test);
}

export const hasCompiledConstant = ({ terms }: QueryList): boolean =>
  terms.some(({ text }) => compiledConstant(text) !== undefined);
