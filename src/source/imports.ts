import * as T from 'css-tree/tokenizer';
import type { ScannedRule } from '../query/scan.ts';
import { contentOf, readTokens, splitAtCommas, textOf } from '../query/tokens.ts';
import { isSheet, languageNamed, SHEET_EXTENSIONS } from './languages.ts';

/** A bundler leaves these to the browser, or has them built in. No compiler sees a definition in one. */
export const isExternal = (specifier: string): boolean => /^(?:\/\/|(?:https?|data|sass):)/i.test(specifier);

/** The files that a rule brings in. */
export function specifiersOf({ keyword, prelude, hasBlock }: ScannedRule): string[] {
  if (hasBlock || !['import', 'use', 'forward'].includes(keyword)) return [];
  // Less has options first: `@import (reference) "a"`.
  const { source, tokens } = readTokens(prelude.replace(/^\([\w\s,]*\)/, ''));
  return splitAtCommas(tokens).flatMap((part, index) => {
    const token = part[0]?.type === T.Function ? part[0].children?.[0] : part[0];
    if (token?.type === T.String || token?.type === T.Url) return contentOf(textOf(source, [token]));
    // The indented syntax needs no quotes. After a quoted file, a bare word is a media type.
    const isBare = !/["'(]/.test(index ? prelude : textOf(source, part));
    return (isBare && textOf(source, part).match(/^\S+$/)) || [];
  });
}

/** The files that a path in an import can stand for, most likely first. A path's separator is `/` or `\`. */
export function filesFor(path: string, language: string): string[] {
  const { preprocessed, imports } = languageNamed(language) ?? {};
  const spellings = (file: string): string[] =>
    preprocessed ? [file.replace(/[^\\/]*$/, '_$&'), file] : [file];
  if (isSheet(path)) return spellings(path);
  const extensions = [...new Set([language, ...(imports?.extensions ?? []), ...SHEET_EXTENSIONS])];
  const stems = [path, `${path}/index`];
  return extensions.flatMap((extension) => stems.flatMap((stem) => spellings(`${stem}.${extension}`)));
}
