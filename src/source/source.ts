// What one authored file says, as it is written.

import { getOrInsert } from '../collections/maps.ts';
import type { QueryList } from '../query/ast.ts';
import { blocksAround, definitionsIn } from '../query/definition.ts';
import { Lines } from '../query/lines.ts';
import { parseQueryList } from '../query/parse.ts';
import { parseSizes } from '../query/preludes.ts';
import type { ScannedRule } from '../query/scan.ts';
import { GROUP_KEYWORDS } from '../query/scan.ts';
import type { UnsupportedPlace } from '../query/uses.ts';
import { endOfHead, endOfPrelude, unsupportedUsesIn, usesIn } from '../query/uses.ts';
import { LIMITS } from '../report/limits.ts';
import type { Location, Use } from '../report/report.ts';
import { type DefinitionFact, unranked } from '../resolve/definition-fact.ts';
import {
  markStylusVariables,
  markValues,
  namePatternAt,
  namePatternsIn,
  namesMentionedIn,
  withHiddenNames,
} from './build-syntax.ts';
import { isLeftToCss, specifiersOf } from './imports.ts';
import { languageNamed } from './languages.ts';
import type { Span } from './markup.ts';
import type { ScannedSource } from './scan.ts';
import { languageOfTag, scanSource } from './scan.ts';
import type { Unclosed } from './unclosed.ts';

export interface SourceUse {
  use: Use;
  list: QueryList;
  /** Its `@media` rule, if it is one. */
  rule: ScannedRule | null;
  /** The index of the use around it among the file's uses, or -1. */
  parent: number;
  /** It isn't compiled as a part of this file: it is in a mixin, an attribute or a script. */
  isMoved: boolean;
}

export interface Import {
  specifier: string;
  /** Of the text that it stands in. */
  language: string;
  location: Location;
  /** What follows it: a preprocessor, the tools that read plain CSS, or for a `<link>` the browser. */
  by: 'preprocessor' | 'css' | 'link';
}

export interface Source {
  url: string;
  preprocessed: boolean;
  definitions: DefinitionFact<Location>[];
  uses: SourceUse[];
  unsupportedUses: { name: string; place: UnsupportedPlace; location: Location }[];
  unclosed: { what: Unclosed['what']; location: Location }[];
  imports: Import[];
  layers: ScannedRule[];
  /** Names, and patterns of names, that the build may put into a query. */
  mentions: (string | RegExp)[];
}

/** The at-rules of CSS itself in which a definition doesn't count. Any other is a build tool's. */
const CLOSED_BLOCK =
  /^(?:|font-.*|(?:-\w+-)?keyframes|page|property|counter-style|position-try|view-transition)$/;

/** Whether a block is one of CSS itself, and so is still there when a preprocessor has run. */
export const isCssBlock = (keyword: string): boolean =>
  CLOSED_BLOCK.test(keyword) || GROUP_KEYWORDS.includes(keyword);

/** What a template engine has yet to fill in. */
const TEMPLATE = /[{}]|<[%?]/;

/** Files can share `lists`: most queries of a project are the same few, and analysis checks each list once. */
export function parseSource(scanned: ScannedSource, lists = new Map<string, QueryList>()): Source {
  const { url, preprocessed } = scanned;
  const source: Source = {
    url,
    preprocessed,
    definitions: [],
    uses: [],
    unsupportedUses: [],
    unclosed: [],
    imports: [],
    layers: [],
    mentions: [],
  };
  const listOf = (query: string): QueryList =>
    getOrInsert(lists, query, () => withHiddenNames(parseQueryList(query)));
  addAttributes(source, scanned, listOf);
  addRules(source, scanned, listOf);
  return source;
}

/** A definition that isn't written as a rule. Its query is null where that can't be known. */
export function definitionFrom(
  name: string,
  query: string | null,
  location: Location,
): DefinitionFact<Location> | undefined {
  const [found] = parseSource(
    scanSource(location.url, `@custom-media ${name} ${query ?? '$unknown'};`, 'css'),
  ).definitions;
  if (found && query === null) found.written.list.text = '';
  return found && { ...found, location };
}

/** The definitions that give a name a meaning by themselves. */
export const validDefinitionsIn = ({ definitions }: Source): DefinitionFact<Location>[] =>
  definitions.filter(({ written, pattern }) => !written.invalid && !pattern);

function addAttributes(
  source: Source,
  { url, text, tags }: ScannedSource,
  listOf: (query: string) => QueryList,
): void {
  const lines = new Lines(text);
  const locate = ({ start, end }: Span): Location => ({ url, ...lines.rangeOf(start, end) });
  for (const tag of tags) {
    const { name, attributes } = tag;
    const media = /^(?:link|style|source)$/.test(name) && attributes.get('media');
    const sizes = /^(?:img|source)$/.test(name) && attributes.get('sizes');
    for (const attribute of [media, sizes]) {
      if (!attribute || TEMPLATE.test(attribute.value)) continue;
      const queries =
        attribute === media
          ? [attribute.value.trim()]
          : parseSizes(attribute.value).map(({ condition }) => condition);
      for (const query of queries.filter(Boolean))
        source.uses.push({
          use: { query, location: locate(attribute), kind: 'attribute' },
          list: listOf(query),
          rule: null,
          parent: -1,
          isMoved: true,
        });
    }
    const isLinked = name === 'link' && /\bstylesheet\b/i.test(attributes.get('rel')?.value ?? '');
    const specifier = (isLinked || name === 'style') && attributes.get(isLinked ? 'href' : 'src')?.value;
    if (specifier)
      source.imports.push({
        specifier,
        language: languageOfTag(attributes),
        location: locate(tag),
        by: isLinked ? 'link' : 'preprocessor',
      });
  }
}

function addRules(
  source: Source,
  { url, text, css, rules, blocks, unclosed }: ScannedSource,
  listOf: (query: string) => QueryList,
): void {
  const lines = new Lines(css);
  const authoredLines = new Lines(text);
  const locate = (start: number, end: number): Location => ({ url, ...lines.rangeOf(start, end) });
  const languageAt = (offset: number): string =>
    blocks.findLast(({ start }) => start <= offset)?.language ?? 'css';
  /** The indented syntax has no semicolon of its own. */
  const locateRule = (rule: ScannedRule): Location =>
    locate(
      rule.start,
      languageNamed(languageAt(rule.start))?.indented ? endOfPrelude(css, rule) : endOfHead(css, rule),
    );
  /** Interpolations have other brackets in `css`. */
  const asAuthored = (query: string, after: number): string => {
    const at = query.includes('#(') ? css.indexOf(query, after) : -1;
    if (at < 0) return query;
    const from = authoredLines.offsetOf(lines.positionOf(at));
    return text.slice(from, from + query.length);
  };

  source.unclosed = unclosed.map(({ what, start }) => ({ what, location: locate(start, start + 1) }));

  const values = new Set<string>();
  for (const rule of rules) {
    const { keyword, prelude } = rule;
    for (const specifier of specifiersOf(rule))
      source.imports.push({
        specifier,
        language: languageAt(rule.start),
        location: locateRule(rule),
        by: isLeftToCss(rule, specifier, languageAt(rule.start)) ? 'css' : 'preprocessor',
      });
    if (keyword === 'layer') source.layers.push(rule);
    else if (keyword === 'value')
      for (const word of prelude.split(/:|\sfrom\s/)[0]?.match(/[\w-]+/g) ?? []) values.add(word);
    if (!prelude.includes('--')) continue;
    const isQuery = keyword === 'media' || keyword === 'custom-media';
    source.mentions.push(...(isQuery ? namePatternsIn(prelude) : namesMentionedIn(prelude)));
  }

  for (const written of definitionsIn(rules)) {
    const { rule, blocks: around, invalid } = written;
    const pattern = rule.swallowed ? null : namePatternAt(rule.prelude, 0);
    const isClosedIn = around.some(({ keyword }) => CLOSED_BLOCK.test(keyword));
    const isLifted = around.some(({ keyword }) => keyword === 'at-root');
    const isLeftToBuild =
      (invalid === 'misplaced' && (!isClosedIn || isLifted)) || (invalid === 'name' && pattern);
    const marked = markValues(written.list.text, values);
    const list = withHiddenNames(marked === written.list.text ? written.list : parseQueryList(marked));
    const authored = {
      ...written,
      list: { ...list, text: asAuthored(written.list.text, rule.start) },
      invalid: isLeftToBuild ? null : invalid,
    };
    source.definitions.push({
      ...unranked(authored, locateRule(rule)),
      isUncertain: around.some(
        ({ keyword }) => keyword === 'supports' || (keyword && !GROUP_KEYWORDS.includes(keyword)),
      ),
      pattern,
    });
  }

  const indexes = new Map<ScannedRule, number>();
  for (const { kind, query, start, end, rule, embedded } of usesIn(css, rules)) {
    // More files after a comma, and a tool's options such as `source(none)`, are no condition.
    if (kind === 'import' && /^(?:,|[\w-]+\()/.test(query) && !query.includes('(--')) continue;
    const use = { query: asAuthored(query, start), location: locate(start, end), kind };
    const around = rule.parent && rule.depth <= LIMITS.blockDepth ? blocksAround(rule) : [];
    // What stands in a mixin's argument or in `@at-root` may end up anywhere.
    const outer = around.findLast(({ keyword }) => /^(?:media|include|at-root)$/.test(keyword));
    indexes.set(rule, source.uses.length);
    source.uses.push({
      use,
      parent: (outer && indexes.get(outer)) ?? -1,
      list: listOf(languageAt(start) === 'styl' ? markStylusVariables(query) : markValues(query, values)),
      rule: kind === 'rule' && !embedded ? rule : null,
      isMoved: around.some(({ keyword }) => keyword.endsWith('mixin')),
    });
  }
  for (const { name, place, start, end } of unsupportedUsesIn(css, rules))
    source.unsupportedUses.push({ name, place, location: locate(start, end) });
}
