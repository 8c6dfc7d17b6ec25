import { CHARSET_RULE, declaredEncoding, encodingOfMark } from '../../download/decode.ts';
import { Lines } from '../../query/lines.ts';

const PAGE_DECLARATION = /<meta\s[^>]*?charset\s*=\s*["']?([\w:.-]+)|^<\?xml\s[^>]*?encoding=["']([\w:.-]+)/i;

/** The encoding that a page or a sheet names for itself, by a byte-order mark or a declaration. */
export const encodingOf = (bytes: Buffer, isPage: boolean): string | null =>
  encodingOfMark(bytes) ?? declaredEncoding(bytes, isPage ? PAGE_DECLARATION : CHARSET_RULE) ?? null;

/** Where a byte that is not UTF-8 changes the result: in a prelude, an attribute or a name that a script gives. */
const AT_STAKE =
  /@(?:custom-media|media|import|use|forward)\b(?:[^;{}]{0,999}(?=[;{])|[^;{}\n]*)|\bmedia\s*=\s*(?:"[^"]*"|'[^']*')|(?:(?<!var)\(|customMedia\.\w+\(\s*["'`])--[^\s"'`):]*/gi;

const COMMENTS = /\/\*.*?\*\/|<!--.*?-->|(?<![:\w"'(])\/\/[^\r\n]*/gs;

/**
 * Throws if `text`, decoded from bytes that are not UTF-8, has lost a character of a name or a query. Which legacy
 * encoding was meant can't be known, and anywhere else it doesn't matter.
 */
export function refuseGarbled(text: string, isPage: boolean): void {
  const code = text.replace(COMMENTS, (comment) => ' '.repeat(comment.length));
  for (const { 0: part, index } of code.matchAll(AT_STAKE)) {
    if (!part.includes('\ufffd')) continue;
    const { line } = new Lines(text).positionOf(index + part.indexOf('\ufffd'));
    throw new Error(
      `line ${line} has a name or query that is not UTF-8, and no encoding is declared. Save it as UTF-8, or name its encoding with ${isPage ? '<meta charset>' : '@charset'}`,
    );
  }
}
