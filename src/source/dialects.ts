// Turns a sheet in any language into CSS that the scanner can read, with every rule at its own line and column.
import { languageNamed } from './languages.ts';

export const blank = (text: string): string => text.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));

const stringIn = (quote: string): string =>
  String.raw`${quote}[^${quote}\\\n#]*(?:(?:\\\r?[^]|#\{[^{}\n]*\}|#(?!\{))[^${quote}\\\n#]*)*${quote}`;

/** Comments, and the parts in which `//` starts none. */
const LEXEMES = new RegExp(
  String.raw`\\.|${stringIn('"')}|${stringIn("'")}|url\((?:[^()"'\n#]|#\{[^{}\n]*\}|#(?!\{))*\)|/\*[^]*?(?:\*/|$)|//.*`,
  'gi',
);
/** In a language with no `//` comments of its own, a value can hold a bare URL. */
const CSS_LEXEMES = new RegExp(String.raw`\b[a-z]{1,20}://|${LEXEMES.source}`, 'gi');

const INTERPOLATION = /[#@]\{([^{}]*)\}/g;
const MAX_NESTING = 8;

/** The first two characters of a statement that sets a variable, or in Less defines or calls a mixin. */
const VARIABLE = /((?:^|[;{}])\s*)(?:\$[\w-]|[\w-]{2}(?=[\w-]*\.\$))/g;
const LESS_MIXIN = /((?:^|[;{}])\s*)(?:[.#][\w-](?=[\w-]*\s*\(|[^;{}]*;)|[\w-]{2}(?=[\w-]*\())/g;

/** For text that a build has yet to read. PostCSS's plugins bring variables and comments to `.css` files too. */
export function toCss(text: string, language: string): string {
  const { indented, preprocessed } = languageNamed(language) ?? {};
  // In the indented syntax, a comment takes in the lines that are indented under it.
  let css = indented ? text.replace(/^([ \t]*)\/[/*].*(?:\r?\n(?:\1[ \t].*)?$)*/gm, blank) : text;
  if (/\/[/*]|[#@]\{/.test(css))
    css = css.replace(preprocessed ? LEXEMES : CSS_LEXEMES, (part) => {
      if (/^\/[/*]/.test(part)) return blank(part);
      // A quote or a bracket in an interpolation would end the string or the URL around it.
      return part.replace(INTERPOLATION, (gap) =>
        gap.replace(/["'()]/g, '_').replace(/\{/, part.endsWith(')') ? '_' : '{'),
      );
    });
  // Interpolation would read as a block.
  for (let level = 0; level < MAX_NESTING && /[#@]\{/.test(css); level++)
    css = css.replace(INTERPOLATION, '#($1)');
  if (indented) css = withBraces(css);
  // Outside a style rule, CSS takes such a statement for the start of a selector. An at-rule ends.
  if (css.includes('$')) css = css.replace(VARIABLE, '$1@_');
  return language === 'less' ? css.replace(LESS_MIXIN, '$1@_') : css;
}

/** -1 if there is none. In the indented syntax, a comment needs no end. */
export function startOfUnclosedComment(text: string, language: string): number {
  const { indented, preprocessed } = languageNamed(language) ?? {};
  if (indented || text.lastIndexOf('/*') <= text.lastIndexOf('*/')) return -1;
  const last = [...text.matchAll(preprocessed ? LEXEMES : CSS_LEXEMES)].at(-1);
  return last?.[0].startsWith('/*') && !last[0].endsWith('*/') ? last.index : -1;
}

/** Ends each statement of the indented syntax as CSS would. All that it adds is at the ends of lines. */
function withBraces(text: string): string {
  // Stylus may have braces as well as its indentation.
  const parts = text.replace(/[{;](?=[ \t]*$)|\}(?<=^[ \t]*\})/gm, ' ').split(/(\r\n?|\n)/);
  const indents: number[] = [];
  let last = { index: -1, indent: 0 };
  let brackets = 0;
  const end = (indent: number): void => {
    if (last.index < 0) return;
    if (indent > last.indent) indents.push(last.indent);
    parts[last.index] += indent > last.indent ? '{' : ';';
    for (; (indents.at(-1) ?? -1) >= indent; indents.pop()) parts[last.index] += '}';
  };
  for (const [index, line] of parts.entries()) {
    const indent = line.search(/\S/);
    if (indent < 0) continue;
    const goesOn = brackets > 0 || /,\s*$/.test(parts[last.index] ?? '');
    if (!goesOn) end(indent);
    last = { index, indent: goesOn ? last.indent : indent };
    const code = line.replace(LEXEMES, '');
    brackets = Math.max(0, brackets + code.split('(').length - code.split(')').length);
    // `=name` defines a mixin, and `+name` includes one.
    parts[index] = line.replace(/^(\s*)[=+][a-z_-]/i, '$1@_');
  }
  end(0);
  return parts.join('');
}

/** Whether a query from a preprocessed file holds something that only the preprocessor can work out. */
export const hasVariables = (query: string): boolean => /[$@]|#[({]/.test(query);
