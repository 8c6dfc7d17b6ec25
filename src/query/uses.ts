// Finds the queries in a sheet's text, whether or not a browser would keep their rules.
import * as T from 'css-tree/tokenizer';
import { isCustomName } from './ast.ts';
import { parseImport } from './preludes.ts';
import type { ScannedRule } from './scan.ts';
import { closerOf, decodeName, lowerCase, readTokens, type Token, textOf } from './tokens.ts';

export interface WrittenUse {
  kind: 'rule' | 'import';
  query: string;
  start: number;
  end: number;
  /** The rule that it is, or in whose prelude it stands. */
  rule: ScannedRule;
  /** It stands in another rule's prelude, as after a stray word, or in `@custom-variant x (@media …)`. */
  embedded: boolean;
}

export const endOfPrelude = (text: string, { start, keyword, prelude }: ScannedRule): number =>
  Math.max(text.indexOf(prelude, start + keyword.length + 1), start + keyword.length + 1) + prelude.length;

/** The end of a statement, or of what stands before a rule's block. */
export const endOfHead = (text: string, rule: ScannedRule): number =>
  rule.hasBlock || rule.swallowed ? endOfPrelude(text, rule) : rule.end;

/** Each `@media`, and each `@import` with a condition, in source order. */
export function usesIn(text: string, rules: readonly ScannedRule[]): WrittenUse[] {
  const uses: WrittenUse[] = [];
  const mayEmbed = (text.match(/@media/gi)?.length ?? 0) > rules.filter(isMediaBlock).length;
  for (const rule of rules) {
    const { keyword, prelude, start } = rule;
    const query = keyword === 'import' && parseImport(prelude)?.media;
    if (isMediaBlock(rule))
      uses.push({ kind: 'rule', query: prelude, start, end: endOfHead(text, rule), rule, embedded: false });
    else if (query)
      uses.push({ kind: 'import', query, start, end: endOfPrelude(text, rule), rule, embedded: false });
    else if (mayEmbed && !rule.swallowed) uses.push(...embeddedIn(text, rule));
  }
  return uses;
}

const isMediaBlock = ({ keyword, hasBlock }: ScannedRule): boolean => keyword === 'media' && hasBlock;

const MAX_PRELUDE = 10_000;

function embeddedIn(text: string, rule: ScannedRule): WrittenUse[] {
  const [head = ''] =
    /^[^{]*/.exec(text.slice(rule.start, Math.min(rule.end, rule.start + MAX_PRELUDE))) ?? [];
  if (!/.@media/is.test(head)) return [];
  const { source, tokens } = readTokens(head);
  const levels = [tokens, ...tokens.flatMap(({ children }) => (children ? [children] : []))];
  return levels.flatMap((level): WrittenUse | [] => {
    const at = level.findLastIndex(
      ({ type, start, end }) => type === T.AtKeyword && lowerCase(source.slice(start, end)) === '@media',
    );
    const start = level[at]?.start;
    // Whoever wrote `//` before it meant it as a comment.
    if (!start || /\/\/.*$/.test(source.slice(Math.max(0, start - 200), start))) return [];
    const query = textOf(source, level.slice(at + 1));
    return {
      kind: 'rule',
      query,
      start: rule.start + start,
      end: rule.start + (level.at(-1)?.end ?? 0),
      rule,
      embedded: true,
    };
  });
}

export type UnsupportedPlace = '@container' | '@supports' | 'media()';

export interface WrittenUnsupportedUse {
  name: string;
  place: UnsupportedPlace;
  start: number;
  end: number;
}

/** The custom names that stand like a media feature where no `@custom-media` reaches. */
export function unsupportedUsesIn(text: string, rules: readonly ScannedRule[]): WrittenUnsupportedUse[] {
  const unsupportedUses = rules.flatMap((rule) => {
    const { keyword, prelude, start } = rule;
    if ((keyword !== 'container' && keyword !== 'supports') || !prelude.includes('--')) return [];
    const { source, tokens } = readTokens(prelude);
    return namesAloneIn(source, tokens).map(
      (name): WrittenUnsupportedUse => ({ name, place: `@${keyword}`, start, end: endOfHead(text, rule) }),
    );
  });
  return /(?<![\w@-])media\(/i.test(text) ? [...unsupportedUses, ...inMediaFunctions(text)] : unsupportedUses;
}

/** `(--a)`, at any depth of plain parentheses. `style(--a)` and `(--a: b)` are about custom properties. */
function namesAloneIn(source: string, tokens: Token[]): string[] {
  const names: string[] = [];
  const groups = tokens.filter(({ type }) => type === T.LeftParenthesis);
  for (const { children } of groups) {
    const inner = children ?? [];
    const name = inner.length === 1 && inner[0]?.type === T.Ident ? decodeName(textOf(source, inner)) : '';
    if (isCustomName(name)) names.push(name);
    for (const each of inner) if (each.type === T.LeftParenthesis) groups.push(each);
  }
  return names;
}

/** The names in `if(media(…): …)`. A Sass mixin that happens to be called `media` is not inside an `if()`. */
function inMediaFunctions(text: string): WrittenUnsupportedUse[] {
  const unsupportedUses: WrittenUnsupportedUse[] = [];
  /** For each open bracket, whether it is in an `if()`, and whether it holds a media condition there. */
  const open: { inIf: boolean; isCondition: boolean }[] = [];
  let isFirst = false;
  T.tokenize(text, (type, start, end) => {
    if (type === T.WhiteSpace || type === T.Comment) return;
    const around = open.at(-1);
    const name = isFirst && around?.isCondition && type === T.Ident ? decodeName(text.slice(start, end)) : '';
    if (isCustomName(name)) unsupportedUses.push({ name, place: 'media()', start, end });
    isFirst = closerOf(type) === T.RightParenthesis;
    if (type === T.RightParenthesis) open.pop();
    if (!isFirst) return;
    const opener = lowerCase(text.slice(start, end));
    open.push({
      inIf: opener === 'if(' || !!around?.inIf,
      isCondition: opener === '(' ? !!around?.isCondition : opener === 'media(' && !!around?.inIf,
    });
  });
  return unsupportedUses;
}
