// Finds the queries that the emulation bears on, in places where the evaluator can't write to them.
import * as T from 'css-tree/tokenizer';
import type { SheetError } from '../analysis/facts.ts';
import type { Place } from '../origins/page-sheet.ts';
import { parseQueryList } from '../query/parse.ts';
import { parseSizes } from '../query/preludes.ts';
import { lowerCase, readTokens, textOf } from '../query/tokens.ts';
import type { PageView, SheetView, TreeView } from '../runtime/view.ts';
import type { Span } from '../source/markup.ts';
import { emulatorOf } from '../states/emulated.ts';
import { locate } from './locations.ts';

interface PlacedSheet {
  sheet: SheetView;
  place: Place;
}

/** The browser acts on these as soon as it parses them. On an `alternate` link, `media` is only a description. */
const LINKS = 'link:is([media], [imagesizes]):not([rel~=stylesheet i], [rel~=alternate i])';

const MAX_REPORTED = 100;

/** Each `media()` in an `if()`, with its condition as a query. */
function mediaFunctionsIn(text: string): (Span & { query: string })[] {
  if (!/(?<![\w@-])media\(/i.test(text)) return [];
  const { source, tokens } = readTokens(text);
  const found: (Span & { query: string })[] = [];
  const levels = [{ tokens, inIf: false }];
  for (const { tokens, inIf } of levels) {
    for (const { type, start, end, children } of tokens) {
      if (!children) continue;
      const name = type === T.Function ? lowerCase(source.slice(start, source.indexOf('(', start))) : '';
      if (inIf && name === 'media') found.push({ start, end, query: `(${textOf(source, children)})` });
      else levels.push({ tokens: children, inIf: inIf || name === 'if' });
    }
  }
  return found;
}

/** The rules of a sheet that scripts fill through `insertRule`, and which has no text. */
function insertedText({ native, url, content }: SheetView): string {
  if (!native || url || content?.source.text.trim()) return '';
  return [...native.cssRules].map(({ cssText }) => cssText).join('');
}

export function unemulatedQueries(view: PageView, trees: TreeView[], sheets: PlacedSheet[]): SheetError[] {
  const emulation = view.emulation();
  if (!Object.keys(emulation).length) return [];
  const { matches, knows } = view;
  const convert = emulatorOf(emulation, { screen, matches, knows, pin: matches });
  const isEmulated = (query: string): boolean =>
    convert(query) !== null || parseQueryList(query).names.some((name) => name in emulation);

  const errors: SheetError[] = [];
  const check = (query: string, place: string, location: SheetError['location'] = null): void => {
    if (errors.length < MAX_REPORTED && isEmulated(query))
      errors.push({ kind: 'unemulated', query, place, location });
  };

  for (const { root } of trees) {
    for (const link of root.querySelectorAll<HTMLLinkElement>(LINKS)) {
      const sizes = parseSizes(link.getAttribute('imagesizes') ?? '').map(({ condition }) => condition);
      for (const query of [link.media, ...sizes]) check(query, `<link rel="${link.rel}">`);
    }
  }
  // A browser without if() drops the declaration, whatever the query says.
  if (!CSS.supports('top', 'if(else: 0px)')) return errors;
  for (const each of sheets.filter(({ sheet }) => !sheet.disabled)) {
    const source = each.sheet.content?.source;
    for (const use of mediaFunctionsIn(source?.text ?? ''))
      check(use.query, 'if(media())', source && locate(each.place, source, use));
    for (const { query } of mediaFunctionsIn(insertedText(each.sheet))) check(query, 'if(media())');
  }
  for (const { root } of trees) {
    for (const element of root.querySelectorAll('[style*="media(" i]'))
      for (const { query } of mediaFunctionsIn(element.getAttribute('style') ?? ''))
        check(query, 'if(media())');
  }
  return errors;
}
