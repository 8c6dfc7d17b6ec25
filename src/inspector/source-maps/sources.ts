import type { Location } from '../../protocol.ts';
import type { MediaQueryList } from '../../query/ast.ts';
import { definitionsIn, type WrittenDefinition } from '../../query/definition.ts';
import { parseQueryList } from '../../query/parse.ts';
import { type ScannedRule, scanRules } from '../../query/scan.ts';
import { locate } from '../locations.ts';
import { toCss } from './dialects.ts';

/** An authored file. */
export interface Source {
  url: string;
  /** As authored, and as CSS. */
  original: { text: string };
  css: { text: string };
  preprocessed: boolean;
  rules: ScannedRule[];
  definitions: WrittenDefinition[];
  blocks: Block[];
}

/** An authored `@media` rule. */
export interface Block {
  source: Source;
  rule: ScannedRule;
  list: MediaQueryList;
  parent: Block | null;
}

export const locateIn = (source: Source, rule: ScannedRule): Location =>
  locate({ url: source.url }, source.css, rule.start);

export function readSource(url: string, text: string): Source {
  const { css, preprocessed } = toCss(text.replace(/^\ufeff/, ''), url);
  const rules = scanRules(css);
  const definitions = definitionsIn(rules).filter(({ flaw }) => !flaw);
  const source: Source = {
    url,
    original: { text },
    css: { text: css },
    preprocessed,
    rules,
    definitions,
    blocks: [],
  };
  const inside = new Map<ScannedRule | null, Block | null>();
  for (const rule of rules) {
    const parent = inside.get(rule.parent) ?? null;
    const block =
      rule.keyword === 'media' ? { source, rule, list: parseQueryList(rule.prelude), parent } : null;
    if (block) source.blocks.push(block);
    inside.set(rule, block ?? parent);
  }
  return source;
}

/** The innermost block at an offset. */
export function blockAt({ blocks }: Source, offset: number): Block | null {
  let low = -1;
  for (let high = blocks.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if ((blocks[middle] as Block).rule.start <= offset) low = middle;
    else high = middle - 1;
  }
  let block = blocks[low] ?? null;
  while (block && offset >= block.rule.end) block = block.parent;
  return block;
}

export const ancestry = (block: Block | null): Block[] => {
  const blocks: Block[] = [];
  for (let each = block; each; each = each.parent) blocks.push(each);
  return blocks;
};
