// Finds the elements of a page or a component. An HTML parser can't: it takes the `>` in `{() => a}` for a tag's end.
import { getOrInsert } from '../collections/maps.ts';

/** Offsets in the file. */
export interface Span {
  start: number;
  end: number;
}

/** The span is that of the start tag. */
export interface Tag extends Span {
  name: string;
  attributes: Map<string, Span & { value: string }>;
  /** The text in a `<style>` or a `<script>`. */
  content: Span;
  /** It is in a `<template>` or a `<noscript>`, and so not in the document. */
  isInert: boolean;
}

/** Their content is text, whatever it looks like. */
const RAW_TEXT = /^(?:style|script|textarea|title)$/;

/** Astro's front matter, which is script. */
export const FRONT_MATTER = /^\s*---[^\S\n]*\n([\s\S]*?\n)?---/;

const STRING = String.raw`(?<![\w)\]])(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')|${'`'}(?:[^${'`'}\\]|\\[^])*${'`'}`;
const COMMENT = String.raw`/\*[^]*?\*/|(?<![:\w"'\\])//.*`;
const IN_PAGE = /<!--[\s\S]*?(?:-->|$)|<\/?[a-z][^\s/>]*/gi;
const IN_COMPONENT = new RegExp(`${IN_PAGE.source}|[{]`, 'gi');
/** In an expression, `a <b` is no tag. Astro's can hold elements, of which these matter. */
const IN_EXPRESSION = new RegExp(
  String.raw`<!--[^]*?-->|<(?:style|script|link|source|img)(?=[\s>])|[{}]|${STRING}|${COMMENT}`,
  'g',
);
const IN_ATTRIBUTE = new RegExp(`[{}]|${STRING}|${COMMENT}`, 'g');
const ATTRIBUTE = /[\s/]*(?:(>)|([^\s/>{][^\s/>={]*)(\s*=\s*)?|(?=\{))/y;

const ENTITIES: Partial<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

const decode = (value: string): string =>
  value.replace(/&(?:(\w+)|#(\d{1,5}|x[\da-f]{1,4}));/gi, (whole, name, code) =>
    code ? String.fromCharCode(Number(`0${code}`)) : (ENTITIES[name] ?? whole),
  );

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

export function tagsIn(text: string, isComponent: boolean): Tag[] {
  const tags: Tag[] = [];
  let at = isComponent ? (FRONT_MATTER.exec(text)?.[0].length ?? 0) : 0;
  let braces = 0;
  let inert = 0;
  // Whatever a component's template holds, nothing in it reaches past a `<style>` at the start of a line.
  let limit = -1;

  const endOfExpression = (start: number): number => {
    for (let depth = 0, from = start; ; from = IN_ATTRIBUTE.lastIndex) {
      const token = matchAt(IN_ATTRIBUTE, text, from);
      if (!token || IN_ATTRIBUTE.lastIndex > limit) return start + 1;
      depth += token[0] === '{' ? 1 : token[0] === '}' ? -1 : 0;
      if (!depth) return token.index + 1;
    }
  };

  /** Reads up to the end of the start tag. */
  const readAttributes = (): Tag['attributes'] => {
    const attributes: Tag['attributes'] = new Map();
    for (
      let match = matchAt(ATTRIBUTE, text, at);
      match && at < limit;
      match = matchAt(ATTRIBUTE, text, at)
    ) {
      const [whole, isEnd, name = '', equals = ''] = match;
      at += whole.length;
      if (isEnd) break;
      const from = at;
      const quote = equals && /["']/.exec(text[at] ?? '')?.[0];
      if (quote) at = Math.min(text.indexOf(quote, at + 1) + 1 || limit, limit);
      else if (text[at] === '{') at = isComponent ? endOfExpression(at) : at + 1;
      else if (equals) at += matchAt(/[^\s>]*/y, text, at)?.[0].length ?? 0;
      const value = decode(quote ? text.slice(from + 1, at - 1) : text.slice(from, at));
      getOrInsert(attributes, name.toLowerCase(), () => ({
        value,
        start: from - equals.length - name.length,
        end: at,
      }));
    }
    return attributes;
  };

  for (;;) {
    const match = matchAt(braces ? IN_EXPRESSION : isComponent ? IN_COMPONENT : IN_PAGE, text, at);
    if (!match) return tags;
    const { 0: token, index: start } = match;
    if (limit <= start) limit = (isComponent && text.indexOf('\n<style', start) + 1) || text.length;
    at = token.startsWith('<') ? start + token.length : Math.min(start + token.length, limit);
    if (token === '{' || token === '}') braces += token === '{' ? 1 : -1;
    // In a component, <Link> is not <link>, and any tag can close itself.
    const name = (isComponent ? token : token.toLowerCase()).slice(1);
    if (/^\/?(?:template|noscript)$/.test(name)) inert = Math.max(0, inert + (name.startsWith('/') ? -1 : 1));
    if (!/^<[a-z]/i.test(token)) continue;

    const attributes = readAttributes();
    const content = { start: at, end: at };
    if (RAW_TEXT.test(name) && !(isComponent && text[at - 2] === '/')) {
      const end = matchAt(new RegExp(`</${name}(?![^\\s/>])`, 'gi'), text, at)?.index ?? text.length;
      content.end = name === 'style' || name === 'script' ? end : Math.min(end, limit);
    }
    tags.push({ name, start, end: at, attributes, content, isInert: inert > 0 });
    at = content.end;
  }
}
