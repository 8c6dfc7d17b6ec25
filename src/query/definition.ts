import { LIMITS } from '../report/limits.ts';
import { isCustomName, type QueryList } from './ast.ts';
import { parseDefinitionQuery } from './parse.ts';
import { GROUP_KEYWORDS, type ScannedRule } from './scan.ts';
import { nameOf, readTokens, textOf } from './tokens.ts';

/** Why a `@custom-media` rule defines nothing. */
export type InvalidReason = 'name' | 'block' | 'swallowed' | 'misplaced' | 'too-deep';

export interface WrittenDefinition {
  /** For an invalid rule, the nearest thing to a name that it has. */
  name: string;
  list: QueryList;
  invalid: InvalidReason | null;
  rule: ScannedRule;
  /** The blocks around it, outermost first. */
  blocks: ScannedRule[];
}

/** The `@custom-media` rules among `rules`: `@custom-media <extension-name> [ <media-query-list> | true | false ];` */
export function definitionsIn(rules: readonly ScannedRule[]): WrittenDefinition[] {
  const definitions: WrittenDefinition[] = [];
  for (const rule of rules) {
    if (rule.keyword !== 'custom-media') continue;
    const tooDeep = rule.depth > LIMITS.blockDepth;
    const blocks = tooDeep ? [] : blocksAround(rule);
    const { name, valid, query } = splitPrelude(rule.prelude);
    let invalid: InvalidReason | null = null;
    if (tooDeep) invalid = 'too-deep';
    else if (rule.swallowed) invalid = 'swallowed';
    else if (!valid) invalid = 'name';
    else if (rule.hasBlock) invalid = 'block';
    else if (blocks.some((block) => !GROUP_KEYWORDS.includes(block.keyword))) invalid = 'misplaced';
    definitions.push({ name, list: parseDefinitionQuery(query), invalid, rule, blocks });
    // One past the limit is enough to report it.
    if (definitions.length > LIMITS.definitions) break;
  }
  return definitions;
}

export function blocksAround(rule: ScannedRule): ScannedRule[] {
  const blocks: ScannedRule[] = [];
  for (let block = rule.parent; block; block = block.parent) blocks.push(block);
  return blocks.reverse();
}

function splitPrelude(prelude: string): { name: string; valid: boolean; query: string } {
  // With no comment, escape or string in it, the usual prelude splits at its first space.
  const [, plainName, query] = /^(--[\w-]+) +([(\w][^/\\"']*\))$/.exec(prelude) ?? [];
  if (plainName && query) return { name: plainName, valid: true, query };
  const { source, tokens } = readTokens(prelude);
  const [first] = tokens;
  const name = nameOf(source, first);
  if (name !== null) return { name, valid: isCustomName(name), query: textOf(source, tokens.slice(1)) };
  const text = textOf(source, tokens);
  const word = /^[^\s(]*/.exec(text)?.[0] ?? '';
  return { name: word, valid: false, query: text.slice(word.length).trim() };
}
