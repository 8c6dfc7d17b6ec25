import type { Interval } from '../protocol.ts';
import type { MediaFeature, Operator, Query } from '../query/ast.ts';
import { parseQueryList } from '../query/parse.ts';
import { compare } from './compile.ts';

export interface Yardstick {
  /** A length in CSS pixels, as the browser reads it in a query. Null if that isn't fixed. */
  pixels(length: string): number | null;
  matches(query: string): boolean;
}

type Bound = { operator: Operator; value: number };

const PREFIXED: Record<string, Operator | undefined> = { 'min-width': '>=', 'max-width': '<=' };

/**
 * The screen widths at which a plain query matches, while all else stays as it is now.
 * Null if the query doesn't test the width.
 */
export function widthsOf(query: string, yardstick: Yardstick): Interval[] | null {
  if (!/width/i.test(query)) return null;
  const { root, terms } = parseQueryList(query);
  const tests = new Map<Query, Bound[]>();
  for (const term of terms) {
    const bounds = term.kind === 'feature' && boundsOf(term, yardstick);
    if (bounds) tests.set(term, bounds);
  }
  if (!tests.size) return null;

  const holds = (node: Query, width: number): boolean => {
    if (node.kind === 'not') return !holds(node.operand, width);
    if (node.kind === 'and') return node.operands.every((operand) => holds(operand, width));
    if (node.kind === 'or') return node.operands.some((operand) => holds(operand, width));
    return tests.get(node)?.every((bound) => compare(width, bound)) ?? yardstick.matches(node.text);
  };

  // The answer can change only at a bound, so each bound and one width after it tell all.
  const values = [...tests.values()].flat().map(({ value }) => value);
  const edges = [...new Set([0, ...values.filter((value) => value > 0)])].sort((a, b) => a - b);
  const intervals: Interval[] = [];
  let open: Interval | null = null;
  const step = (edge: number, inside: boolean, atEdge: boolean): void => {
    if (inside && !open) {
      open = { from: edge, to: null, includesFrom: atEdge, includesTo: false };
      intervals.push(open);
    } else if (!inside && open) {
      open.to = edge;
      open.includesTo = !atEdge;
      open = null;
    }
  };
  edges.forEach((edge, index) => {
    step(edge, holds(root, edge), true);
    step(edge, holds(root, (edge + (edges[index + 1] ?? edge + 2)) / 2), false);
  });
  return intervals;
}

function boundsOf({ name, comparisons }: MediaFeature, yardstick: Yardstick): Bound[] | null {
  if ((name !== 'width' && !Object.hasOwn(PREFIXED, name)) || !comparisons.length) return null;
  const bounds = comparisons.map(({ operator, text }) => ({
    operator: PREFIXED[name] ?? operator,
    value: yardstick.pixels(text),
  }));
  return bounds.every((bound): bound is Bound => bound.value !== null) ? bounds : null;
}
