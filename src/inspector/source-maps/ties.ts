import { traceSegment } from '@jridgewell/trace-mapping';
import type { Location } from '../../protocol.ts';
import type { MediaQueryList } from '../../query/ast.ts';
import { blocksAround, definitionsIn, type WrittenDefinition } from '../../query/definition.ts';
import { parseQueryList } from '../../query/parse.ts';
import { GROUP_KEYWORDS, type ScannedRule, scanRules } from '../../query/scan.ts';
import type { Content } from '../../runtime/sheets/content.ts';
import { linesOf, locate } from '../locations.ts';
import { toCss } from './dialects.ts';
import type { LoadedMap } from './load.ts';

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

/** What one compiled `@media` rule was made from. */
export interface Tie {
  /** The block that it is mapped to, and those around it that the compiler folded into its query. */
  chain: Block[];
  /** Other blocks whose rules the compiler put into it. */
  merged: Block[];
}

export interface Ties {
  sources: Source[];
  /** By the compiled rule. */
  ties: Map<ScannedRule, Tie>;
  /** Blocks with custom names that no compiled rule stands for. */
  lost: Block[];
}

export const locateIn = (source: Source, rule: ScannedRule): Location =>
  locate({ url: source.url }, source.css, rule.start);

function readSource(url: string, text: string): Source {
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
function blockAt({ blocks }: Source, offset: number): Block | null {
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

const ancestry = (block: Block | null): Block[] => {
  const blocks: Block[] = [];
  for (let each = block; each; each = each.parent) blocks.push(each);
  return blocks;
};

/** Ties each compiled `@media` rule to its authored one, by position. */
export function tieRules(content: Content, { map, texts }: LoadedMap): Ties {
  const sources = texts.map((text, index) => readSource(map.resolvedSources[index] ?? '', text ?? ''));
  const ties = new Map<ScannedRule, Tie>();
  if (!sources.some(({ blocks }) => blocks.some(({ list }) => list.names.length)))
    return { sources, ties, lost: [] };

  const originOf = originFinder(content, { map, texts }, sources);
  const represented = new Set<Block>();
  const nearestTie = new Map<ScannedRule | null, Tie | undefined>();
  for (const rule of content.allRules()) {
    const outer = nearestTie.get(rule.parent);
    nearestTie.set(rule, outer);
    const origin = (outer || rule.keyword === 'media') && originOf(rule);
    const block = origin && blockAt(origin.source, origin.offset);
    if (!origin || !block) continue;

    const inPrelude = origin.offset <= block.rule.start + '@media '.length + block.rule.prelude.length;
    if (rule.keyword === 'media' && rule.hasBlock && inPrelude) {
      const standing = blocksAround(rule).flatMap((around) => ties.get(around)?.chain ?? []);
      const folded = ancestry(block.parent).filter((each) => !standing.includes(each));
      const tie = { chain: [block, ...folded], merged: [] };
      ties.set(rule, tie);
      nearestTie.set(rule, tie);
      for (const each of tie.chain) represented.add(each);
    } else if (
      outer &&
      !ancestry(block).includes(outer.chain[0] as Block) &&
      !ancestry(outer.chain[0] as Block).includes(block)
    ) {
      // A mixin's rules come from elsewhere too, but Sass merges no neighbours.
      if (!block.source.preprocessed && !outer.merged.includes(block)) outer.merged.push(block);
    }
  }
  for (const { merged } of ties.values()) for (const block of merged) represented.add(block);
  addSwallowed(sources, ties, represented);

  const isEmitted = ({ rule }: Block): boolean =>
    blocksAround(rule).every(({ keyword }) => !keyword || GROUP_KEYWORDS.includes(keyword));
  const lost = sources
    .flatMap(({ blocks }) => blocks)
    .filter(
      (block) => block.list.names.length && !represented.has(block) && isEmitted(block) && !isEmpty(block),
    );
  return { sources, ties, lost };
}

const isEmpty = ({ source, rule }: Block): boolean =>
  /^[^{]*\{\s*\}$/.test(source.css.text.slice(rule.start, rule.end).replace(/\/\*[\s\S]*?\*\//g, ''));

/**
 * A minifier that merges two neighbours can also merge the style rules in them, and then no mapping is left of the
 * second. So a block that has vanished right after a tied one is taken to be inside it.
 */
function addSwallowed(sources: Source[], ties: Map<ScannedRule, Tie>, represented: Set<Block>): void {
  const tiesOf = new Map<Block, Tie[]>();
  for (const tie of ties.values()) {
    for (const block of [tie.chain[0] as Block, ...tie.merged])
      if (!tiesOf.get(block)?.push(tie)) tiesOf.set(block, [tie]);
  }
  const lastOfFiles: Tie[] = [];
  const firstOfFiles: Block[] = [];
  for (const source of sources) {
    const blockOf = new Map(source.blocks.map((block) => [block.rule, block]));
    const previous = new Map<ScannedRule | null, Tie[]>();
    for (const rule of source.rules) {
      const block = blockOf.get(rule);
      if (!rule.hasBlock || (block && isEmpty(block))) continue;
      const vanished = block && !represented.has(block);
      const before = previous.get(rule.parent);
      if (vanished && !before && !rule.parent) firstOfFiles.push(block);
      if (!vanished) previous.set(rule.parent, (block && tiesOf.get(block)) ?? []);
      else {
        for (const tie of before ?? []) tie.merged.push(block);
        if (before?.length) represented.add(block);
      }
    }
    for (const tie of previous.get(null) ?? []) lastOfFiles.push(tie);
  }
  // A map doesn't say in which order its files were joined, so any file's last block may have taken it.
  for (const block of firstOfFiles) {
    for (const tie of lastOfFiles) if (tie.chain[0]?.source !== block.source) tie.merged.push(block);
  }
}

function originFinder(
  content: Content,
  { map }: LoadedMap,
  sources: Source[],
): (rule: ScannedRule) => { source: Source; offset: number } | null {
  const { text } = content.source;
  const lines = linesOf(content.source);
  const encoder = new TextEncoder();
  // Lightning CSS counts columns in bytes. Rules are asked for in order, so the count goes on from the last one.
  let counted = { line: 0, offset: 0, bytes: 0 };
  return ({ start }) => {
    const { line, column } = lines.positionOf(start);
    if (counted.line !== line) counted = { line, offset: start - column + 1, bytes: 0 };
    counted = {
      line,
      offset: start,
      bytes: counted.bytes + encoder.encode(text.slice(counted.offset, start)).length,
    };
    for (const wanted of [column - 1, counted.bytes]) {
      const [generated, index, sourceLine, sourceColumn] = traceSegment(map, line - 1, wanted) ?? [];
      const source = sources[index ?? -1];
      // Some tools map a rule from the indentation before it.
      const exact =
        generated === wanted || (generated === 0 && !text.slice(start - column + 1, start).trim());
      if (!source || !exact) continue;
      const offset = linesOf(source.css).offsetOf({
        line: (sourceLine ?? 0) + 1,
        column: (sourceColumn ?? 0) + 1,
      });
      return {
        source,
        offset: offset + (/^[ \t]*/.exec(source.css.text.slice(offset, offset + 200))?.[0].length ?? 0),
      };
    }
    return null;
  };
}
