// What to add to one sheet that Lightning CSS has parsed.

import type { Location2, MediaQuery, ReturnedRule, Rule, StyleSheet } from 'lightningcss';
import { addTo, getOrInsert } from '../../collections/maps.ts';
import { markOfData, markOfUse } from '../../origins/marks/format.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { Lines, START } from '../../query/lines.ts';
import { rankFiles } from '../../source/ranking.ts';
import { definitionFrom } from '../../source/source.ts';
import type { AuthoredRules } from '../marks/authored-rules.ts';
import { PLUGIN_NAME } from '../marks/check-options.ts';
import { type CompilerInput, encodeMarks } from '../marks/data.ts';

export type RuleOf<Type> = Extract<Rule, { type: Type }>;

/** The rules that come back from a visitor as they were, so that the data can be put after one. */
export type Anchor = RuleOf<'custom-media' | 'layer-statement' | 'import' | 'namespace'>;

export interface Additions {
  dataRule: ReturnedRule;
  /** The position of the rule that it goes after. */
  after: string;
  /** By the JSON of each query with a name: what to put after it each time that it comes. Empty is nothing. */
  marks: Map<string, string[]>;
}

export interface SheetContext {
  /** By the `source_index` of a position. */
  files: string[];
  authored: AuthoredRules;
  project: string;
  isAfterTailwind: boolean;
  serialize(queries: MediaQuery[]): string;
}

export const keyOf = ({ source_index, line, column }: Location2): string =>
  `${source_index} ${line} ${column}`;

const namesIn = (json: string): string[] => [
  ...new Set([...json.matchAll(/"name":("--(?:[^"\\]|\\.)*")/g)].map(([, name]) => JSON.parse(`${name}`))),
];

/** The rules that have queries, at any depth, in the order in which they are visited. */
function withQueries(rules: Rule[]): RuleOf<'media' | 'custom-media'>[] {
  return rules.flatMap((rule) => {
    const { rules: inner } = (('value' in rule && rule.value) || {}) as { rules?: Rule[] };
    const own = rule.type === 'media' || rule.type === 'custom-media' ? [rule] : [];
    return Array.isArray(inner) && inner.length ? [...own, ...withQueries(inner)] : own;
  });
}

function dataRuleOf(id: string, encoded: string, loc: Location2): ReturnedRule {
  const initialValue = {
    type: 'token-list',
    value: [{ type: 'token', value: { type: 'string', value: encoded } }],
  };
  const property = {
    name: `--${markOfData(id)}`,
    syntax: { type: 'universal' },
    inherits: false,
    initialValue,
    loc,
  };
  const query = { mediaQueries: [{ mediaType: markOfData(id) }] };
  return {
    type: 'media',
    value: { query, rules: [{ type: 'property', value: property }], loc },
  } as ReturnedRule;
}

/** A rule before an `@import` or a `@namespace` would make that invalid, so the data goes after the last of those. */
function anchorIn(rules: Rule[], files: string[]): Anchor | undefined {
  const last = rules.findLastIndex(({ type }) => type === 'import' || type === 'namespace');
  const later = rules
    .slice(last + 1)
    .find(({ type }) => type === 'custom-media' || type === 'layer-statement');
  const anchor = (later ?? rules[last]) as Anchor | undefined;
  if (anchor?.type !== 'import') return anchor;
  const { source_index, line } = anchor.value.loc;
  const written = new Lines(readIfThere(DISK, files[source_index] ?? '') ?? '').textOf(line + 1) ?? '';
  // An import into a layer with no name would come back without its layer.
  if (!/["')]\s*layer(?![\w(-])/i.test(written)) return anchor;
  console.warn(
    `${PLUGIN_NAME}: ${files[0]} gets no marks. Give the layer of its last remote @import a name.`,
  );
  return undefined;
}

/** Every sheet imports the same definitions, so each is parsed once. */
const parsed = new Map<string, ReturnType<typeof definitionFrom>>();

export function additionsTo({ rules }: StyleSheet, context: SheetContext): Additions | null {
  const { files, authored, project, isAfterTailwind, serialize } = context;
  const find = ({ type, value: { loc, query } }: RuleOf<'media' | 'custom-media'>, names: string[]) => {
    const start = type === 'media' ? '' : `${names[0]} `;
    const prelude = (): string => start + serialize(query.mediaQueries);
    const place = { file: files[loc.source_index] ?? '', line: loc.line + 1, column: loc.column };
    const given = { ...place, keyword: type, names, prelude, text: () => '' };
    const exact = authored.atPosition(given);
    const { location = null } = exact ?? authored.mostLike(given) ?? {};
    return { query: (exact?.prelude ?? prelude()).slice(start.length).trim(), location };
  };
  const defined = rules.flatMap((rule) => {
    if (rule.type !== 'custom-media') return [];
    const { query, location } = find(rule, [rule.value.name]);
    const definition = getOrInsert(parsed, `${rule.value.name} ${query}`, () =>
      definitionFrom(rule.value.name, query, { url: '', ...START }),
    );
    // Ranking tells definitions apart by `written`, and a sheet may have the same one twice.
    return definition ? { ...definition, written: { ...definition.written }, location } : [];
  });

  const uses: CompilerInput['uses'] = [];
  /** Each query with a name, and the index of the use whose mark follows it. */
  const visits: { json: string; index: number | null }[] = [];
  for (const rule of withQueries(defined.length ? rules : [])) {
    const { mediaQueries } = rule.value.query;
    const named = mediaQueries
      .map((query) => JSON.stringify(query))
      .filter((json) => json.includes('"name":"--'));
    const isUse =
      rule.type === 'media' &&
      named.length &&
      !mediaQueries.some(({ mediaType }) => mediaType.startsWith('cmd-'));
    visits.push(...named.map((json, at) => ({ json, index: isUse && !at ? uses.length : null })));
    if (isUse) uses.push(find(rule, namesIn(named.join())));
  }

  const isCompiled = isAfterTailwind && !defined.length;
  const definitions = isCompiled
    ? authored.sources.definitionsFrom(files[0] ?? '')
    : rankFiles([{ definitions: defined }]);
  const anchor = definitions.length ? anchorIn(rules, files) : undefined;
  if (!anchor) return null;
  const { id, encoded } = encodeMarks({ definitions, uses, infer: isCompiled ? 1 : undefined }, project);
  const marks: Additions['marks'] = new Map();
  for (const { json, index } of visits.reverse())
    addTo(marks, json, index === null ? '' : markOfUse(id, index));
  return { dataRule: dataRuleOf(id, encoded, anchor.value.loc), after: keyOf(anchor.value.loc), marks };
}
