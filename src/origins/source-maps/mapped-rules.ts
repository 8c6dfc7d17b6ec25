import type { CompiledRule } from '../../analysis/facts.ts';
import { addTo } from '../../collections/maps.ts';
import { blocksAround, type WrittenDefinition } from '../../query/definition.ts';
import { parseQueryList } from '../../query/parse.ts';
import { GROUP_KEYWORDS, type ScannedRule } from '../../query/scan.ts';
import type { ContentView } from '../../runtime/view.ts';
import { validDefinitionsIn } from '../../source/source.ts';
import {
  type AuthoredFile,
  ancestry,
  mediaRuleAt,
  readAuthoredFile,
  type SourceRule,
} from '../authored-rules.ts';
import type { LoadedMap } from './load.ts';
import { contentsOf } from './merged-rules.ts';
import { originFinder } from './origins.ts';

/** What one compiled `@media` rule was made from. */
export interface MappedRule {
  /** The block that it is mapped to, and those around it that the compiler folded into its query. */
  chain: SourceRule[];
  /** Other blocks whose rules the compiler put into it. */
  merged: SourceRule[];
  /** The names that the compiler left in its query, or in that of another part of the same split rule. */
  left: Set<string>;
  contents?: CompiledRule['contents'];
}

export interface MappedSheet {
  sources: AuthoredFile[];
  /** By the compiled rule. */
  compiledRules: Map<ScannedRule, MappedRule>;
  /** Blocks with custom names that no compiled rule stands for. */
  lost: SourceRule[];
  /** Definitions as a preprocessor put them out: with their variables filled in, but in no authored file. */
  hints: WrittenDefinition[];
}

/** Pairs each compiled `@media` rule with its authored one, by position. */
export function mapRules(content: ContentView, { map, texts }: LoadedMap): MappedSheet {
  const all = texts.map((text, index) => readAuthoredFile(map.resolvedSources[index] ?? '', text ?? ''));
  const compiledRules = new Map<ScannedRule, MappedRule>();
  if (
    !all.some(({ source }) => source.definitions.length || source.uses.some(({ list }) => list.names.length))
  )
    return { sources: all, compiledRules, lost: [], hints: [] };

  const originOf = originFinder(content, map, all);
  const origins = new Map(content.allRules().map((rule) => [rule, originOf(rule)]));
  const used = new Set([...origins.values()].map((origin) => origin?.source));
  const intermediates = intermediatesAmong(all, used, content.allRules());
  const sources = all.filter((source) => !intermediates.includes(source));
  const represented = new Set<SourceRule>();
  const nearestMapped = new Map<ScannedRule | null, MappedRule | undefined>();
  for (const [rule, origin] of origins) {
    const outer = nearestMapped.get(rule.parent);
    nearestMapped.set(rule, outer);
    const block = origin && (outer || rule.keyword === 'media') && mediaRuleAt(origin.source, origin.offset);
    if (!origin || !block) continue;

    const inPrelude = origin.offset <= block.rule.start + '@media '.length + block.rule.prelude.length;
    if (rule.keyword === 'media' && rule.hasBlock && inPrelude) {
      const standing = blocksAround(rule).flatMap((around) => compiledRules.get(around)?.chain ?? []);
      const folded = ancestry(block.parent).filter((each) => !standing.includes(each));
      const left = outer?.chain[0] === block ? outer.left : new Set<string>();
      if (rule.prelude.includes('--')) for (const name of parseQueryList(rule.prelude).names) left.add(name);
      const compiledRule = { chain: [block, ...folded], merged: [], left };
      compiledRules.set(rule, compiledRule);
      nearestMapped.set(rule, compiledRule);
      for (const each of compiledRule.chain) represented.add(each);
    } else if (
      outer &&
      !ancestry(block).includes(outer.chain[0] as SourceRule) &&
      !ancestry(outer.chain[0] as SourceRule).includes(block)
    ) {
      // A mixin's rules come from elsewhere too, but Sass merges no neighbours.
      if (!block.file.preprocessed && !outer.merged.includes(block)) outer.merged.push(block);
    }
  }
  for (const { merged } of compiledRules.values()) for (const block of merged) represented.add(block);
  addSwallowed(sources, compiledRules, represented);
  for (const [rule, compiledRule] of compiledRules)
    if (compiledRule.merged.length)
      compiledRule.contents =
        contentsOf(content.source.text, rule, compiledRule.merged, origins) ?? undefined;

  const isEmitted = ({ rule }: SourceRule): boolean =>
    blocksAround(rule).every(({ keyword }) => !keyword || GROUP_KEYWORDS.includes(keyword));
  const lost = sources
    .flatMap(({ mediaRules }) => mediaRules)
    .filter(
      (block) => block.list.names.length && !represented.has(block) && isEmitted(block) && !isEmpty(block),
    );
  return {
    sources,
    compiledRules,
    lost,
    hints: intermediates.flatMap(({ source }) => validDefinitionsIn(source).map(({ written }) => written)),
  };
}

const countBlocks = (rules: ScannedRule[]): number => rules.filter(({ hasBlock }) => hasBlock).length;

/**
 * The map of a build in several steps can keep an earlier step's output as one more source. That file repeats the
 * whole sheet, and no compiled rule starts in it. So does none in a small file that a minifier has merged away.
 */
function intermediatesAmong(
  sources: AuthoredFile[],
  used: Set<AuthoredFile | undefined>,
  compiled: ScannedRule[],
): AuthoredFile[] {
  const afterPreprocessor = sources.some(({ preprocessed }) => preprocessed);
  const size = countBlocks(compiled);
  return sources.filter((source) => {
    if (source.preprocessed || used.has(source) || !countBlocks(source.rules)) return false;
    return (
      afterPreprocessor ||
      (countBlocks(source.rules) >= size && !source.mediaRules.some(({ list }) => list.names.length))
    );
  });
}

const isEmpty = ({ file: source, rule }: SourceRule): boolean =>
  /^[^{]*\{\s*\}$/.test(source.css.slice(rule.start, rule.end).replace(/\/\*[\s\S]*?\*\//g, ''));

/**
 * A minifier that merges two neighbours can also merge the style rules in them, and then no mapping is left of the
 * second. So a block that has vanished right after a mapped one is taken to be inside it.
 */
function addSwallowed(
  sources: AuthoredFile[],
  compiledRules: Map<ScannedRule, MappedRule>,
  represented: Set<SourceRule>,
): void {
  const mappedOf = new Map<SourceRule, MappedRule[]>();
  for (const compiledRule of compiledRules.values()) {
    for (const block of [compiledRule.chain[0] as SourceRule, ...compiledRule.merged])
      addTo(mappedOf, block, compiledRule);
  }
  const lastOfFiles: MappedRule[] = [];
  const firstOfFiles: SourceRule[] = [];
  for (const source of sources) {
    const blockOf = new Map(source.mediaRules.map((block) => [block.rule, block]));
    const previous = new Map<ScannedRule | null, MappedRule[]>();
    for (const rule of source.rules) {
      const block = blockOf.get(rule);
      if (!rule.hasBlock || (block && isEmpty(block))) continue;
      const vanished = block && !represented.has(block);
      const before = previous.get(rule.parent);
      if (vanished && !before && !rule.parent) firstOfFiles.push(block);
      if (!vanished) previous.set(rule.parent, (block && mappedOf.get(block)) ?? []);
      else {
        for (const compiledRule of before ?? []) compiledRule.merged.push(block);
        if (before?.length) represented.add(block);
      }
    }
    for (const compiledRule of previous.get(null) ?? []) lastOfFiles.push(compiledRule);
  }
  // A map doesn't say in which order its files were joined, so any file's last block may have taken it.
  for (const block of firstOfFiles) {
    for (const compiledRule of lastOfFiles)
      if (compiledRule.chain[0]?.file !== block.file) compiledRule.merged.push(block);
  }
}
