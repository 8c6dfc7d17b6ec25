import type { QueryList, Term } from '../query/ast.ts';
import { parseQueryList } from '../query/parse.ts';

const NATIVE_FUNCTIONS =
  /^(?:and|or|not|only|var|env|url|calc|min|max|clamp|round|mod|abs|sign|pow|sqrt|hypot|log|exp|a?(?:sin|cos|tan)2?)\($/i;

/** A variable, an interpolation or a function that only a build tool can work out. */
export function buildSyntaxIn(term: string): string | null {
  const text = term.slice(0, 1000).replace(/"[^"]*"|'[^']*'/g, '""');
  const [variable] =
    /\$[\w-]+|[#@$][({]|~""|(?<=[(:<=>]\s*|^|\b(?:and|or|not)\s+)@(?!(?:custom-media|media|import|layer|supports)\s)[\w-]+/.exec(
      text,
    ) ?? [];
  const call = text
    .match(/(?<![\w@.-])(?!--)[a-z_-][\w.-]*\(/gi)
    ?.find((name) => !NATIVE_FUNCTIONS.test(name));
  return variable ?? (call ? `${call})` : null);
}

/** Sass and Less work out sums, Tailwind has `--theme()`, and a template engine fills in its own marks. */
const COMPUTED = /\d[a-z]*\)*\s*[*+]|\d[a-z]*\)*\s+-\s|\d[a-z]+\s*\/|[:<=>]\s*--[\w-]+\(|[{}]|<[%?]/i;

export const needsBuild = (text: string): boolean => buildSyntaxIn(text) !== null || COMPUTED.test(text);

const NAME = String.raw`[\w\u0080-\uffff-]`;
const WHOLE_NAME = new RegExp(String.raw`(?<![\w-])\(\s*--${NAME}+\s*\)`, 'g');

/** `#{$query} and (--a)` is no media query yet, and reads `--a` all the same. */
export function withHiddenNames(list: QueryList): QueryList {
  const isOpaque = ({ kind, text }: Term): boolean =>
    (kind === 'invalid' || kind === 'enclosed') && needsBuild(text);
  const opaque = list.terms.filter(isOpaque);
  if (!opaque.length) return list;
  const hidden = opaque.flatMap(({ text }) =>
    [...text.matchAll(WHOLE_NAME)].map(([term]) => parseQueryList(term)),
  );
  return {
    text: list.text,
    // A term with a name in it would count as false, and this one can still be anything.
    root: { kind: 'enclosed', text: list.text.includes('--') ? '#{…}' : list.text },
    terms: [...list.terms.filter((term) => !isOpaque(term)), ...hidden.flatMap(({ terms }) => terms)],
    names: [...new Set([list, ...hidden].flatMap(({ names }) => names))],
  };
}

/** An interpolation, as `toCss` leaves it, or a variable of PostCSS. */
const GAP = String.raw`[#$]\((?:[^()]|\([^()]*\))*\)|\$[\w-]+`;
const GAPPED_NAME = new RegExp(`(?:${NAME}|${GAP})+`, 'y');

/** For a name at `start` with gaps in it, such as `--bp-#{$size}`: what it can turn into. */
export function namePatternAt(text: string, start: number): RegExp | null {
  GAPPED_NAME.lastIndex = start;
  const parts = (GAPPED_NAME.exec(text)?.[0] ?? '').split(new RegExp(GAP));
  return parts.length > 1 ? new RegExp(`^${parts[0]}.*${parts.at(-1)}$`) : null;
}

/** What the gaps in a query can turn into, where they are part of a name: `(--#{$size})`. */
export function namePatternsIn(query: string): RegExp[] {
  if (!/[#$]/.test(query)) return [];
  return [...query.matchAll(/(?<![#$\w-])\(\s*(?=--)/g)].flatMap(
    ({ 0: opening, index }) => namePatternAt(query, index + opening.length) ?? [],
  );
}

/** The names in an argument of a mixin or the value of a variable, which the build may put into a query. */
export const namesMentionedIn = (prelude: string): string[] =>
  prelude.match(new RegExp(String.raw`(?<!${NAME}|var\(\s*)--${NAME}+`, 'g')) ?? [];

/** CSS modules' `@value` has variables with no sign. With a `$`, they read as what they are. */
export function markValues(query: string, values: ReadonlySet<string>): string {
  return values.size
    ? query.replace(/(?<![\w$@-])[a-z_][\w-]*/gi, (word) => (values.has(word) ? `$${word}` : word))
    : query;
}

/** Stylus's variables have no sign either, and come from any file. A word is one where CSS has no such keyword. */
export const markStylusVariables = (query: string): string =>
  query
    .replace(/(?<=(?:width|height|resolution|ratio)\s*[:<=>]+\s*)(?=[a-z_])/gi, '$$')
    .replace(/(?<=^|,\s*|\b(?:and|or|not|only)\s+)(?!(?:all|screen|print|not|only)\b)(?=[a-z_"'])/gi, '$$_');
