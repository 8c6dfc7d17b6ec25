// The first step of reading an authored file: its styles as CSS, and the rules in that.

import type { ScannedRule } from '../query/scan.ts';
import { scanRules } from '../query/scan.ts';
import { blank, toCss } from './dialects.ts';
import { extensionOf, languageNamed, sheetLanguageOf } from './languages.ts';
import type { Span, Tag } from './markup.ts';
import { tagsIn } from './markup.ts';

/** The styles in a part of a file. */
export interface StyleBlock extends Span {
  language: string;
}

export interface ScannedSource {
  url: string;
  text: string;
  /** The styles as CSS, each at its line and column in the file, with blanks between them. */
  css: string;
  /** Their offsets are in `css`. */
  rules: ScannedRule[];
  /** So are these. */
  blocks: StyleBlock[];
  preprocessed: boolean;
  /** The elements of a page or a component. Their offsets are in `text`. */
  tags: Tag[];
}

export const CDATA = /<!\[CDATA\[|\]\]>/g;

/** `language` is for a text that isn't what its URL says. One that is not known is read as CSS. */
export function scanSource(url: string, given: string, language = extensionOf(url)): ScannedSource {
  const text = given.replace(/^\ufeff/, '');
  const { kind = 'sheet' } = languageNamed(language) ?? {};
  const tags = kind === 'page' || kind === 'component' ? tagsIn(text, kind === 'component') : [];
  const styles = tags.flatMap(({ name, content, attributes }): StyleBlock | [] =>
    name === 'style' ? { ...content, language: languageOfTag(attributes) } : [],
  );
  if (kind === 'sheet') styles.push({ start: 0, end: text.length, language: sheetLanguageOf(language) });

  const scanned: ScannedSource = { url, text, css: '', rules: [], blocks: [], preprocessed: false, tags };
  let done = 0;
  for (const { start, end, language: own } of styles) {
    const css = toCss(kind === 'sheet' ? text : text.slice(start, end).replace(CDATA, blank), own);
    scanned.css += blank(text.slice(done, start));
    const offset = scanned.css.length;
    // Each is scanned by itself, so that an open block in one spares the next.
    for (const rule of scanRules(css)) {
      rule.start += offset;
      rule.end += offset;
      scanned.rules.push(rule);
    }
    scanned.css += css;
    scanned.blocks.push({ start: offset, end: scanned.css.length, language: own });
    scanned.preprocessed ||= !!languageNamed(own)?.preprocessed;
    done = end;
  }
  return scanned;
}

export const languageOfTag = (attributes: Tag['attributes']): string =>
  sheetLanguageOf((attributes.get('lang') ?? attributes.get('type'))?.value ?? '');
