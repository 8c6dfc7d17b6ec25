// The first step of reading an authored file: its styles as CSS, and the rules in that.

import type { ScannedRule } from '../query/scan.ts';
import { scanRules } from '../query/scan.ts';
import { blank, toCss } from './dialects.ts';
import { extensionOf, languageNamed, sheetLanguageOf } from './languages.ts';
import type { Span, Tag } from './markup.ts';
import { tagsIn } from './markup.ts';
import { findUnclosed, type Unclosed } from './unclosed.ts';

/** The styles in a part of a file. */
export interface StyleBlock extends Span {
  language: string;
}

/** Styles that the caller has found, with the text to read in their place. It has their length and their lines. */
export interface GivenStyles extends StyleBlock {
  text: string;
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
  /** And these. */
  unclosed: Unclosed[];
  preprocessed: boolean;
  /** The elements of a page or a component. Their offsets are in `text`. */
  tags: Tag[];
}

export const CDATA = /<!\[CDATA\[|\]\]>/g;

/** `language` is for a text that isn't what its URL says. One that is not known is read as CSS. */
export function scanSource(
  url: string,
  given: string,
  language = extensionOf(url),
  found: GivenStyles[] = [],
): ScannedSource {
  const text = given.replace(/^\ufeff/, '');
  const { kind = 'sheet' } = languageNamed(language) ?? {};
  const tags = kind === 'page' || kind === 'component' ? tagsIn(text, kind === 'component') : [];
  const styles = tags.flatMap(({ name, content, attributes }): GivenStyles | [] =>
    name === 'style'
      ? {
          ...content,
          language: languageOfTag(attributes),
          text: text.slice(content.start, content.end).replace(CDATA, blank),
        }
      : [],
  );
  if (kind === 'sheet')
    styles.push({ start: 0, end: text.length, language: sheetLanguageOf(language), text });

  const scanned: ScannedSource = {
    url,
    text,
    css: '',
    rules: [],
    blocks: [],
    unclosed: [],
    preprocessed: false,
    tags,
  };
  let done = 0;
  for (const { start, end, language: own, text: written } of [...styles, ...found]) {
    const css = toCss(written, own);
    scanned.css += blank(text.slice(done, start));
    const offset = scanned.css.length;
    // Each is scanned by itself, so that an open block in one spares the next.
    const rules = scanRules(css);
    const unclosed = findUnclosed(written, own, css, rules);
    if (unclosed) scanned.unclosed.push({ ...unclosed, start: offset + unclosed.start });
    for (const rule of rules) {
      rule.start += offset;
      rule.end += offset;
      // To CSS, `@media` and a no-break space are one unknown keyword. As a query, it gets a message that says so.
      const [, keyword, rest] =
        (rule.keyword.length > 5 && /^(media|custom-media)(\P{ASCII}.*)/su.exec(rule.keyword)) || [];
      if (keyword) Object.assign(rule, { keyword, prelude: rest + rule.prelude });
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
