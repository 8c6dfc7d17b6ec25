/** A two-valued condition, in syntax that every browser evaluates for itself. */
export type Condition = Plain | Split;

/** A constant, or a <media-condition>. */
export type Plain = boolean | Expression;

export interface Expression {
  operator: 'term' | 'not' | 'and' | 'or';
  text: string;
  depth: number;
  /** For `not`: what it negates. */
  inner?: Expression;
}

/** A media type can't stand inside parentheses, so a condition that depends on one is kept once for each. */
export interface Split {
  screen: Plain;
  print: Plain;
}

/** Evaluates a plain query now. The caller must compile again when the answer changes. */
export type Pin = (query: string) => boolean;

// Expansion can double at each level of definitions. Past these sizes a condition is pinned to a constant.
const MAX_LENGTH = 3000;
const MAX_DEPTH = 32;

export const term = (text: string): Expression => ({ operator: 'term', text, depth: 0 });

const isSplit = (condition: Condition): condition is Split =>
  typeof condition === 'object' && 'screen' in condition;

export const forType = (condition: Condition, type: keyof Split): Plain =>
  isSplit(condition) ? condition[type] : condition;

const inParens = ({ operator, text }: Expression): string => (operator === 'term' ? text : `(${text})`);

export function not(condition: Condition): Condition {
  return isSplit(condition)
    ? { screen: negate(condition.screen), print: negate(condition.print) }
    : negate(condition);
}

function negate(plain: Plain): Plain {
  if (typeof plain === 'boolean') return !plain;
  return (
    plain.inner ?? { operator: 'not', text: `not ${inParens(plain)}`, depth: plain.depth + 1, inner: plain }
  );
}

export function join(operator: 'and' | 'or', operands: Condition[], pin: Pin): Condition {
  if (!operands.some(isSplit)) return joinPlain(operator, operands as Plain[], pin);
  const half = (type: keyof Split): Plain =>
    joinPlain(
      operator,
      operands.map((operand) => forType(operand, type)),
      pin,
    );
  const screen = half('screen');
  const print = half('print');
  return toQuery(screen) === toQuery(print) ? screen : { screen, print };
}

function joinPlain(operator: 'and' | 'or', operands: Plain[], pin: Pin): Plain {
  const decisive = operator === 'or';
  if (operands.includes(decisive)) return decisive;
  const distinct = new Map<string, Expression>();
  let length = 0;
  let depth = 0;
  for (const operand of operands) {
    if (typeof operand === 'boolean' || distinct.has(operand.text)) continue;
    distinct.set(operand.text, operand);
    length += operand.text.length + 7;
    depth = Math.max(depth, operand.operator === operator ? operand.depth : operand.depth + 1);
  }
  const parts = [...distinct.values()];
  if (parts.length < 2) return parts[0] ?? !decisive;
  if (length > MAX_LENGTH || depth > MAX_DEPTH) {
    return parts.some((part) => pin(part.text) === decisive) === decisive;
  }
  const text = parts
    .map((part) => (part.operator === operator ? part.text : inParens(part)))
    .join(` ${operator} `);
  return { operator, text, depth };
}

/** The condition as a media query list. */
export function toQuery(condition: Condition): string {
  if (typeof condition === 'boolean') return condition ? 'all' : 'not all';
  if (!isSplit(condition)) return condition.text;
  const queries = (['screen', 'print'] as const).flatMap((type) => {
    const plain = condition[type];
    if (typeof plain === 'boolean') return plain ? type : [];
    return `${type} and ${plain.operator === 'and' ? plain.text : inParens(plain)}`;
  });
  return queries.join(', ');
}

/** The condition for a place that takes no media type, such as `sizes`. */
export function toMediaCondition(condition: Condition): string {
  const plain = forType(condition, 'screen');
  if (typeof plain === 'boolean') return plain ? '(min-width: 0px)' : '(not (min-width: 0px))';
  return inParens(plain);
}
