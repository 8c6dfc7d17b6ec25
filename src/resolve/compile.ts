import { isPolyfilledName, POLYFILLED, type PolyfilledName } from '../features/polyfilled.ts';
import type { DiscreteFeature } from '../features/row.ts';
import {
  type Comparison,
  isCustomName,
  type MediaFeature,
  type QueryList,
  type QueryNode,
  type Term,
} from '../query/ast.ts';
import { lowerCase } from '../query/tokens.ts';
import { type Condition, join, not, type Pin, term } from './condition.ts';

/** What a custom name means. While neither condition holds, the name is unknown. */
export interface Meaning {
  isTrue: Condition;
  isFalse: Condition;
  /** Set where the name holds a number or a string. */
  value?: number | string;
}

export const UNKNOWN: Meaning = { isTrue: false, isFalse: false };

export const isDefined = ({ isTrue, isFalse }: Meaning): boolean => isTrue !== false || isFalse !== false;

/** What the compiler asks of the browser. */
export interface Evaluation {
  /** Whether the browser can evaluate this term. */
  knows(term: string): boolean;
  /** The feature's value, or null where the browser answers for itself. */
  feature(name: PolyfilledName): string | null;
  pin: Pin;
}

export interface Context {
  environment: Evaluation;
  meaningOf(feature: Pick<MediaFeature, 'name' | 'scriptOnly'>): Meaning;
}

/** The condition under which `query` is `wanted`. An unknown query is neither true nor false. */
export function compile(query: QueryNode, wanted: boolean, context: Context): Condition {
  switch (query.kind) {
    case 'not':
      return compile(query.operand, !wanted, context);
    case 'and':
    case 'or':
      return join(
        (query.kind === 'and') === wanted ? 'and' : 'or',
        query.operands.map((operand) => compile(operand, wanted, context)),
        context.environment.pin,
      );
    case 'constant':
      return query.value === wanted;
    case 'invalid':
      return !wanted;
    case 'type':
      if (query.name !== 'screen' && query.name !== 'print') return (query.name === 'all') === wanted;
      return { screen: (query.name === 'screen') === wanted, print: (query.name === 'print') === wanted };
    case 'enclosed':
      // A browser with its own @custom-media must not get to read a custom name.
      return !query.text.includes('--') && native(query.text, wanted, context);
    case 'feature':
      return compileFeature(query, wanted, context);
  }
}

function compileFeature(feature: MediaFeature, wanted: boolean, context: Context): Condition {
  const { name } = feature;
  if (isCustomName(name)) {
    const meaning = context.meaningOf(feature);
    if (feature.context === 'boolean') return wanted ? meaning.isTrue : meaning.isFalse;
    return testValue(meaning.value, feature) === wanted;
  }
  if (isPolyfilledName(name)) {
    const value = context.environment.feature(name);
    if (value !== null) return testDiscrete(POLYFILLED[name], value, feature) === wanted;
  }
  return native(nativeText(feature), wanted, context);
}

/** The term as a browser should get it: the early draft's `script` is today's `scripting`. */
export function nativeText(feature: MediaFeature): string {
  if (feature.name !== 'script' || feature.context === 'range') return feature.text;
  return `(scripting${feature.comparisons.map(({ text }) => `: ${text}`).join('')})`;
}

function native(text: string, wanted: boolean, { environment }: Context): Condition {
  return environment.knows(text) && (wanted ? term(text) : not(term(text)));
}

/** Tests a number or string in a normal or range context. Null is unknown. */
export function testValue(actual: number | string | undefined, feature: MediaFeature): boolean | null {
  if (feature.comparisons.some(({ value }) => typeof value !== typeof actual)) return null;
  if (typeof actual === 'string' && feature.context === 'range') return null;
  return feature.comparisons.every((comparison) => compare(actual as number, comparison));
}

export function compare(
  actual: number,
  { operator, value }: Pick<Comparison, 'operator' | 'value'>,
): boolean {
  if (actual === value) return operator.endsWith('=');
  return operator.startsWith(actual < (value as number) ? '<' : '>');
}

/** Tests a discrete feature. Null is unknown. */
export function testDiscrete(
  row: DiscreteFeature,
  actual: string | number,
  term: MediaFeature,
): boolean | null {
  const [comparison] = term.comparisons;
  if (!comparison) return actual !== row.falsy;
  const { value, quoted } = comparison;
  const index = row.values.indexOf(typeof value === 'string' ? lowerCase(value) : (value as number));
  if (term.context === 'range' || quoted || index < 0) return null;
  return row.cumulative ? index <= row.values.indexOf(actual) : row.values[index] === actual;
}

/** Whether the term is one that browsers leave to the evaluator. */
export function isOurs(term: Term): term is MediaFeature {
  return (
    term.kind === 'feature' &&
    (isCustomName(term.name) || isPolyfilledName(term.name) || term.name === 'script')
  );
}

/** The custom names and features whose change can alter the list. Empty for a list that is left alone. */
export function inputsOf(list: QueryList): string[] {
  return list.terms.filter(isOurs).map((feature) => feature.name);
}

/** A quick test that spares most queries a parse. It may say yes to a plain query, and never no to ours. */
export const MAY_BE_OURS = new RegExp(`--|_|\\\\|script\\b|${Object.keys(POLYFILLED).join('|')}`, 'i');

/** Whether the list reads something that only the evaluator supplies. One that reads only undefined names doesn't. */
export function needsEvaluator(list: QueryList, context: Context): boolean {
  return list.terms.some((each) => {
    if (!isOurs(each)) return false;
    return isCustomName(each.name)
      ? isDefined(context.meaningOf(each))
      : !context.environment.knows(`(${each.name})`);
  });
}
