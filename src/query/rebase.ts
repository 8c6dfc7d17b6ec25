import * as T from 'css-tree/tokenizer';
import { closerOf, contentOf } from './tokens.ts';

/** Where a bare string is a URL. */
const TAKES_URL = /^(?:url|src|(?:-webkit-)?image-set)\($/i;

/** Makes a sheet's relative URLs absolute, so that its text means the same from another address. */
export function rebaseUrls(text: string, base: string): string {
  /** The URL as a string token, or null if it means the same everywhere. */
  const absolute = (token: string): string | null => {
    const href = contentOf(token);
    if (!href || href.startsWith('#') || URL.canParse(href) || !URL.canParse(href, base)) return null;
    // A parsed URL holds no control characters, so JSON's escapes are those of CSS.
    return JSON.stringify(new URL(href, base).href);
  };
  const groups: boolean[] = [];
  let previous = '';
  let inNamespace = false;
  let result = '';
  T.tokenize(text, (type, start, end) => {
    const token = text.slice(start, end);
    if (type === T.AtKeyword || type === T.Semicolon) inNamespace = /^@namespace$/i.test(token);
    const isUrl = type === T.Url || (type === T.String && (groups.at(-1) || /^@import$/i.test(previous)));
    const moved = isUrl && !inNamespace && absolute(token);
    result += !moved ? token : type === T.Url ? `url(${moved})` : moved;

    if (closerOf(type) === T.RightParenthesis) groups.push(TAKES_URL.test(token));
    else if (type === T.RightParenthesis) groups.pop();
    if (type !== T.WhiteSpace && type !== T.Comment) previous = token;
  });
  return result;
}
