// Marks rules from inside Lightning CSS. A visitor sees the whole bundle before names are compiled or rules merged.
// It gives back nothing but queries and definitions, since other values don't all survive the way back unchanged.

import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type {
  CustomAtRules,
  Location2,
  MediaQuery,
  ReturnedRule,
  Rule,
  StyleSheet,
  Visitor,
} from 'lightningcss';
import type { CSSOptions } from 'vite';
import { addTo } from '../../collections/maps.ts';
import { markOfData, markOfUse } from '../../origins/marks/format.ts';
import { encodeMarks } from '../marks/data.ts';
import type { Options } from '../marks/options.ts';
import { fileOf, projectOf } from '../marks/paths.ts';
import { ProjectSources } from '../marks/sources.ts';
import type { Bundler } from '../postcss/create.ts';
import { AuthoredQueries, type ParsedQuery } from './authored-queries.ts';

type LightningCss = typeof import('lightningcss');

type RuleOf<Type> = Extract<Rule, { type: Type }>;

/** What is to be added to one sheet. */
interface Additions {
  dataRule: ReturnedRule;
  /** The position of the rule that it goes after. */
  after: string;
  /** By the JSON of each query with a name: what to put after it each time that it comes. Empty is nothing. */
  marks: Map<string, string[]>;
}

/** A key in the options of Lightning CSS, which ignores it. */
const JOINED = 'customMediaDevtools';

/** The copy that Vite uses. */
function lightningCssOf(root: string): LightningCss {
  const paths = [root, dirname(fileURLToPath(import.meta.url))];
  return createRequire(createRequire(join(root, 'package.json')).resolve('vite', { paths }))('lightningcss');
}

const keyOf = ({ source_index, line, column }: Location2): string => `${source_index} ${line} ${column}`;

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

function additionsTo(
  { rules }: StyleSheet,
  files: string[],
  authored: AuthoredQueries,
  { isAfterTailwind }: Bundler,
  project: string,
): Additions | null {
  // The data goes after a rule that can be given back unharmed, and where it hides no `@import`.
  const anchor = rules
    .slice(rules.findLastIndex(({ type }) => type === 'import' || type === 'namespace') + 1)
    .find((rule) => rule.type === 'custom-media' || rule.type === 'layer-statement');
  if (!anchor) return null;
  const find = (
    keyword: string,
    { loc, query }: RuleOf<'media' | 'custom-media'>['value'],
    names: string[],
  ) => {
    const place = { file: files[loc.source_index] ?? '', line: loc.line + 1, column: loc.column };
    return authored.find({ keyword, names, queries: query.mediaQueries, ...place } satisfies ParsedQuery);
  };
  const defined = rules.flatMap((rule) => (rule.type === 'custom-media' ? rule.value : []));
  const winners = new Map(defined.map((each) => [each.name, each]));
  const definitions = defined.map((each) => ({
    name: each.name,
    wins: winners.get(each.name) === each,
    ...find('custom-media', each, [each.name]),
  }));

  const uses: ReturnType<typeof find>[] = [];
  /** Each query with a name, and the index of the use whose mark follows it. */
  const visits: { json: string; index: number | null }[] = [];
  for (const { type, value } of withQueries(defined.length ? rules : [])) {
    const { mediaQueries } = value.query;
    const named = mediaQueries
      .map((query) => JSON.stringify(query))
      .filter((json) => json.includes('"name":"--'));
    const isUse =
      type === 'media' && named.length && !mediaQueries.some(({ mediaType }) => mediaType.startsWith('cmd-'));
    visits.push(...named.map((json, at) => ({ json, index: isUse && !at ? uses.length : null })));
    if (isUse) uses.push(find('media', value, namesIn(named.join())));
  }

  const earlier = isAfterTailwind && !defined.length ? authored.sources.definitionsFrom(files[0] ?? '') : [];
  if (!earlier.length && !definitions.length) return null;
  const { id, encoded } = encodeMarks(
    earlier.length ? { definitions: earlier, uses, infer: 1 } : { definitions, uses },
    project,
  );
  const marks: Additions['marks'] = new Map();
  for (const { json, index } of visits.reverse())
    addTo(marks, json, index === null ? '' : markOfUse(id, index));
  return { dataRule: dataRuleOf(id, encoded, anchor.value.loc), after: keyOf(anchor.value.loc), marks };
}

export function joinLightningCss(css: CSSOptions, root: string, options: Options, bundler: Bundler): void {
  // Without the draft, the names reach the browser as they are. A framework may resolve one config twice.
  if (!css.lightningcss?.drafts?.customMedia || JOINED in css.lightningcss) return;
  const lightningCss = lightningCssOf(root);
  // One sheet is visited from start to end before the next.
  let additions: Additions | null = null;

  const withData = (rule: RuleOf<'custom-media' | 'layer-statement'>): ReturnedRule[] | undefined => {
    if (additions?.after !== keyOf(rule.value.loc)) return undefined;
    additions.after = '';
    return [rule, additions.dataRule];
  };
  const visitor: Visitor<CustomAtRules> = {
    StyleSheet(sheet) {
      const files = sheet.sources.map((source) => fileOf(resolve(root, source)));
      const authored = new AuthoredQueries(new ProjectSources(bundler.paths), lightningCss);
      additions = additionsTo(sheet, files, authored, bundler, options.root ?? projectOf(files[0]));
    },
    Rule: { 'custom-media': withData, 'layer-statement': withData },
    // A visitor of `@media` rules would have all that they hold copied for it a second time.
    MediaQuery(query: MediaQuery) {
      const mediaType = additions?.marks.get(JSON.stringify(query))?.pop();
      return mediaType ? [query, { mediaType }] : undefined;
    },
  };
  const own = css.lightningcss.visitor;
  css.lightningcss = {
    ...css.lightningcss,
    ...{ [JOINED]: true },
    visitor: own ? lightningCss.composeVisitors([visitor, own]) : visitor,
  };
}
