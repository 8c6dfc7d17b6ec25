import type { QueryList } from '../../query/ast.ts';
import { parseQueryList } from '../../query/parse.ts';
import { parseSizes } from '../../query/preludes.ts';
import { isOurs, MAY_BE_OURS } from '../../resolve/compile.ts';
import { toMediaCondition, toQuery } from '../../resolve/condition.ts';
import { toAuthoredText, withAuthoredText } from '../authored-text.ts';
import type { PageEnvironment } from '../environment.ts';
import { getAttribute, setAttribute } from '../natives.ts';
import type { Rewrite } from '../rewrite.ts';
import { patchAttributeGetters } from './attribute-patches.ts';

/** An attribute that holds queries. Unlike a sheet's `media`, it has no CSSOM, so the attribute itself is written. */
export interface AttributeSlot {
  element: Element;
  name: string;
  authored: string;
  written: string;
  /** One for `media`. For `sizes`, one for each entry, with its length. */
  parts: { list: QueryList; size: string }[];
}

export const WITH_QUERIES = 'source[media],meta[media],source[sizes],img[sizes]';

/** Kept apart from the trees, because an element can move from one to another. */
const slotsByElement = new WeakMap<Element, Record<string, AttributeSlot | undefined>>();

export function authoredAttribute(element: Element, name: string): string | null {
  const text = getAttribute.call(element, name);
  return text && toAuthoredText(text);
}

/** The `media` and `sizes` attributes in one tree that use our features, or one that is emulated. */
export class Attributes {
  readonly slots = new Set<AttributeSlot>();
  readonly #environment: PageEnvironment;

  constructor(environment: PageEnvironment) {
    this.#environment = environment;
  }

  /** Looks at an element that is new or has changed. Returns whether there is something to do. */
  track(element: Element): boolean {
    let changed = false;
    for (const name of ['media', 'sizes']) {
      const text = getAttribute.call(element, name);
      const known = slotsByElement.get(element);
      let slot = known?.[name];
      if (slot?.written !== text) {
        if (slot) changed = this.slots.delete(slot) || changed;
        slot = text ? this.#parse(element, name, text) : undefined;
        if (slot || known) slotsByElement.set(element, { ...known, [name]: slot });
      }
      if (slot && !this.slots.has(slot)) {
        this.slots.add(slot);
        changed = true;
      }
    }
    return changed;
  }

  /** With no way to rewrite, restores the authored text. */
  apply(root: Node, rewrite: Rewrite | undefined): void {
    for (const slot of this.slots) {
      const { element, name, authored, parts } = slot;
      const inside = element.getRootNode() === root;
      if (!inside) this.slots.delete(slot);
      // Chromium keeps an image for good if its `sizes` is written while it is out of the page.
      if (!inside || !element.isConnected || getAttribute.call(element, name) !== slot.written) continue;
      let text = authored;
      const compiled = parts.map(({ list, size }) => {
        const condition = rewrite?.(list) ?? null;
        if (condition === null) return `${list.text} ${size}`.trim();
        text = '';
        return name === 'sizes' ? `${toMediaCondition(condition)} ${size}` : toQuery(condition);
      });
      text ||= this.#canStay(slot, compiled.join(', '))
        ? authored
        : withAuthoredText(compiled.join(', '), authored);
      if (text === slot.written) continue;
      slot.written = text;
      patchAttributeGetters();
      setAttribute.call(element, name, text);
    }
  }

  /**
   * A script may find the element by a selector for its attribute, so a plain query is rewritten only while the browser's
   * own answer is wrong. That of a `<meta>` changes nothing in the page.
   */
  #canStay({ element, name, authored, parts }: AttributeSlot, compiled: string): boolean {
    if (name !== 'media' || parts.some(({ list }) => list.terms.some(isOurs))) return false;
    return (
      element.localName === 'meta' ||
      this.#environment.pinReal(authored) === this.#environment.pinReal(compiled)
    );
  }

  #parse(element: Element, name: string, written: string): AttributeSlot | undefined {
    const environment = this.#environment;
    if (!environment.emulatedFeatures && !MAY_BE_OURS.test(written)) return undefined;
    // The two differ in a copy of a rewritten element.
    const authored = toAuthoredText(written);
    const entries = name === 'sizes' ? parseSizes(authored) : [{ condition: authored, size: '' }];
    const parts = entries.map(({ condition, size }) => ({ list: parseQueryList(condition), size }));
    const matters =
      authored !== written ||
      parts.some(({ list }) => list.terms.some(isOurs) || environment.convert(list.text) !== null);
    return matters ? { element, name, authored, written, parts } : undefined;
  }
}
