import * as T from 'css-tree/tokenizer';
import type { ScannedRule } from '../query/scan.ts';
import { contentOf, readTokens, splitAtCommas, textOf } from '../query/tokens.ts';
import { isSheet, languageNamed, SHEET_EXTENSIONS } from './languages.ts';

/** A bundler leaves these to the browser, or has them built in. No compiler sees a definition in one. */
export const isExternal = (specifier: string): boolean => /^(?:\/\/|(?:https?|data|sass):)/i.test(specifier);

/** The files that a rule brings in. */
export function specifiersOf({ keyword, prelude, hasBlock }: ScannedRule): string[] {
  if (keyword === 'include')
    return /^(?:[\w-]+\.)?load-css\(\s*(?:\$url:\s*)?["']([^"'#]+)["']/.exec(prelude)?.slice(1) ?? [];
  if (hasBlock || !['import', 'use', 'forward', 'require', 'import-glob'].includes(keyword)) return [];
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

/** Whether a preprocessor passes an import on as it is, or there is none. */
export const isLeftToCss = (
  { keyword, prelude }: ScannedRule,
  specifier: string,
  language: string,
): boolean =>
  !languageNamed(language)?.preprocessed ||
  (keyword === 'import' &&
    (specifier.endsWith('.css') || prelude.startsWith('url(')) &&
    !prelude.startsWith('('));

/** Well-known packages whose sheets define no names. */
const PLAIN_PACKAGES =
  /^~?(?:@(?:fontsource(?:-variable)?|fortawesome|splidejs|docsearch)\/[^/]+|typeface-[\w-]+|tailwindcss|tw-animate-css|(?:modern-)?normalize(?:\.css)?|sanitize\.css|the-new-css-reset|bootstrap(?:-icons)?|bulma|swiper|slick-carousel|animate\.css|leaflet|(?:mapbox|maplibre)-gl|katex|prismjs|prism-themes|highlight\.js|react-(?:toastify|datepicker|dates|day-picker)|nprogress|tippy\.js|flatpickr|photoswipe|codemirror|video\.js)(?:\/|$)/;

/** A file with just such a name has fonts, icons or a reset in it. */
const PLAIN_FILES =
  /(?<!^@[^/]*)(?:^|\/)_?(?:fonts?|font-faces?|icons?|normali[sz]e|reset|sanitize)(?:\.min)?(?:\.\w+)?$/i;

/** Whether an import that leads nowhere could hold definitions, by its name. */
export const mayHoldDefinitions = (specifier: string): boolean =>
  !PLAIN_PACKAGES.test(specifier) && !PLAIN_FILES.test(specifier);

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
