import * as T from 'css-tree/tokenizer';
import { string, url } from 'css-tree/utils';
import { closerOf } from './tokens.ts';

/** Where a bare string is a URL. */
const TAKES_URL = /^(?:url|src|(?:-webkit-)?image-set)\($/i;

/** Makes a sheet's relative URLs absolute, so that its text means the same from another address. */
export function rebaseUrls(text: string, base: string): string {
  const absolute = (href: string): string =>
    href && !href.startsWith('#') && URL.canParse(href, base) ? new URL(href, base).href : href;
  const groups: boolean[] = [];
  let previous = '';
  let inNamespace = false;
  let result = '';
  T.tokenize(text, (type, start, end) => {
    const token = text.slice(start, end);
    if (type === T.AtKeyword || type === T.Semicolon) inNamespace = /^@namespace$/i.test(token);
    if (inNamespace) result += token;
    else if (type === T.Url) result += url.encode(absolute(url.decode(token)));
    else if (type === T.String && (groups.at(-1) || /^@import$/i.test(previous))) {
      result += string.encode(absolute(string.decode(token)));
    } else result += token;

    if (closerOf(type) === T.RightParenthesis) groups.push(TAKES_URL.test(token));
    else if (type === T.RightParenthesis) groups.pop();
    if (type !== T.WhiteSpace && type !== T.Comment) previous = token;
  });
  return result;
}
