import * as T from 'css-tree/tokenizer';
import { LIMITS } from '../report/limits.ts';
import { isCustomName, type QueryList, type QueryNode, type Term } from './ast.ts';
import { parseFeature, simpleFeature } from './feature.ts';
import { lowerCase, nameOf, readTokens, splitAtCommas, type Token, textOf } from './tokens.ts';

const RESERVED_TYPES = ['only', 'not', 'and', 'or', 'layer'];

/** <media-query-list>. Never throws: a malformed query becomes an `invalid` node and spares the others. */
export function parseQueryList(text: string): QueryList {
  // Most queries are simple features joined by `and`, and need no tokenizer.
  const simple = text.split(' and ').map(simpleFeature);
  if (simple.every((each) => !!each))
    return listOf(text, simple[1] ? { kind: 'and', text, operands: simple } : (simple[0] as QueryNode));
  const { source, tokens } = readTokens(text);
  if (!tokens.length) return listOf(text, { kind: 'constant', text: 'all', value: true });
  const operands = splitAtCommas(tokens).map((part): QueryNode => {
    const tooDeep = part.some((token) => token.depth > LIMITS.parentheses);
    return (
      (tooDeep ? null : mediaQuery(source, part)) ?? { kind: 'invalid', text: textOf(source, part), tooDeep }
    );
  });
  const [first, second] = operands;
  return listOf(text, first && !second ? first : { kind: 'or', text: textOf(source, tokens), operands });
}

/** What follows the name in a definition: <media-query-list> | true | false. */
export function parseDefinitionQuery(text: string): QueryList {
  const list = parseQueryList(text);
  const { root } = list;
  const word = root.kind === 'type' && !/\s/.test(root.text.replace(/\\\w+\s/g, '')) ? root.name : '';
  if (word !== 'true' && word !== 'false') return list;
  return listOf(text, { kind: 'constant', text: root.text, value: word === 'true' });
}

export function listOf(text: string, root: QueryNode): QueryList {
  const terms: Term[] = [];
  const names = new Set<string>();
  const visit = (node: QueryNode): void => {
    if (node.kind === 'not') visit(node.operand);
    else if ('operands' in node) node.operands.forEach(visit);
    else if (node.kind !== 'constant') terms.push(node);
    if (node.kind === 'feature' && isCustomName(node.name)) names.add(node.name);
  };
  visit(root);
  return { text, root, terms, names: [...names] };
}

function keyword(source: string, token: Token | undefined): string | null {
  const name = nameOf(source, token);
  return name === null ? null : lowerCase(name);
}

/** <media-condition> | [ not | only ]? <media-type> [ and <media-condition-without-or> ]? */
function mediaQuery(source: string, tokens: Token[]): QueryNode | null {
  const whole = condition(source, tokens, true);
  if (whole) return whole;

  const prefix = keyword(source, tokens[0]);
  const rest = prefix === 'not' || prefix === 'only' ? tokens.slice(1) : tokens;
  const name = keyword(source, rest[0]);
  if (name === null || RESERVED_TYPES.includes(name)) return null;

  let query: QueryNode = { kind: 'type', text: textOf(source, rest.slice(0, 1)), name };
  if (rest.length > 1) {
    const tail = keyword(source, rest[1]) === 'and' ? condition(source, rest.slice(2), false) : null;
    if (!tail) return null;
    const operands = tail.kind === 'and' && rest.length > 3 ? tail.operands : [tail];
    query = { kind: 'and', text: textOf(source, rest), operands: [query, ...operands] };
  }
  const text = textOf(source, tokens);
  return prefix === 'not' ? { kind: 'not', text, operand: query } : { ...query, text };
}

/** <media-not> | <media-in-parens> [ <media-and>* | <media-or>* ] */
function condition(source: string, tokens: Token[], allowOr: boolean): QueryNode | null {
  if (tokens.length === 1) return inParens(source, tokens[0]);
  const text = textOf(source, tokens);
  if (keyword(source, tokens[0]) === 'not') {
    const operand = tokens.length === 2 ? inParens(source, tokens[1]) : null;
    return operand && { kind: 'not', text, operand };
  }

  const kind = keyword(source, tokens[1]);
  if (tokens.length % 2 === 0 || !(kind === 'and' || (kind === 'or' && allowOr))) return null;
  // Check the outline first: parsing the operands of a condition that then fails would be work thrown away.
  if (!tokens.every((token, i) => (i % 2 ? keyword(source, token) === kind : isParenthesized(token))))
    return null;
  const operands = tokens.filter((_, i) => i % 2 === 0).map((token) => inParens(source, token) as QueryNode);
  return { kind, text, operands };
}

function isParenthesized(token: Token): boolean {
  return !token.broken && (token.type === T.LeftParenthesis || token.type === T.Function);
}

/** ( <media-condition> ) | <media-feature> | <general-enclosed> */
function inParens(source: string, token: Token | undefined): QueryNode | null {
  if (!token || !isParenthesized(token)) return null;
  const inner =
    token.type === T.LeftParenthesis &&
    (parseFeature(source, token) ?? condition(source, token.children ?? [], true));
  return inner || { kind: 'enclosed', text: source.slice(token.start, token.end) };
}
