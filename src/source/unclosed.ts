// A bracket or a comment that is never closed takes in the rest of a sheet, for a browser and a compiler alike.

import * as T from 'css-tree/tokenizer';
import type { ScannedRule } from '../query/scan.ts';
import { closerOf } from '../query/tokens.ts';
import { startOfUnclosedComment } from './dialects.ts';

export interface Unclosed {
  what: 'bracket' | 'comment';
  start: number;
}

const RULE_OF_OURS = /@(?:custom-media|media|import)\b/i;

function startOfUnclosedBracket(css: string): number {
  const closers: number[] = [];
  let start = -1;
  T.tokenize(css, (type, from) => {
    if (type === closers.at(-1)) closers.pop();
    else if (closerOf(type) && (closers.length || type !== T.LeftCurlyBracket)) {
      if (!closers.length) start = from;
      closers.push(closerOf(type));
    }
  });
  return closers.length ? start : -1;
}

/** Only one that hides a query, a definition or an import. `css` is `text` as `toCss` gives it, and has `rules`. */
export function findUnclosed(
  text: string,
  language: string,
  css: string,
  rules: ScannedRule[],
): Unclosed | null {
  const hides = (within: string, start: number): boolean =>
    start >= 0 && RULE_OF_OURS.test(within.slice(start));
  // Most sheets have nothing of the kind after the start of their last rule, and are not tokenized again.
  const bracket = hides(css, (rules.at(-1)?.start ?? -1) + 1) ? startOfUnclosedBracket(css) : -1;
  if (hides(css, bracket)) return { what: 'bracket', start: bracket };
  const comment = startOfUnclosedComment(text, language);
  return hides(text, comment) ? { what: 'comment', start: comment } : null;
}
