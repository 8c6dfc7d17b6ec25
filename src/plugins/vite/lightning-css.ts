// Marks rules from inside Lightning CSS. A visitor sees the whole bundle before names are compiled or rules merged.
// It gives back nothing but queries and simple rules, since other values don't all survive the way back unchanged.

import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { CustomAtRules, MediaQuery, ReturnedRule, Visitor } from 'lightningcss';
import type { ResolvedConfig } from 'vite';
import { AuthoredRules } from '../marks/authored-rules.ts';
import type { Options } from '../marks/options.ts';
import { fileOf, projectOf } from '../marks/paths.ts';
import { ProjectSources } from '../marks/sources.ts';
import { askedForMarks } from '../marks/wanted.ts';
import type { Bundler } from '../postcss/create.ts';
import { type Additions, type Anchor, additionsTo, keyOf } from './lightning-css-marks.ts';

type LightningCss = typeof import('lightningcss');

/** For each visitor that leaves marks, the project's own. A framework may hand one run's options to the next. */
const ownVisitors = new WeakMap<object, Visitor<CustomAtRules> | undefined>();

/** The copy that Vite uses. */
function lightningCssOf(root: string): LightningCss {
  const paths = [root, dirname(fileURLToPath(import.meta.url))];
  return createRequire(createRequire(join(root, 'package.json')).resolve('vite', { paths }))('lightningcss');
}

function markingVisitor(root: string, options: Options, bundler: Bundler): Visitor<CustomAtRules> {
  const { transform } = lightningCssOf(root);
  const serialize = (queries: MediaQuery[]): string => {
    const code = Buffer.from('@import "a" print;');
    const output = transform({ filename: 'query.css', code, visitor: { MediaQuery: () => queries } });
    return /^@import "a" ?(.*);/s.exec(output.code.toString())?.[1] ?? '';
  };
  // One sheet is visited from start to end before the next.
  let additions: Additions | null = null;
  const withData = (rule: Anchor): ReturnedRule[] | undefined => {
    if (additions?.after !== keyOf(rule.value.loc)) return undefined;
    additions.after = '';
    // Lightning CSS gives null for what an import lacks, and refuses to take that back.
    const value = Object.fromEntries(Object.entries(rule.value).filter(([, part]) => part !== null));
    return [{ ...rule, value } as ReturnedRule, additions.dataRule];
  };
  return {
    StyleSheet(sheet) {
      const files = sheet.sources.map((source) => fileOf(resolve(root, source)));
      const authored = new AuthoredRules(new ProjectSources(bundler.paths));
      const project = options.root ?? projectOf(files[0]);
      additions = additionsTo(sheet, { ...bundler, files, authored, project, serialize });
    },
    Rule: { 'custom-media': withData, 'layer-statement': withData, import: withData, namespace: withData },
    // A visitor of `@media` rules would have all that they hold copied for it a second time.
    MediaQuery(query: MediaQuery) {
      const mediaType = additions?.marks.get(JSON.stringify(query))?.pop();
      return mediaType ? [query, { mediaType }] : undefined;
    },
  };
}

export function joinLightningCss({ css, root }: ResolvedConfig, options: Options, bundler: Bundler): void {
  // Without the draft, the names reach the browser as they are.
  if (!css.lightningcss?.drafts?.customMedia) return;
  const given = css.lightningcss.visitor;
  const own = given && ownVisitors.has(given) ? ownVisitors.get(given) : given;
  let visitor = own;
  if (askedForMarks(options) ?? !bundler.isProduction) {
    const marking = markingVisitor(root, options, bundler);
    visitor = own ? lightningCssOf(root).composeVisitors([marking, own as typeof marking]) : marking;
    ownVisitors.set(visitor, own as typeof marking);
  }
  css.lightningcss = { ...css.lightningcss, visitor };
}
