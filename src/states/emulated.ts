// Emulates what a browser answers for itself, as a step from one plain query to another.

import { getOrInsert } from '../collections/maps.ts';
import { impliedValue } from '../features/requests.ts';
import type { RangeFeature } from '../features/row.ts';
import { featureOf } from '../features/table.ts';
import type { MediaFeature, MediaType, QueryNode } from '../query/ast.ts';
import { parseQueryList } from '../query/parse.ts';
import type { Emulation } from '../report/handle.ts';
import type { Evaluation } from '../resolve/compile.ts';
import { compare, compile, UNKNOWN } from '../resolve/compile.ts';
import type { Condition } from '../resolve/condition.ts';
import { lengthTerms } from './emulated-lengths.ts';
import type { Bound } from './terms.ts';
import { featureNameOf, quantityOf, rounded, testOf } from './terms.ts';

/** The browser without any emulation. */
export interface RealBrowser extends Omit<Evaluation, 'feature'> {
  matches(query: string): boolean;
  screen: { width: number; height: number };
}

/** A page can ask for a new query at every frame. */
const MAX_REMEMBERED = 20_000;

const constant = (value: boolean): QueryNode => ({ kind: 'constant', text: '', value });

/**
 * Gives a function that turns a plain query into the condition under which it would match with the features of
 * `emulation`, or into null if it tests none of them.
 */
export function emulatorOf(emulation: Emulation, browser: RealBrowser): (query: string) => Condition | null {
  const context = { environment: { ...browser, feature: () => null }, meaningOf: () => UNKNOWN };
  const remembered = new Map<string, Condition | null>();

  const meets = (value: number, { unit }: RangeFeature, { operator, text }: Bound): boolean => {
    const quantity = quantityOf(text);
    if (quantity) return compare(rounded(value), { operator, value: quantity.value });
    // For calc(), the browser works out the sign of a difference: times a million, it is beyond any real value.
    const [feature, own, scale] =
      unit === 'dppx' ? ['resolution', `${value}dppx`, ''] : ['width', value, 'px'];
    const isAbove = (a: unknown, b: unknown): boolean =>
      browser.matches(`(${feature} < calc((${a} - ${b}) * 1000000${scale}))`);
    return compare(Number(isAbove(own, text)) - Number(isAbove(text, own)), { operator, value: 0 });
  };

  const replaceTerm = (term: MediaFeature | MediaType): QueryNode | null => {
    const name = term.kind === 'type' ? 'media' : featureNameOf(term);
    const value = emulation[name] ?? impliedValue(name, emulation);
    const test = testOf(term);
    // A value that only the browser knows is not the emulated one.
    if (!test)
      return featureOf(name)?.type === 'discrete' && value !== undefined && browser.knows(term.text)
        ? constant(false)
        : null;
    if ('values' in test) {
      const { values, feature } = test;
      if (value === undefined || (term.kind === 'type' && values.length !== 1)) return null;
      const devices = [value, emulation[feature.primary ?? '']].filter((each) => each && each !== 'none');
      return constant((devices.length ? devices : [value]).some((each) => values.includes(each as string)));
    }
    if (name === 'orientation' && value)
      return constant((test.bounds[0]?.operator === '<=') === (value === 'portrait'));
    // Each engine has its own name for the device pixel ratio, and sheets rely on the others not knowing it.
    const isStandard = term.kind === 'feature' && term.name.endsWith(name);
    if (test.feature.unit === 'dppx' || test.feature.unit === 'integer') {
      if (value === undefined || !(isStandard || browser.knows(term.text))) return null;
      return constant(test.bounds.every((bound) => meets(value as number, test.feature, bound)));
    }
    const terms = lengthTerms(test, emulation, browser.screen);
    if (!terms || !browser.knows(term.text)) return null;
    const operands = terms.map(({ text, live }) =>
      live ? parseQueryList(text).root : constant(browser.matches(text)),
    );
    return { kind: 'and', text: term.text, operands };
  };

  const convert = (query: string): Condition | null => {
    let replaced = false;
    const visit = (node: QueryNode): QueryNode => {
      if (node.kind === 'not') return { ...node, operand: visit(node.operand) };
      if ('operands' in node) return { ...node, operands: node.operands.map(visit) };
      const other = (node.kind === 'feature' || node.kind === 'type') && replaceTerm(node);
      replaced ||= !!other;
      return other || node;
    };
    const root = visit(parseQueryList(query).root);
    return replaced ? compile(root, true, context) : null;
  };

  return (query) => {
    if (remembered.size === MAX_REMEMBERED) remembered.clear();
    return getOrInsert(remembered, query, convert);
  };
}
