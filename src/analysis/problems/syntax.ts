// What is wrong with a query or a definition by its text alone. Each message names the cause and the cure.
import * as T from 'css-tree/tokenizer';
import { isPolyfilledName, POLYFILLED } from '../../features/polyfilled.ts';
import { FEATURE_NAMES, FEATURES, featureOf, isEmulableName } from '../../features/table.ts';
import { isCustomName, type QueryList, type Term } from '../../query/ast.ts';
import type { WrittenDefinition } from '../../query/definition.ts';
import { nameOf, readTokens } from '../../query/tokens.ts';
import { LIMITS } from '../../report/limits.ts';
import { nearest } from '../../report/nearest.ts';
import { brief } from '../../report/phrases.ts';
import type { AnalysisCode, Severity } from '../../report/problems.ts';
import { type Evaluation, isOurs, nativeText, testDiscrete } from '../../resolve/compile.ts';
import { buildSyntaxIn } from '../../source/build-syntax.ts';
import { testOf } from '../../states/terms.ts';
import { isVendorTerm } from '../without-browser.ts';
import { invisibleIn } from './invisible.ts';

/** Each way to name a feature in a term. */
const FEATURE_WORDS: string[] = FEATURE_NAMES.flatMap((name) => {
  const { type } = FEATURES[name];
  return type === 'range' ? [name, `min-${name}`, `max-${name}`] : type === 'discrete' ? name : [];
});

export interface ProblemText {
  code: AnalysisCode;
  message: string;
  names: string[];
  /** Where it isn't the usual one of its code. */
  severity?: Severity;
}

export function problemOfDefinition({
  name,
  invalid: reason,
  blocks,
  rule,
}: WrittenDefinition): ProblemText | null {
  const names = name ? [name] : [];
  const shown = brief(name);
  const invalid = (message: string): ProblemText => ({ code: 'invalid-definition', message, names });
  switch (reason) {
    case null:
      return null;
    case 'too-deep': {
      const message = `${shown} is inside more than ${LIMITS.blockDepth} blocks, which is the limit. Move it further out.`;
      return { code: 'limit', message, names };
    }
    case 'misplaced': {
      const keyword = blocks.findLast((block) => block.keyword === '')?.keyword ?? blocks.at(-1)?.keyword;
      const place = keyword ? `@${keyword}` : 'a style rule';
      return {
        code: 'misplaced',
        message: `${shown} is defined inside ${place}, where it doesn't count. Move it to the top level of the sheet.`,
        names,
      };
    }
    case 'swallowed':
      return invalid(`The definition of ${shown} is read as part of ${swallowerOf(rule.swallowed)}`);
    case 'block':
      return invalid(`The definition of ${shown} has a block. End it with a semicolon after its query.`);
    case 'name':
      if (invisibleIn(rule.prelude))
        return invalid(
          `This definition has ${invisibleIn(rule.prelude)} in it, which CSS reads as a letter. Type its name and query again.`,
        );
      if (isCustomName(name) && rule.prelude.includes(`${name}(`)) {
        return invalid(
          `${shown}( is read as a function, not a name. Put a space between ${shown} and its query.`,
        );
      }
      return invalid(
        /^[\w-]+$/.test(name)
          ? `"${shown}" is not a custom name. Start it with two dashes: --${shown.replace(/^-/, '')}.`
          : '@custom-media has no valid name. Write it as: @custom-media --name (query);',
      );
  }
}

/** What stands before a definition and takes it in, with the cure. */
function swallowerOf(before: string): string {
  const start = before.slice(0, 200);
  if (start.startsWith('//'))
    return 'a selector, because // starts no comment in CSS. Write /* … */, or compile the file as Sass.';
  const [variable] = /^\$[\w-]+/.exec(start) ?? [];
  if (variable)
    return `a selector, because CSS has no variables such as ${variable}. Compile the file with Sass, or move the definition above it.`;
  if (start.startsWith('@')) return 'the rule before it. End that rule with a semicolon.';
  if (/^[\w-]+\s*:[^;]*$/.test(start))
    return 'the declaration before it. End that with a semicolon, and move the definition to the top level.';
  return `a selector that starts at "${brief(start, 30)}". Remove that stray text, or make it a whole rule.`;
}

interface Circumstances {
  /** Report a malformed query even if it has nothing of ours. */
  thorough?: boolean;
  /** A build has yet to read the text. */
  beforeBuild?: boolean;
  /** The environment is a browser's, and not that of the specifications. */
  inBrowser?: boolean;
}

/** `owner` is the name that the list defines, or null for a use. */
export function problemsOfQuery(
  list: QueryList,
  owner: string | null,
  environment: Evaluation,
  { thorough = false, beforeBuild = false, inBrowser = true }: Circumstances = {},
): ProblemText[] {
  const concernsUs = thorough || owner !== null || list.terms.some(isOurs) || /(?<![\w-])--/.test(list.text);
  const names = owner === null ? list.names : [owner];
  return list.terms.flatMap((term) => {
    const found =
      beforeBuild && buildSyntaxIn(term.text)
        ? misspeltFeatureIn(term)
        : problemOfTerm(term, concernsUs, environment, inBrowser);
    return found && !(found.code === 'unknown-feature' && isFallback(term, list)) ? { names, ...found } : [];
  });
}

/** The name of the feature that a term tests, with no vendor's prefix. */
const plainNameIn = ({ text }: Term): string =>
  (/^\(\s*([\w-]+)\s*[:<=>)]/.exec(text)?.[1] ?? '').toLowerCase().replace(/-(?:webkit|moz|ms|o)-/, '');

/** `(transform-3d), (-webkit-transform-3d)` asks one thing in each way that a browser may know. */
const isFallback = (term: Term, { root, terms }: QueryList): boolean =>
  root.kind === 'or' &&
  !!plainNameIn(term) &&
  terms.some(
    (other) =>
      other !== term &&
      plainNameIn(other) ===
        (isVendorTerm(other.text)
          ? plainNameIn(term)
          : /^(m..-)device-pixel-ratio$/.exec(plainNameIn(term))?.[1]?.concat('resolution')),
  );

/** Of a term whose value only the build can work out, the name can still be checked. */
function misspeltFeatureIn(term: Term): Omit<ProblemText, 'names'> | null {
  const name = plainNameIn(term);
  const near =
    !isVendorTerm(term.text) &&
    !isCustomName(name) &&
    !FEATURE_WORDS.includes(name) &&
    nearest(name, FEATURE_WORDS);
  return near
    ? {
        code: 'unknown-feature',
        message: `No browser knows ${brief(name)}, so ${brief(term.text)} never matches. Did you mean ${near}?`,
      }
    : null;
}

function problemOfTerm(
  term: Term,
  concernsUs: boolean,
  environment: Evaluation,
  inBrowser: boolean,
): (Omit<ProblemText, 'names'> & { names?: string[] }) | null {
  const text = brief(term.text);
  if (term.kind === 'invalid' && term.tooDeep) {
    return {
      code: 'limit',
      message: `A query has more than ${LIMITS.parentheses} levels of parentheses, which is the limit. It counts as "not all".`,
    };
  }
  if (/(?<![\w-])var\(/i.test(term.text.replace(/"[^"]*"|'[^']*'/g, ''))) {
    return {
      code: 'var-in-query',
      message: `${text} can't work: a media query has no element to take var() from. Write the value itself, and name the query with @custom-media.`,
    };
  }
  const bare = term.kind === 'feature' ? null : bareNameIn(term);
  if (bare !== null) {
    return {
      code: 'missing-parentheses',
      message: `${brief(bare)} is used without parentheses, so it never matches. Write (${brief(bare)}).`,
      names: [bare],
    };
  }
  const foreign = buildSyntaxIn(term.text);
  if (
    foreign &&
    (concernsUs || term.kind !== 'invalid') &&
    !(term.kind === 'feature' && environment.knows(term.text))
  ) {
    return {
      code: term.kind === 'invalid' ? 'invalid-query' : 'unknown-feature',
      message: `${text} never matches: ${brief(foreign)} is for a build tool, and reached the browser as written. Run the file through that tool, or write the value itself.`,
    };
  }
  if (term.kind === 'invalid' || (term.kind === 'enclosed' && term.text.includes('--'))) {
    if (concernsUs) return { code: 'invalid-query', message: describeInvalid(term.text) };
    // An old browser hack, such as `\0screen`, is malformed on purpose.
    return /\\|\0|\ufffd/.test(term.text)
      ? null
      : { code: 'invalid-query', severity: 'warning', message: describeInvalid(term.text) };
  }
  if (term.kind === 'type' || (term.kind === 'feature' && isCustomName(term.name))) return null;

  if (term.kind === 'feature' && isPolyfilledName(term.name)) {
    const row = POLYFILLED[term.name];
    if (testDiscrete(row, row.ordinary, term) !== null) return null;
    return {
      code: 'unknown-feature',
      message: `${text} never matches. Write (${term.name}: value) with one of: ${row.values.join(', ')}.`,
    };
  }
  // A plain query for another engine, or an old hack, is there on purpose.
  if (!concernsUs && (isVendorTerm(term.text) || term.text.includes('\\'))) return null;
  if (environment.knows(term.kind === 'feature' ? nativeText(term) : term.text)) return null;
  if (term.kind === 'feature' && (testOf(term) || isVendorTerm(term.text))) {
    const whose = isVendorTerm(term.text) ? "is another engine's own" : 'is standard';
    return {
      code: 'unsupported-feature',
      message: `${text} ${whose}, but this browser lacks it, so it never matches here. Try it in another browser${isEmulableName(term.name) ? ', or emulate it' : ''}.`,
    };
  }
  const name = term.kind === 'feature' ? term.name : '';
  const feature = featureOf(name);
  const words = feature?.type === 'discrete' && feature.values;
  const near = FEATURE_WORDS.includes(name) ? null : nearest(name, FEATURE_WORDS);
  const invisible = invisibleIn(term.text);
  const hint = invisible
    ? ` It has ${invisible} in it.`
    : words
      ? ` It takes: ${words.join(', ')}.`
      : near
        ? ` Did you mean ${near}?`
        : '';
  const cause = inBrowser
    ? `This browser doesn't know ${text}, so it never matches here`
    : `No browser knows ${text}, so it never matches`;
  return { code: 'unknown-feature', message: `${cause}. Check the spelling, the value and its unit.${hint}` };
}

/** A custom name that stands where only a parenthesized one can. */
function bareNameIn(term: Term): string | null {
  if (term.kind === 'type')
    return isCustomName(term.name) ? (/--\S*/.exec(term.text)?.[0] ?? term.name) : null;
  const { source, tokens } = readTokens(term.text);
  const level = term.kind === 'enclosed' ? (tokens[0]?.children ?? []) : tokens;
  if (level.some(({ type }) => type !== T.Ident && type !== T.LeftParenthesis)) return null;
  const names = level.map((token) => nameOf(source, token) ?? '');
  if (term.kind === 'enclosed' && !names.some((name) => /^(?:and|or|not)$/i.test(name))) return null;
  return names.find(isCustomName) ?? null;
}

function describeInvalid(text: string): string {
  if (!text) return 'A query in the list is empty. Remove the extra comma.';
  const byMistake: [RegExp, string][] = [
    [/\)\s*\(|^[\w-]+\s+\((?<!^not\s+\()/i, 'Put "and" between the terms.'],
    [/^:/, 'Remove the colon after the name.'],
    [/@/, 'A semicolon is missing before the next rule.'],
    [/\b(?:and|or|not)\(/i, 'Put a space between the keyword and the parenthesis.'],
    [/\band\b.*\bor\b|\bor\b.*\band\b/is, 'Use parentheses to say how "and" and "or" group.'],
    [
      /\b(?:and|or)\s+not\b|^not\s*\(.*\)\s*(?:and|or)\b/is,
      'Put "not" and what it negates inside parentheses.',
    ],
    [/\b(?:and|or)\s+(?:screen|print|all)\b/i, 'A media type has to come first.'],
  ];
  const invisible = invisibleIn(text);
  const advice = invisible
    ? `It has ${invisible} in it, which CSS reads as a letter. Type it again.`
    : byMistake.find(([pattern]) => pattern.test(text.slice(0, 500)))?.[1];
  return `"${brief(text)}" is not a valid media query, so it never matches. ${advice ?? 'Put each term in parentheses, and join them with "and", "or" or commas.'}`;
}
