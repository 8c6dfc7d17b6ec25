import * as T from 'css-tree/tokenizer';
import { ident } from 'css-tree/utils';

/** A component value (CSS Syntax § 5): one token, or a bracketed group with its contents. */
export interface Token {
  type: number;
  start: number;
  end: number;
  /** Whitespace comes before it. That tells `<=` from `< =`. */
  spaced: boolean;
  children: Token[] | null;
  /** It is, or holds, a bad string, a bad URL or a stray closing bracket. */
  broken: boolean;
  /** How many groups deep it goes. */
  depth: number;
}

export interface Tokens {
  /** The text, with any group that was still open at the end closed. */
  source: string;
  tokens: Token[];
}

/** The token type that ends the group that `type` opens, or 0 if it opens none. */
export function closerOf(type: number): number {
  if (type === T.LeftParenthesis || type === T.Function) return T.RightParenthesis;
  if (type === T.LeftCurlyBracket) return T.RightCurlyBracket;
  return type === T.LeftSquareBracket ? T.RightSquareBracket : 0;
}

const isCloser = (type: number): boolean =>
  type === T.RightParenthesis || type === T.RightCurlyBracket || type === T.RightSquareBracket;

/** Groups the tokens of `text`, without comments and whitespace. No recursion, so any depth is safe. */
export function readTokens(text: string): Tokens {
  const tokens: Token[] = [];
  const open: Token[] = [];
  let spaced = false;
  let lastEnd = 0;

  const close = (end: number): void => {
    const group = open.pop() as Token;
    group.end = end;
    const parent = open.at(-1);
    if (!parent) return;
    parent.broken ||= group.broken;
    parent.depth = Math.max(parent.depth, group.depth + 1);
  };

  T.tokenize(text, (type, start, end) => {
    if (type === T.WhiteSpace) spaced = true;
    if (type === T.WhiteSpace || type === T.Comment) return;
    lastEnd = end;
    const parent = open.at(-1);
    if (parent && type === closerOf(parent.type)) close(end);
    else {
      const opens = closerOf(type) !== 0;
      const broken = type === T.BadString || type === T.BadUrl || isCloser(type);
      const token = { type, start, end, spaced, children: opens ? [] : null, broken, depth: opens ? 1 : 0 };
      (parent?.children ?? tokens).push(token);
      if (parent && broken) parent.broken = true;
      if (opens) open.push(token);
    }
    spaced = false;
  });

  let source = open.length ? text.slice(0, lastEnd) : text;
  while (open.length) {
    const { type } = open.at(-1) as Token;
    source += type === T.LeftCurlyBracket ? '}' : type === T.LeftSquareBracket ? ']' : ')';
    close(source.length);
  }
  return { source, tokens };
}

/** The text from the first of `tokens` to the last. */
export function textOf(source: string, tokens: readonly Token[]): string {
  return source.slice(tokens[0]?.start ?? 0, tokens.at(-1)?.end ?? 0);
}

export const decodeName = (text: string): string => (text.includes('\\') ? ident.decode(text) : text);

/** The content of a string or URL token. Their escapes are an identifier's, and one decoder makes a smaller script. */
export function contentOf(token: string): string {
  const [quote] = token;
  if (quote !== '"' && quote !== "'") return decodeName(token.slice(4).replace(/\)$/, '').trim());
  return decodeName(token.slice(1, token.endsWith(quote) ? -1 : undefined));
}

/** The identifier with its escapes decoded, or null for any other token. */
export function nameOf(source: string, token: Token | undefined): string | null {
  return token?.type === T.Ident ? decodeName(source.slice(token.start, token.end)) : null;
}

/** CSS keywords ignore the case of ASCII letters only: `toLowerCase` alone would turn the kelvin sign into k. */
export function lowerCase(text: string): string {
  return /[A-Z]/.test(text) ? text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : text;
}

/** Splits at the commas that are outside any group. */
export function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.type === T.Comma) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

export const withoutSpaces = (text: string): string => text.replace(/\s+/g, '');
