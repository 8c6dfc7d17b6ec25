import * as T from 'css-tree/tokenizer';
import { closerOf } from './tokens.ts';

export interface WrittenDeclaration {
  /** In lower case. */
  property: string;
  /** With its `!important`. */
  value: string;
  start: number;
  end: number;
}

/** The declarations of the rule that starts at an offset, without those of the rules nested in it. */
export function declarationsIn(sheet: string, from: number, to = sheet.length): WrittenDeclaration[] {
  const text = sheet.slice(from, to);
  const found: WrittenDeclaration[] = [];
  const closers: number[] = [];
  let [start, end] = [-1, 0];
  T.tokenize(text, (type, tokenStart, tokenEnd) => {
    if (type === T.WhiteSpace || type === T.Comment) return;
    const isInBlock = closers.length === 1 && closers[0] === T.RightCurlyBracket;
    if (isInBlock && (type === T.Semicolon || type === T.RightCurlyBracket)) {
      const [, property, value] = (start >= 0 && /^([\w-]+)\s*:\s*(.*)$/s.exec(text.slice(start, end))) || [];
      if (property && value)
        found.push({
          property: property.toLowerCase(),
          value: value.replace(/\s+/g, ' '),
          start: from + start,
          end: from + end,
        });
      start = -1;
    } else if (isInBlock && start < 0) start = tokenStart;
    end = tokenEnd;
    if (type !== closers.at(-1)) {
      if (closerOf(type)) closers.push(closerOf(type));
    } else if (closers.pop() === T.RightCurlyBracket && closers.length === 1) start = -1;
  });
  return found;
}
