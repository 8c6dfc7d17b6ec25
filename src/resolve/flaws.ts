// What is wrong with a query or a definition by its text alone. Each message names the cause and the cure.
import * as T from 'css-tree/tokenizer';
import { FEATURES, isFeatureName } from '../features.ts';
import { LIMITS } from '../limits.ts';
import type { ProblemCode } from '../protocol.ts';
import { isCustomName, type MediaQueryList, type Term } from '../query/ast.ts';
import type { WrittenDefinition } from '../query/definition.ts';
import { nameOf, readTokens } from '../query/tokens.ts';
import { type Environment, isOurs, nativeText, testDiscrete } from './compile.ts';

export interface Finding {
  code: ProblemCode;
  message: string;
  names: string[];
}

/** Page text for a message: on one line, and short. */
export function brief(text: string, length = 80): string {
  const line = text
    .slice(0, length * 4)
    .replace(/\s+/g, ' ')
    .trim();
  return line.length > length ? `${line.slice(0, length - 1)}…` : line;
}

export function flawOfDefinition({ name, flaw, blocks, rule }: WrittenDefinition): Finding | null {
  const names = name ? [name] : [];
  const shown = brief(name);
  const invalid = (message: string): Finding => ({ code: 'invalid-definition', message, names });
  switch (flaw) {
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
      return invalid(
        `The definition of ${shown} is read as part of the rule before it. End that rule with a semicolon.`,
      );
    case 'block':
      return invalid(`The definition of ${shown} has a block. End it with a semicolon after its query.`);
    case 'name':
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

/** `owner` is the name that the list defines, or null for a use. A malformed plain query is passed over unless `thorough`. */
export function flawsOfQuery(
  list: MediaQueryList,
  owner: string | null,
  environment: Environment,
  thorough = false,
): Finding[] {
  const concernsUs = thorough || owner !== null || list.terms.some(isOurs) || /(?<![\w-])--/.test(list.text);
  const names = owner === null ? list.names : [owner];
  return list.terms.flatMap((term) => {
    const found = flawOfTerm(term, concernsUs, environment);
    return found ? { names, ...found } : [];
  });
}

function flawOfTerm(
  term: Term,
  concernsUs: boolean,
  environment: Environment,
): (Omit<Finding, 'names'> & { names?: string[] }) | null {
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
  if (term.kind === 'invalid' || (term.kind === 'enclosed' && term.text.includes('--'))) {
    return concernsUs ? { code: 'invalid-query', message: describeInvalid(term.text) } : null;
  }
  if (term.kind === 'type' || (term.kind === 'feature' && isCustomName(term.name))) return null;

  if (term.kind === 'feature' && isFeatureName(term.name)) {
    const row = FEATURES[term.name];
    if (testDiscrete(row, row.fallback, term) !== null) return null;
    return {
      code: 'unknown-feature',
      message: `${text} never matches. Write (${term.name}: value) with one of: ${row.values.join(', ')}.`,
    };
  }
  // A plain query for another engine, or an old hack, is there on purpose.
  if (!concernsUs && /(?:[(\s]|min-|max-)-(?:webkit|moz|ms|o|apple)-|\\/i.test(term.text)) return null;
  if (environment.knows(term.kind === 'feature' ? nativeText(term) : term.text)) return null;
  return {
    code: 'unknown-feature',
    message: `This browser doesn't know ${text}, so it never matches here. Check the spelling, the value and its unit.`,
  };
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
  const cures: [RegExp, string][] = [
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
  const cure = cures.find(([pattern]) => pattern.test(text.slice(0, 500)))?.[1];
  return `"${brief(text)}" is not a valid media query, so it never matches. ${cure ?? 'Put each term in parentheses, and join them with "and", "or" or commas.'}`;
}
