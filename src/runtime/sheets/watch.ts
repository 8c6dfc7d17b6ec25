import { guard } from '../guard.ts';
import { MutationObserver, mediaText } from '../natives.ts';
import { WITH_QUERIES } from './attributes.ts';
import type { Catalog } from './catalog.ts';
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
  topLayerChanging(): void;
}

/** The URL for which each link has had its load or error event. */
export const finishedLinks = new WeakMap<EventTarget, string>();

const ELEMENT_NODE = 1;

/** Follows what the page does to one tree's DOM. */
export class Watch {
  readonly #observer = new MutationObserver((records) => {
    guard(() => {
      this.#take(records);
      this.#context.mutated();
    });
  });
  readonly #tree: Tree;
  readonly #context: WatchContext;

  constructor(tree: Tree, context: WatchContext) {
    this.#tree = tree;
    this.#context = context;
    const attributeFilter = ['media', 'sizes', 'disabled', 'rel', 'href'];
    this.#observer.observe(tree.root, { childList: true, subtree: true, attributeFilter });
    this.#listen();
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
    if (node.nodeType === ELEMENT_NODE) this.#visit(node as Element);
    if (!node.firstElementChild) return;
    const elements = node.querySelectorAll('*');
    for (let index = 0, { length } = elements; index < length; index++)
      this.#visit(elements[index] as Element);
  }

  handleEvent({ type, target }: Event): void {
    guard(() => {
      if (type === 'beforetoggle' || type === 'fullscreenchange') return this.#context.topLayerChanging();
      const { localName, href, sheet } = target as HTMLLinkElement;
      // The parser attaches a declarative shadow root without a mutation, perhaps long after it inserted the host.
      if (type === 'DOMContentLoaded') this.search(this.#tree.root);
      else if (localName !== 'link' && localName !== 'style') return;
      else {
        finishedLinks.set(target as EventTarget, href);
        if (sheet) this.#context.catalog.sheetOf(sheet).patientUntil = 0;
      }
      this.#context.changed(this.#tree);
      this.#context.mutated();
    });
  }

  #listen(): void {
    for (const type of ['load', 'error', 'DOMContentLoaded', 'beforetoggle', 'fullscreenchange']) {
      this.#tree.root.addEventListener(type, this, true);
    }
  }

  #take(records: MutationRecord[]): void {
    const tree = this.#tree;
    const context = this.#context;
    let searched: Node | null = null;
    for (const record of records) {
      const { target, type } = record;
      if (type === 'attributes') this.#attributeChanged(target as Element, record.attributeName);
      // `document.open` removes all listeners, and then the root element is replaced.
      if (target === tree.root) this.#listen();
      // The parser reports every element, so most are inside one that has just been searched.
      if (type !== 'childList' || searched?.contains(target)) continue;
      const { addedNodes } = record;
      for (let index = 0, { length } = addedNodes; index < length; index++) {
        const node = addedNodes[index] as Element;
        if (node.nodeType !== ELEMENT_NODE) continue;
        this.search(node);
        searched = node;
      }
    }
    if (document.readyState === 'loading') {
      for (let open = tree.root.lastElementChild; open; open = open.lastElementChild) this.#visit(open);
    }
    const lostAttribute = [...tree.attributes.slots].some(({ element }) => !element.isConnected);
    if (lostAttribute || tree.sheetsDiffer()) context.changed(tree);
  }

  #visit(element: Element): void {
    const root = this.#context.shadowRootOf(element);
    if (root) this.#context.found(root);
    const name = element.localName;
    if ((name === 'img' || name === 'source' || name === 'meta') && element.matches(WITH_QUERIES)) {
      if (this.#tree.attributes.track(element)) this.#context.changed(this.#tree);
    }
  }

  #attributeChanged(element: Element, name: string | null): void {
    const tree = this.#tree;
    const context = this.#context;
    if (/^(?:img|source|meta)$/.test(element.localName) && tree.attributes.track(element))
      context.changed(tree);
    if (!('sheet' in element)) return;
    context.changed(tree);
    if (name === 'disabled') context.catalog.enabledAlternatives.add(element);
    const native = element.sheet as CSSStyleSheet | null;
    const slots = native && name === 'media' && context.catalog.known(native)?.slots;
    if (!slots) return;
    // The new text may be the very one that we had written, so comparing the two would not show the change.
    slots.forget(native.media);
    mediaText.set(native.media, element.getAttribute('media') ?? '');
  }
}
