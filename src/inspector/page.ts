// Gathers the facts of the live page.
import type { Facts, Occurrence, Scope, SheetError } from '../analysis/facts.ts';
import { getOrInsert } from '../collections/maps.ts';
import { isSameOrigin } from '../download/sheet-text.ts';
import { POLYFILLED_NAMES, type PolyfilledName } from '../features/polyfilled.ts';
import { withoutMarks } from '../origins/marks/format.ts';
import { type PageSheet, type Place, startOf } from '../origins/page-sheet.ts';
import type { QueryList } from '../query/ast.ts';
import { parseQueryList } from '../query/parse.ts';
import { parseSizes } from '../query/preludes.ts';
import { endOfHead, unsupportedUsesIn } from '../query/uses.ts';
import type { Location, Use } from '../report/report.ts';
import { compile } from '../resolve/compile.ts';
import { type DefinitionFact, definitionFacts } from '../resolve/definition-fact.ts';
import type { PageView, ScopeView, SheetView, TreeView } from '../runtime/view.ts';
import type { Span } from '../source/markup.ts';
import { liveRulesOf, sameContentIn, unsupportedUsesOf } from './live-rules.ts';
import { hostOf, locate, placesOf } from './locations.ts';
import { nest } from './nesting.ts';
import { unemulatedQueries } from './unemulated.ts';

export interface Page {
  facts: Facts;
  trees: TreeView[];
  sheets: PageSheet[];
}

/** More than any offset in one sheet. */
const SHEET_SPAN = 2 ** 26;

const WITH_QUERIES = 'source[media],meta[media],source[sizes],img[sizes]';

/** Development servers draw their own interface in these. Its breakpoints are not the page's. */
const OVERLAYS = /^(?:nextjs-portal|vite-error-overlay|astro-dev-toolbar|nuxt-devtools-container)$/;

const isOverlay = ({ root, parent }: TreeView): boolean =>
  !!parent && (OVERLAYS.test((root as ShadowRoot).host.localName) || isOverlay(parent));

export function readPage(view: PageView): Page {
  return new PageReader(view).page;
}

class PageReader {
  readonly page: Page;
  readonly #view: PageView;
  /** Add an offset in a sheet's text to its `order` to get a position in the order of the cascade. */
  readonly #seen = new Map<SheetView, PageSheet & { tree: TreeView; order: number }>();
  readonly #scopes = new Map<ScopeView, Scope>();
  readonly #scopesByContent = new Map<string, Scope>();
  readonly #parsed = new Map<string, QueryList>();
  /** A number for each distinct text, which two copies of a sheet share. */
  readonly #texts = new Map<string, number>();
  #order = 0;

  constructor(view: PageView) {
    const emulation = view.emulation();
    const trees = view.trees().filter((tree) => !isOverlay(tree));
    const features = Object.fromEntries(POLYFILLED_NAMES.map((name) => [name, view.ownFeature(name)]));
    const facts: Facts = {
      url: document.URL,
      from: {
        kind: 'page',
        emulation,
        scriptValues: view.scriptValues(),
        features: features as Record<PolyfilledName, string | null>,
        viewport: viewportOf(view),
        shipsRuntime: view.shipsRuntime(),
      },
      scopes: [],
      occurrences: [],
      unsupportedUses: [],
      builds: [],
      sheetErrors: [],
    };
    this.#view = view;
    this.page = { facts, trees, sheets: [] };

    for (const tree of trees) this.#readTree(tree);
    for (const query of view.askedQueries())
      this.#occur({ query, kind: 'script', location: null }, facts.scopes[0] as Scope);
    const filled = new Set<Scope>();
    for (const [live, scope] of this.#scopes) {
      if (!filled.has(scope)) this.#readDefinitions(live, scope);
      filled.add(scope);
    }
    facts.sheetErrors.push(...unemulatedQueries(view, trees, this.page.sheets));
    for (const text of view.faults()) facts.sheetErrors.push({ kind: 'fault', text, location: null });
  }

  #occur(use: Use, scope: Scope, more: Partial<Occurrence> = {}, query = use.query): Occurrence {
    const list = getOrInsert(this.#parsed, query, () => parseQueryList(query));
    const occurrence = { use, list, scope, ...more };
    this.page.facts.occurrences.push(occurrence);
    return occurrence;
  }

  #readTree(tree: TreeView): void {
    const { facts } = this.page;
    const scope = this.#scopeOf(tree);
    const places = placesOf(tree);
    const urls = new Set<string>();

    /** Returns the occurrences that have nothing around them but the sheet's `@import`, if it has one. */
    const visit = (sheet: SheetView): Occurrence[] => {
      const known = this.#seen.get(sheet);
      if (known && this.#scopeOf(known.tree) !== scope && differs(known, known.tree, tree))
        facts.sheetErrors.push({ kind: 'contested', location: startOf(known) });
      if (known) return [];
      const place = places.get(sheet) as Place;
      const location = startOf({ place });
      const query = sheet.native && !sheet.native.ownerRule && this.#mediaOf(sheet);
      const condition = query
        ? this.#occur({ query, kind: 'sheet', location }, scope, { order: this.#order })
        : null;
      const imported = sheet.imports.map((each) => [each, visit(each)] as const);
      this.#order += SHEET_SPAN;
      const repeated = !!sheet.url && urls.has(sheet.url);
      if (sheet.url && !sheet.disabled) urls.add(sheet.url);
      const rules = sheet.disabled ? [] : this.#readRules(sheet, place, scope, repeated);
      const entry = { sheet, place, condition, rules, definitions: [], tree, order: this.#order };
      this.#seen.set(sheet, entry);
      this.page.sheets.push(entry);
      facts.sheetErrors.push(...errorsOf(sheet, tree, location));
      this.#order += SHEET_SPAN;
      const outermost = nest(rules, imported, this.#view);
      if (!condition) return outermost;
      for (const each of outermost) each.parent = condition;
      return [condition];
    };
    tree.topSheets.forEach(visit);

    for (const element of tree.root.querySelectorAll(WITH_QUERIES)) {
      for (const name of ['media', 'sizes']) {
        const query = this.#view.authoredAttribute(element, name);
        if (!query) continue;
        const use: Use = { query, kind: 'attribute', location: null };
        const parts = name === 'sizes' ? parseSizes(query).map(({ condition }) => condition) : [query];
        for (const part of parts) if (part) this.#occur(use, scope, {}, part);
      }
    }
    for (const element of tree.root.querySelectorAll('[style*="media(" i]')) {
      for (const { name, place } of unsupportedUsesIn(element.getAttribute('style') ?? '', []))
        facts.unsupportedUses.push({ name, place, location: null });
    }
  }

  /** The attribute has the text as it was written, unless a script has changed the list since. */
  #mediaOf({ native, media }: SheetView): string {
    const written = (native?.ownerNode as Element | null)?.getAttribute?.('media')?.trim();
    return written && this.#view.natives.serialize(written) === media ? written : media;
  }

  #readRules(sheet: SheetView, place: Place, scope: Scope, repeated: boolean): PageSheet['rules'] {
    const { content } = sheet;
    const at = (span: Span): Location | null => content && locate(place, content.source, span);
    for (const use of content ? unsupportedUsesOf(content) : [])
      this.page.facts.unsupportedUses.push({ name: use.name, place: use.place, location: at(use) });

    const sameContentOf = sameContentIn(content);
    return liveRulesOf(sheet, this.#view).flatMap((rule) => {
      const { kind, written, dropped } = rule;
      const query = withoutMarks(rule.query);
      if (!query) return [];
      const occurrence = this.#occur({ query, kind, location: written && at(written) }, scope, {
        order: written && !dropped ? this.#order + written.start : undefined,
        dropped,
        repeated,
      });
      if (written && occurrence.list.names.length) occurrence.sameContent = sameContentOf(written);
      return { ...rule, occurrence };
    });
  }

  #readDefinitions({ ranking }: ScopeView, scope: Scope): void {
    const describe: Parameters<typeof definitionFacts<SheetView, Location | null>>[1] = (written, sheet) => {
      const where = this.#seen.get(sheet);
      const source = sheet.content?.source;
      if (!where || !source || sheet.wasInserted(written)) return { location: null };
      const { start } = written.rule;
      if (!this.#texts.has(source.text)) this.#texts.set(source.text, this.#texts.size);
      const identity = `${this.#texts.get(source.text)} ${start}`;
      return {
        location: locate(where.place, source, { start, end: endOfHead(source.text, written.rule) }),
        order: where.order + start,
        identity,
      };
    };
    scope.definitions = definitionFacts(ranking, describe);
    ranking.placed.forEach(({ sheet }, index) => {
      this.#seen.get(sheet)?.definitions.push(scope.definitions[index] as DefinitionFact);
    });
    const { overflow } = ranking;
    if (overflow)
      this.page.facts.sheetErrors.push({
        kind: 'definitions',
        location: describe(overflow.written, overflow.sheet).location,
      });
  }

  /** Instances of one component each have a scope in the evaluator, and share one here. */
  #scopeOf(tree: TreeView): Scope {
    const { scopes } = this.page.facts;
    const known = this.#scopes.get(tree.scope);
    if (known) return known;
    const parent = tree.parent && this.#scopeOf(tree.parent);
    if (parent && tree.parent?.scope === tree.scope) return parent;

    const host = hostOf(tree);
    const key = parent
      ? JSON.stringify([
          scopes.indexOf(parent),
          host,
          tree.scope.ranking.placed.map(({ written: { rule }, off, conditions }) => [
            rule.start,
            rule.prelude,
            off,
            conditions.map(({ text }) => text),
          ]),
        ])
      : '';
    const scope = this.#scopesByContent.get(key) ?? { host, parent, definitions: [] };
    if (!this.#scopesByContent.has(key)) scopes.push(scope);
    this.#scopesByContent.set(key, scope);
    this.#scopes.set(tree.scope, scope);
    return scope;
  }
}

/** As queries see it. An emulated size holds for the top document only. */
export function viewportOf(view: PageView): { width: number; height: number } {
  const { width = innerWidth, height = innerHeight, orientation } = window === top ? view.emulation() : {};
  const isTurned = orientation && (orientation === 'portrait') === width > height;
  return { width: Number(isTurned ? height : width), height: Number(isTurned ? width : height) };
}

function errorsOf(sheet: SheetView, tree: TreeView, location: Location): SheetError[] {
  const { failure } = sheet;
  const isForeign = /^(?:https?|file):/.test(location.url) && !isSameOrigin(location.url, origin);
  const sheetErrors: SheetError[] = [];
  if (failure) sheetErrors.push({ kind: 'unreadable', failure, isForeign, location });
  else if (tree.refused.includes(sheet)) sheetErrors.push({ kind: 'refused', location });
  if (tree.overflows.includes(sheet)) sheetErrors.push({ kind: 'imports', location });
  return sheetErrors;
}

/** Whether one of the sheet's queries means something else in the other tree. */
function differs({ rules }: PageSheet, one: TreeView, other: TreeView): boolean {
  const meaning = ({ scope }: TreeView, { root }: QueryList): string =>
    JSON.stringify(compile(root, true, scope.resolver));
  return rules.some(
    ({ occurrence: { list } }) => list.names.length && meaning(one, list) !== meaning(other, list),
  );
}
