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
import { markOfData, markOfUse } from '../../query/marks.ts';
import { encodeMarks } from '../marks/data.ts';
import type { Options } from '../marks/options.ts';
import { fileOf, projectOf } from '../marks/paths.ts';
import { ProjectSources } from '../marks/sources.ts';
import type { Bundler } from '../postcss/create.ts';
import { AuthoredQueries, type ParsedQuery } from './authored-queries.ts';

type LightningCss = typeof import('lightningcss');

/** The copy that Vite uses. */
function lightningCssOf(root: string): LightningCss {
  const paths = [root, dirname(fileURLToPath(import.meta.url))];
  return createRequire(createRequire(join(root, 'package.json')).resolve('vite', { paths }))('lightningcss');
}

/** A key in the options of Lightning CSS, which ignores it. */
const JOINED = 'customMediaDevtools';

const keyOf = ({ source_index, line, column }: Location2): string => `${source_index} ${line} ${column}`;

const namesIn = (queries: MediaQuery[]): string[] => [
  ...new Set(
    [...JSON.stringify(queries).matchAll(/"name":("--(?:[^"\\]|\\.)*")/g)].map(([, name]) =>
      JSON.parse(`${name}`),
    ),
  ),
];

const isMark = ({ mediaType }: MediaQuery): boolean => mediaType.startsWith('cmd-');

/** The `@media` rules at any depth. */
function mediaRulesIn(rules: Rule[]): Extract<Rule, { type: 'media' }>[] {
  return rules.flatMap((rule) => {
    const { rules: inner } = (('value' in rule && rule.value) || {}) as { rules?: Rule[] };
    return [...(rule.type === 'media' ? [rule] : []), ...(Array.isArray(inner) ? mediaRulesIn(inner) : [])];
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

export function joinLightningCss(css: CSSOptions, root: string, options: Options, bundler: Bundler): void {
  // Without the draft, the names reach the browser as they are. A framework may resolve one config twice.
  if (!css.lightningcss?.drafts?.customMedia || JOINED in css.lightningcss) return;
  const lightningCss = lightningCssOf(root);
  // One sheet is visited from start to end before the next, so these are always those of one sheet.
  let data: { id: string; encoded: string; after: string } | null = null;
  let marks = new Map<string, string>();
  let nextMark: string | undefined;

  const read = ({ rules, sources }: StyleSheet): void => {
    const authored = new AuthoredQueries(new ProjectSources(bundler.paths), lightningCss);
    const parsedOf = (
      keyword: string,
      loc: Location2,
      queries: MediaQuery[],
      name?: string,
    ): ParsedQuery => ({
      keyword,
      file: fileOf(resolve(root, sources[loc.source_index] ?? '')),
      line: loc.line + 1,
      column: loc.column,
      names: name ? [name] : namesIn(queries),
      queries,
    });
    const defined = rules.flatMap((rule) => (rule.type === 'custom-media' ? rule.value : []));
    const used = mediaRulesIn(defined.length ? rules : [])
      .map(({ value }) => value)
      .filter(({ query: { mediaQueries } }) => namesIn(mediaQueries).length && !mediaQueries.some(isMark));
    const winners = new Map(defined.map((each) => [each.name, each]));
    const definitions = defined.map((each) => ({
      name: each.name,
      wins: winners.get(each.name) === each,
      ...authored.find(parsedOf('custom-media', each.loc, each.query.mediaQueries, each.name)),
    }));
    const uses = used.map(({ loc, query }) => authored.find(parsedOf('media', loc, query.mediaQueries)));
    const entry = fileOf(resolve(root, sources[0] ?? ''));
    // Tailwind's production build has compiled the names before this step.
    const earlier = bundler.isAfterTailwind && !defined.length ? authored.sources.definitionsFrom(entry) : [];
    const input = earlier.length ? { definitions: earlier, uses, infer: 1 as const } : { definitions, uses };
    // The data goes after a rule that can be given back unharmed, and where it hides no `@import`.
    const anchor = rules
      .slice(rules.findLastIndex(({ type }) => type === 'import' || type === 'namespace') + 1)
      .find((rule) => rule.type === 'custom-media' || rule.type === 'layer-statement');
    const made = anchor && input.definitions.length && encodeMarks(input, options.root ?? projectOf(entry));
    data = made ? { ...made, after: keyOf(anchor.value.loc) } : null;
    marks = new Map(made ? used.map(({ loc }, index) => [keyOf(loc), markOfUse(made.id, index)]) : []);
  };

  const withData = (
    rule: Extract<Rule, { type: 'custom-media' | 'layer-statement' }>,
  ): ReturnedRule[] | undefined => {
    if (data?.after !== keyOf(rule.value.loc)) return undefined;
    const added = dataRuleOf(data.id, data.encoded, rule.value.loc);
    data = null;
    return [rule, added];
  };
  const visitor: Visitor<CustomAtRules> = {
    StyleSheet: read,
    Rule: {
      'custom-media': withData,
      'layer-statement': withData,
      media({ value }) {
        nextMark = marks.get(keyOf(value.loc));
      },
    },
    MediaQuery(query) {
      const mediaType = nextMark;
      nextMark = undefined;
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
