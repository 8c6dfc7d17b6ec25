import type { Location, Use } from '../protocol.ts';
import type { MediaQueryList } from '../query/ast.ts';
import { parseQueryList } from '../query/parse.ts';
import type { Evaluator } from '../runtime/evaluator.ts';
import type { Scope } from '../runtime/scopes.ts';
import type { Sheet } from '../runtime/sheets/sheet.ts';
import type { Tree } from '../runtime/sheets/tree.ts';
import { type LiveRule, liveRulesOf } from './live-rules.ts';
import { hostOf, locate, type Place, placesOf } from './locations.ts';

export interface PageSheet {
  sheet: Sheet;
  tree: Tree;
  scope: PageScope;
  place: Place;
  rules: LiveRule[];
  /** Add an offset in its text to get a position in the order of the cascade. */
  order: number;
  locate(offset: number): Location | null;
}

/** A scope of the evaluator. Instances of one component each have their own there, and share one here. */
export interface PageScope {
  live: Scope;
  host: string | null;
  parent: PageScope | null;
}

/** A query somewhere on the page, ours or not. */
export interface Occurrence {
  use: Use;
  list: MediaQueryList;
  scope: PageScope;
  /** Null for one that is not in a sheet. */
  order: number | null;
}

export interface Page {
  /** The document's first. */
  scopes: PageScope[];
  sheets: Map<Sheet, PageSheet>;
  occurrences: Occurrence[];
  /** Adopted sheets that need different queries in different trees. */
  contested: Set<Sheet>;
}

/** More than any offset in one sheet. */
const SHEET_SPAN = 2 ** 26;

/** Gathers the page's scopes, sheets and queries. */
export function readPage(evaluator: Evaluator): Page {
  const page: Page = { scopes: [], sheets: new Map(), occurrences: [], contested: new Set() };
  const trees = evaluator.forest.trees.filter(({ root }) => root.isConnected);
  const scopeOf = scopeFinder(evaluator, page);
  const parsed = new Map<string, MediaQueryList>();
  let order = 0;

  const occur = (use: Use, scope: PageScope, at: number | null, known?: MediaQueryList): void => {
    const list = known ?? parsed.get(use.query) ?? parseQueryList(use.query);
    if (!known) parsed.set(use.query, list);
    page.occurrences.push({ use, list, scope, order: at });
  };

  for (const tree of trees) {
    const scope = scopeOf(tree);
    const places = placesOf(tree);
    const visit = (sheet: Sheet): void => {
      const known = page.sheets.get(sheet);
      if (known && known.scope !== scope && differs(known, scope)) page.contested.add(sheet);
      if (known) return;
      const place = places.get(sheet) as Place;
      const source = sheet.content?.source;
      if (sheet.media && sheet.native && !sheet.native.ownerRule) {
        occur(
          { query: sheet.media, kind: 'sheet', location: { ...place, line: 1, column: 1 } },
          scope,
          order,
        );
      }
      sheet.imports.forEach(visit);
      order += SHEET_SPAN;
      const rules = liveRulesOf(sheet, evaluator);
      const entry = {
        sheet,
        tree,
        scope,
        place,
        rules,
        order,
        locate: (offset: number) => (source ? locate(place, source, offset) : null),
      };
      page.sheets.set(sheet, entry);
      for (const { kind, query, scanned } of sheet.disabled ? [] : rules) {
        occur(
          { query, kind, location: scanned && entry.locate(scanned.start) },
          scope,
          scanned && order + scanned.start,
        );
      }
      order += SHEET_SPAN;
    };
    tree.topSheets.forEach(visit);
    for (const { authored, parts } of tree.attributes.slots) {
      const use: Use = { query: authored, kind: 'attribute', location: null };
      for (const { list } of parts) occur(use, scope, null, list);
    }
  }
  for (const [query, list] of evaluator.matchMedia.asked) {
    occur({ query, kind: 'script', location: null }, page.scopes[0] as PageScope, null, list);
  }
  return page;
}

/** Whether one of the sheet's queries means something else in `other`. */
function differs({ rules, scope }: PageSheet, other: PageScope): boolean {
  const meaning = ({ live }: PageScope, query: string): string =>
    JSON.stringify(live.resolver.compile(parseQueryList(query)));
  return rules.some(({ query }) => query.includes('--') && meaning(scope, query) !== meaning(other, query));
}

function scopeFinder(evaluator: Evaluator, page: Page): (tree: Tree) => PageScope {
  const byLive = new Map<Scope, PageScope>();
  const byContent = new Map<string, PageScope>();
  const find = (tree: Tree): PageScope => {
    const live = evaluator.scopes.of(tree);
    const known = byLive.get(live);
    if (known) return known;
    const outer = evaluator.forest.parentOf(tree);
    const parent = outer && find(outer);
    if (parent?.live === live) return parent;

    const host = hostOf(tree);
    const content = live.ranking.placed.map(({ written, off, conditions }) => [
      written.rule.start,
      written.rule.prelude,
      off,
      conditions.map(({ text }) => text),
    ]);
    const key = parent ? JSON.stringify([page.scopes.indexOf(parent), host, content]) : '';
    const scope = byContent.get(key) ?? { live, host, parent };
    if (!byContent.has(key)) page.scopes.push(scope);
    byContent.set(key, scope);
    byLive.set(live, scope);
    return scope;
  };
  return find;
}
