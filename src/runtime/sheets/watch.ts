import { builtIn, isElement } from '../built-in.ts';
import { guard, guardedCallback } from '../guard.ts';
import { addEventListener, mediaText } from '../natives.ts';
import { WITH_QUERIES } from './attributes.ts';
import type { Catalog } from './catalog.ts';
import { COPY_LINK, removeIfClonedCopy } from './copies.ts';
import { slotOf } from './slots.ts';
import type { Tree } from './tree.ts';

export interface WatchContext {
  catalog: Catalog;
  /** The shadow root of an element, closed ones too where they are known. */
  shadowRootOf(element: Element): ShadowRoot | null | undefined;
  /** A shadow root is new, or its host has been inserted. */
  found(root: ShadowRoot): void;
  changed(tree: Tree): void;
  /** After each batch of mutations. */
  mutated(): void;
  hasChildren(tree: Tree): boolean;
}

/** The URL for which each link has had its load or error event. */
export const finishedLinks = new WeakMap<EventTarget, string>();

const SHOW_ELEMENT = 1;

export const WATCHED = {
  childList: true,
  subtree: true,
  attributeFilter: ['media', 'sizes', 'disabled', 'rel', 'href'],
};

/** Follows what the page does to one tree's DOM. */
export class Watch {
  readonly #observer = new MutationObserver(
    guardedCallback((records: MutationRecord[]) => {
      this.#take(records);
      this.#context.mutated();
    }),
  );
  /** The elements that the parser may still be inside of. */
  readonly #open: Element[] = [];
  readonly #tree: Tree;
  readonly #context: WatchContext;

  constructor(tree: Tree, context: WatchContext) {
    this.#tree = tree;
    this.#context = context;
    this.#observer.observe(tree.root, WATCHED);
    this.#listen();
    this.#revisitOpenElements();
  }

  /** Takes in the mutations that have not been delivered yet. */
  catchUp(): void {
    const records = this.#observer.takeRecords();
    if (records.length) this.#take(records);
  }

  /** Only a `<style>` is watched for its text. Watching every text node would slow the whole page. */
  watchText(sheet: CSSStyleSheet | null): void {
    if (sheet?.ownerNode && !sheet.href)
      this.#observer.observe(sheet.ownerNode, { characterData: true, subtree: true });
  }

  /** Looks for shadow roots and for attributes with queries. */
  search(node: ParentNode): void {
    if (isElement(node)) {
      this.#findRoot(node);
      this.#lookAt(node);
    }
    if (!node.firstElementChild) return;
    const selector = `${WITH_QUERIES},${COPY_LINK}`;
    for (const element of builtIn(node, 'querySelectorAll').call(node, selector)) this.#lookAt(element);
    // No selector finds a shadow host, so each element has to be asked.
    const walker = document.createTreeWalker(node, SHOW_ELEMENT);
    for (let element = walker.nextNode(); element; element = walker.nextNode())
      this.#findRoot(element as Element);
  }

  handleEvent({ type, target }: Event): void {
    guard(() => {
      const { localName, href, sheet } = target as HTMLLinkElement;
      if (type === 'DOMContentLoaded') {
        this.#revisitOpenElements();
        // A script can hide an open element from that, by appending to one of its ancestors.
        if (this.#context.hasChildren(this.#tree)) this.search(this.#tree.root);
      } else if (localName !== 'link' && localName !== 'style') return;
      else {
        finishedLinks.set(target as EventTarget, href);
        if (sheet) this.#context.catalog.sheetOf(sheet).awaitImports(0);
      }
      this.#context.changed(this.#tree);
      this.#context.mutated();
    });
  }

  #listen(): void {
    for (const type of ['load', 'error', 'DOMContentLoaded']) {
      addEventListener.call(this.#tree.root, type, this, true);
    }
  }

  #take(records: MutationRecord[]): void {
    const tree = this.#tree;
    const context = this.#context;
    let searched: Node | undefined;
    let covered: Node | undefined;
    for (const record of records) {
      const { target, attributeName } = record;
      if (attributeName) this.#attributeChanged(target as Element, attributeName);
      // The parser reports every node, so most are inside an element that has just been searched.
      else if (target === covered || (searched && builtIn(searched, 'contains').call(searched, target)))
        covered = target;
      else {
        // `document.open` removes all listeners, and then the root element is replaced.
        if (target === tree.root) this.#listen();
        for (const node of record.addedNodes) {
          if (!isElement(node)) continue;
          this.search(node);
          searched = node;
        }
      }
    }
    this.#revisitOpenElements();
    const lostAttribute = [...tree.attributes.slots].some(({ element }) => !element.isConnected);
    if (lostAttribute || tree.sheetsDiffer()) context.changed(tree);
  }

  /** The parser attaches a declarative shadow root without a mutation, perhaps long after it inserted the host. */
  #revisitOpenElements(): void {
    for (const element of this.#open.splice(0)) this.#findRoot(element);
    if (document.readyState !== 'loading') return;
    for (let last = this.#tree.root.lastElementChild; last; last = builtIn(last, 'lastElementChild')) {
      this.#open.push(last);
      this.#findRoot(last);
    }
  }

  #findRoot(element: Element): void {
    const root = this.#context.shadowRootOf(element);
    if (root) this.#context.found(root);
  }

  #lookAt(element: Element): void {
    if (element.localName === 'link') removeIfClonedCopy(element);
    else this.#trackAttributes(element);
  }

  #trackAttributes(element: Element): void {
    const tree = this.#tree;
    if (/^(?:img|source|meta)$/.test(element.localName) && tree.attributes.track(element))
      this.#context.changed(tree);
  }

  #attributeChanged(element: Element, name: string): void {
    const tree = this.#tree;
    const context = this.#context;
    this.#trackAttributes(element);
    if (!('sheet' in element)) return;
    context.changed(tree);
    if (name === 'disabled') context.catalog.enableAlternative(element);
    const native = element.sheet as CSSStyleSheet | null;
    const slot = native && name === 'media' && slotOf(native.media);
    if (!slot) return;
    // The new text may be the very one that we had written, so comparing the two would not show the change.
    slot.owner.forget(slot.media);
    if (slot.written !== null) mediaText.set(slot.media, element.getAttribute('media') ?? '');
  }
}
