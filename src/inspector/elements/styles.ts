// Lists the style rules, all or those under a media query, and finds those of one element, or the elements of some.

import type { Occurrence } from '../../analysis/facts.ts';
import { getOrInsert } from '../../collections/maps.ts';
import type { PageSheet } from '../../origins/page-sheet.ts';
import { lowerCase } from '../../query/tokens.ts';
import {
  builtIn,
  classesOf,
  hostOf,
  idOf,
  matches as matchesSelector,
  parentOf,
} from '../../runtime/built-in.ts';
import type { SheetView, TreeView } from '../../runtime/view.ts';
import { rulesOf } from '../live-rules.ts';
import type { Model } from '../model.ts';
import type { Page } from '../page.ts';
import { nest, partsOf, type Selector, selectorsOf } from './selectors.ts';

/** What stands around a rule. Rules in one block share the object. */
export interface Enclosing {
  /** Outermost first. */
  queries: Occurrence[];
  /** Other blocks, such as `@layer base`. */
  blocks: string[];
  /** With the selectors around it put in. */
  selector: string | null;
  /** The same as it is written, outermost first. */
  written: string[];
  /** Elements in these are outside the `@scope`. */
  limits: string[];
}

export interface Style {
  around: Enclosing;
  sheet: PageSheet;
  rule: CSSStyleRule;
  selectors: Selector[];
}

type AnyRule = CSSRule &
  Partial<CSSStyleRule & CSSScopeRule & CSSLayerBlockRule & CSSConditionRule & CSSImportRule>;

const kindOf = (rule: CSSRule): string => Object.prototype.toString.call(rule).slice(8, -1);

const stylesByModel = new WeakMap<Model, Styles>();

export const stylesOf = (model: Model): Styles =>
  getOrInsert(stylesByModel, model, () => new Styles(model.page));

const allStylesByModel = new WeakMap<Model, Styles>();

/** With the rules that stand under no query. */
export const allStylesOf = (model: Model): Styles =>
  getOrInsert(allStylesByModel, model, () => new Styles(model.page, true));

/** The sheets that may have media rules which the browser hides. */
export const countHiddenSheets = ({ sheets }: Page): number =>
  sheets.filter(({ sheet, rules }) => !rulesOf(sheet) && (rules.length || sheet.failure)).length;

class Styles {
  readonly #byTree = new Map<TreeView, Style[]>();
  readonly #page: Page;
  readonly #sheets: Map<SheetView, PageSheet>;

  constructor(
    page: Page,
    readonly hasAll = false,
  ) {
    this.#page = page;
    this.#sheets = new Map(page.sheets.map((each) => [each.sheet, each]));
  }

  /** In the order of the sheets, whether their queries match now or not. */
  of(element: Element): Style[] {
    const own = element.getRootNode();
    const host = hostOf(own);
    const parts = builtIn(element, 'part');
    const labels = new Set([idOf(element), ...classesOf(element)].map(lowerCase));
    return this.#page.trees.flatMap(({ root }, index) => {
      const inner = hostOf(root);
      const slot = inner && inner === parentOf(element) ? slotOf(element, root as ShadowRoot) : null;
      const fits = (selector: Selector): boolean => {
        if (selector.host) return inner === element && matches(element, selector.host);
        if (selector.underHost && !matches(inner, selector.underHost)) return false;
        if (selector.slotted) return matches(slot, selector.test) && matches(element, selector.slotted);
        if (!selector.part) {
          // The browser parses each selector that it is asked about, which for thousands is too slow.
          if (selector.label && !labels.has(selector.label)) return false;
          return root === own && matches(element, selector.test);
        }
        return (
          host?.getRootNode() === root &&
          selector.part.every((name) => parts.contains(name)) &&
          matches(host, selector.test)
        );
      };
      if (root !== own && inner !== element && !slot && !(parts.length && host?.getRootNode() === root))
        return [];
      return this.in(this.#page.trees[index] as TreeView).filter(
        ({ selectors, around }) =>
          selectors.some(fits) && !around.limits.some((limit) => matches(element, limit)),
      );
    });
  }

  /** The elements of the rules that stand under a wanted query. */
  elementsUnder(isWanted: (query: Occurrence) => boolean): Set<Element> {
    const found = new Set<Element>();
    const roots = new Map(this.#page.trees.map(({ root }) => [hostOf(root), root]));
    for (const tree of this.#page.trees) {
      const host = hostOf(tree.root);
      const elementsOf = ({ test, host: asHost, underHost, slotted, part }: Selector): Element[] => {
        if (asHost) return host && matches(host, asHost) ? [host] : [];
        if (underHost && !matches(host, underHost)) return [];
        const subjects = select(tree.root, test);
        if (slotted)
          return subjects
            .flatMap((slot) => (slot as Partial<HTMLSlotElement>).assignedElements?.() ?? [])
            .filter((each) => matches(each, slotted));
        if (!part) return subjects;
        return subjects
          .flatMap((each) => select(roots.get(each), '[part]'))
          .filter((each) => part.every((name) => builtIn(each, 'part').contains(name)));
      };
      for (const { around, selectors } of this.in(tree)) {
        if (!around.queries.some(isWanted)) continue;
        for (const element of selectors.flatMap(elementsOf))
          if (!around.limits.some((limit) => matches(element, limit))) found.add(element);
      }
    }
    return found;
  }

  /** In the order of the cascade. */
  in(tree: TreeView): Style[] {
    const known = this.#byTree.get(tree);
    if (known) return known;
    const styles: Style[] = [];
    const top = { queries: [], blocks: [], selector: null, written: [], limits: [] };
    for (const sheet of tree.topSheets) this.#walkSheet(sheet, top, styles);
    this.#byTree.set(tree, styles);
    return styles;
  }

  #walkSheet(view: SheetView, outer: Enclosing, styles: Style[]): void {
    const sheet = this.#sheets.get(view);
    if (!sheet || view.disabled) return;
    const occurrences = new Map<CSSRule | null, Occurrence>(
      sheet.rules.map(({ live, occurrence }) => [live, occurrence]),
    );
    const under = (around: Enclosing, query: Occurrence | null | undefined): Enclosing =>
      query && query.list.text !== 'all' ? { ...around, queries: [...around.queries, query] } : around;
    const inside = (around: Enclosing, block: string): Enclosing => ({
      ...around,
      blocks: [...around.blocks, block.trim()],
    });

    const walk = (rules: CSSRuleList, around: Enclosing): void => {
      for (let index = 0, { length } = rules; index < length; index++) {
        const rule = rules[index] as AnyRule;
        const kind = rule.type === 1 ? 'CSSStyleRule' : rule.type === 4 ? 'CSSMediaRule' : kindOf(rule);
        const inner = rule.cssRules;
        let next = around;
        if (kind === 'CSSStyleRule') {
          if (!this.hasAll && !around.queries.length && !inner?.length) continue;
          const text = rule.selectorText as string;
          const selector = around.selector === null ? text : nest(relative(text), around.selector);
          next = { ...around, selector, written: [...around.written, text] };
        } else if (kind === 'CSSMediaRule') next = under(around, occurrences.get(rule));
        else if (kind === 'CSSImportRule') {
          const imported = view.imports.find(({ native }) => native === rule.styleSheet);
          const layered =
            typeof rule.layerName === 'string' ? inside(around, `@layer ${rule.layerName}`) : around;
          if (imported) this.#walkSheet(imported, under(layered, occurrences.get(rule)), styles);
        } else if (kind === 'CSSSupportsRule' && !CSS.supports(rule.conditionText as string)) continue;
        else if (kind === 'CSSLayerBlockRule') next = inside(around, `@layer ${rule.name}`);
        else if (kind === 'CSSContainerRule') next = inside(around, `@container ${rule.conditionText}`);
        else if (kind === 'CSSStartingStyleRule') next = inside(around, '@starting-style');
        else if (kind === 'CSSScopeRule') {
          const selector = rule.start ? nest(rule.start, around.selector) : '*';
          const limits = rule.end
            ? [...around.limits, `:is(${selector}) :is(${rule.end}, :is(${rule.end}) *)`]
            : around.limits;
          next = { ...inside(around, `@scope ${rule.start ? `(${rule.start})` : ''}`), selector, limits };
        } else if (kind !== 'CSSNestedDeclarations' && kind !== 'CSSSupportsRule') continue;

        if (next.selector && (this.hasAll || next.queries.length) && rule.style?.length)
          styles.push({
            around: next,
            sheet,
            rule: rule as CSSStyleRule,
            selectors: selectorsOf(next.selector),
          });
        if (inner?.length) walk(inner, next);
      }
    };
    const rules = rulesOf(view);
    if (rules) walk(rules, under(outer, sheet.condition));
  }
}

/** In `@scope`, a selector that names no root stands for a descendant of it. */
const relative = (list: string): string =>
  partsOf(list.replaceAll(':scope', '&'))
    .map((part) => (part.includes('&') ? part : `& ${part}`))
    .join(', ');

/** `assignedSlot` is null for a closed root. */
const slotOf = (element: Element, root: ShadowRoot): HTMLSlotElement | undefined =>
  [...root.querySelectorAll('slot')].find((slot) => slot.assignedElements().includes(element));

export function select(root: ParentNode | undefined, selector: string): Element[] {
  try {
    return [...(root?.querySelectorAll(selector) ?? [])];
  } catch {
    // As in `matches`.
    return [];
  }
}

export function matches(element: Element | null | undefined, selector: string): boolean {
  try {
    return !!element && matchesSelector(element, selector);
  } catch {
    // A namespace prefix has a meaning only in its sheet.
    return false;
  }
}
