import { LIMITS } from '../../report/limits.ts';
import type { Evaluator } from '../evaluator.ts';
import { guard, guardedCallback } from '../guard.ts';
import { addEventListener, adoptedSheetsOf, setTimeout } from '../natives.ts';
import type { Sheet } from '../sheets/sheet.ts';
import type { Root, Tree } from '../sheets/tree.ts';
import { rulesOf } from '../sheets/walk.ts';
import { WATCHED } from '../sheets/watch.ts';
import {
  attributesUseCustomMedia,
  isUse,
  outerRulesUseCustomMedia,
  sheetUsesCustomMedia,
} from './detection.ts';

/** Searching the whole page may take this share of its time, and rests at least this many milliseconds. */
const SEARCH_SHARE = 0.01;
const SEARCH_REST = 100;
/** A page with more elements is searched after it has loaded. */
const SMALL_PAGE = 2000;
const LARGE_SHEET = 500;
const EVENTS = ['load', 'error', 'DOMContentLoaded'];

function isLarge(sheet: CSSStyleSheet): boolean {
  const rules = sheet.href ? rulesOf(sheet) : null;
  return typeof rules === 'object' && !!rules && rules.length > LARGE_SHEET;
}

/**
 * Watches a page that uses no custom media, at less cost than the evaluator, and calls `wake` as soon as it uses some.
 *
 * An observer of the whole document costs a record for each node that the parser makes. So only the head is followed
 * that closely. Elsewhere a sheet is noticed by its load event, and all else by a search. After a search, one batch of
 * mutations is heard, and books the next.
 */
export class Sleep {
  readonly #evaluator: Evaluator;
  readonly #wake: () => void;
  readonly #ofHead = new MutationObserver(guardedCallback(() => this.#headChanged()));
  readonly #ofAll = new MutationObserver(
    guardedCallback((records: MutationRecord[]) => this.#mutated(records)),
  );
  readonly #events = new AbortController();
  /** Sheets in which no custom media was found. */
  #plain = new WeakSet<CSSStyleSheet>();
  /** Large sheets that have had a quick look, and get the full one at the next search. */
  readonly #glanced = new WeakSet<CSSStyleSheet>();
  #trustText: boolean;
  #searchBooked = false;
  #rest = SEARCH_REST;
  /** Until when an import that is missing is looked for. No event announces one that a script has inserted. */
  #awaitImportsUntil = 0;

  constructor(evaluator: Evaluator, wake: () => void) {
    this.#evaluator = evaluator;
    this.#wake = wake;
    this.#trustText = !evaluator.late;
    this.start();
  }

  /** Also for a new document in the same window. */
  start(): void {
    this.#listen(document);
    this.#observeHead();
    // The client that asked for this has yet to be configured.
    if (document.documentElement?.firstChild) this.#bookSearch(0);
  }

  end(): void {
    this.#events.abort();
    this.#ofHead.disconnect();
    this.#ofAll.disconnect();
  }

  /** For edits that fire no event. */
  lookAgain(): void {
    this.#plain = new WeakSet();
    this.#trustText = false;
    this.#search();
  }

  /** A script has called one of the functions that the evaluator wraps. */
  changed(sheet?: Sheet): void {
    const { customMedia, matchMedia, catalog } = this.#evaluator;
    const inSheet =
      sheet && (sheet.slots.groups.size || sheet.definitions.length || sheet.content?.hasUses());
    if (inSheet || customMedia.size || matchMedia.asked.size || catalog.hasUntrackedEdits) this.#wake();
    else if (sheet?.native?.ownerNode && sheet.awaitsImports && sheet.native.cssRules[0]?.type === 3) {
      this.#plain.delete(sheet.native);
      this.#trustText = false;
      this.#awaitImportsUntil = performance.now() + LIMITS.readTime;
      this.#bookSearch();
    }
  }

  /** These trees are new, or have adopted sheets. */
  skipped(trees: Iterable<Tree>): void {
    this.changed();
    for (const { root } of trees) {
      if (this.#ended) return;
      if (root !== document) {
        this.#listen(root);
        this.#ofAll.observe(root, WATCHED);
      }
      this.#lookAtSheets(root);
    }
  }

  handleEvent({ type, target, currentTarget }: Event): void {
    guard(() => {
      const { localName, href } = target as HTMLLinkElement;
      if (localName === 'link' || localName === 'style') {
        this.#evaluator.shared.finishedLinks.set(target as EventTarget, href);
        this.#lookAtSheets(currentTarget as Root);
      } else if (type === 'DOMContentLoaded') {
        if (document.getElementsByTagName('*').length < SMALL_PAGE) return this.#search();
        this.#lookAtSheets(document);
        if (attributesUseCustomMedia(document)) this.#wake();
        else this.#bookSearch();
      }
    });
  }

  get #ended(): boolean {
    return this.#events.signal.aborted;
  }

  #listen(root: Root): void {
    const { signal } = this.#events;
    for (const type of EVENTS) addEventListener.call(root, type, this, { capture: true, signal });
  }

  #headChanged(): void {
    // `document.open` removes all listeners, and then the root element is replaced.
    this.#listen(document);
    this.#observeHead();
    this.#lookAtSheets(document, 'all');
  }

  /** The body's arrival is heard, and nothing in it: the parser may make all of that before the next callback. */
  #observeHead(): void {
    const { documentElement: root, head } = document;
    for (const parent of [document, root]) if (parent) this.#ofHead.observe(parent, { childList: true });
    if (head) this.#ofHead.observe(head, { ...WATCHED, characterData: true });
  }

  #mutated(records: MutationRecord[]): void {
    this.#ofAll.disconnect();
    this.#bookSearch();
    for (const root of new Set([document, records[0]?.target.getRootNode()]))
      if (root === document || root instanceof ShadowRoot) this.#lookAtSheets(root as Root, 'all');
  }

  /** Beyond `new` sheets, it looks whether the `media` of a plain one has changed. `full` spares no large sheet. */
  #lookAtSheets(root: Root, depth: 'new' | 'all' | 'full' = 'new'): void {
    for (const sheet of [...root.styleSheets, ...adoptedSheetsOf(root)]) {
      if (this.#ended) return;
      const known = this.#plain.has(sheet);
      if (known && depth === 'new') continue;
      if (!known && depth !== 'full' && isLarge(sheet)) {
        if (!this.#glanced.has(sheet) && outerRulesUseCustomMedia(sheet)) this.#wake();
        this.#glanced.add(sheet);
        this.#bookSearch();
        continue;
      }
      const isUsed = known ? isUse(sheet.media.mediaText) : sheetUsesCustomMedia(sheet, this.#trustText);
      if (isUsed) this.#wake();
      else if (isUsed === false) this.#plain.add(sheet);
      else if (performance.now() < this.#awaitImportsUntil) this.#bookSearch();
    }
  }

  #bookSearch(delay = this.#rest): void {
    if (this.#searchBooked) return;
    this.#searchBooked = true;
    const search = (): void => {
      this.#searchBooked = false;
      guard(() => this.#search());
    };
    setTimeout(() => (delay ? requestIdleCallback(search, { timeout: 10 * SEARCH_REST }) : search()), delay);
  }

  #search(): void {
    const start = performance.now();
    const roots = new Set<Root>(this.#evaluator.treeList.trees.map(({ root }) => root));
    for (const root of roots) {
      if (this.#ended) return;
      this.#listen(root);
      if (document.readyState !== 'loading') this.#ofAll.observe(root, WATCHED);
      this.#lookAtSheets(root, 'full');
      if (attributesUseCustomMedia(root)) this.#wake();
      const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT);
      for (let element = walker.nextNode(); element; element = walker.nextNode()) {
        const { shadowRoot } = element as Element;
        if (shadowRoot instanceof ShadowRoot) roots.add(shadowRoot);
      }
    }
    this.#rest = Math.max(SEARCH_REST, (performance.now() - start) / SEARCH_SHARE);
  }
}
