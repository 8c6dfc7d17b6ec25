// The rules of a sheet from another origin can't be written to. If they use our features and the text can be read,
// the sheet is swapped for a readable copy, at the same place in the cascade.
import { rebaseUrls } from '../../query/rebase.ts';
import type { SheetText } from '../../report/sheet-result.ts';
import { deleteRule, insertRule, mediaText } from '../natives.ts';
import type { Catalog } from './catalog.ts';
import type { Sheet } from './sheet.ts';
import { authoredText } from './slots.ts';
import { rulesOf } from './walk.ts';

/** Opaque sheets whose copy the page refused to load. */
export const refused = new WeakSet<Sheet>();

const ownLinks = new WeakSet<Element>();

export const COPY_LINK = 'link[data-custom-media-twin]';

/** The page may clone the link of a readable copy along with the original, which then gets a copy of its own. */
export function removeIfClonedCopy(element: Element): void {
  if (element.matches(COPY_LINK) && !ownLinks.has(element)) element.remove();
}

const importsHaveUses = ({ imports }: Sheet): boolean => imports.some(({ hasUses }) => hasUses);

const isReading = (sheet: Sheet): boolean => sheet.reading || sheet.imports.some(isReading);

const needsCopy = (sheet: Sheet): boolean =>
  // A blob is opaque only if the page's policy has blocked it, and its copy would fare no better.
  sheet.opaque &&
  !sheet.url?.startsWith('blob:') &&
  !!sheet.native &&
  !!sheet.content &&
  !refused.has(sheet) &&
  !isReading(sheet) &&
  sheet.hasUses;

function hasRules(sheet: CSSStyleSheet | null): boolean {
  const rules = sheet && rulesOf(sheet);
  return !!rules && typeof rules === 'object' && rules.length > 0;
}

/** The byte-order mark overrules any `@charset` in the text. */
const toBlobUrl = ({ text, url }: SheetText): string =>
  URL.createObjectURL(new Blob(['\ufeff', rebaseUrls(text, url)], { type: 'text/css' }));

interface LinkCopy {
  link: HTMLLinkElement;
  /** It is a blob of the text, so its imports can be swapped too. */
  nested: boolean;
  /** The original is an alternative sheet that no script has switched. */
  alternative: boolean;
  /** While the original is silenced: its authored media, and its `media` attribute when we last looked. */
  silenced: { media: string; attribute: string | null } | null;
}

/** The copies of one tree. */
export class SheetCopies {
  readonly #links = new Map<Sheet, LinkCopy>();
  readonly #imports = new Map<Sheet, { rule: CSSImportRule; since: number }>();
  readonly #catalog: Catalog;
  readonly #changed: () => void;

  constructor(catalog: Catalog, changed: () => void) {
    this.#catalog = catalog;
    this.#changed = changed;
  }

  /** A copy is on its way. */
  get loading(): boolean {
    return this.#imports.size > 0 || [...this.#links.values()].some(({ silenced }) => !silenced);
  }

  /** Of each original and its copy, keeps the one that is in force. */
  choose(sheets: Sheet[], enabled: boolean): Sheet[] {
    const hidden = new Set<CSSStyleSheet | null>();
    for (const [original, copy] of this.#links) {
      const native = original.native as CSSStyleSheet;
      const fits = original.hasUses && (copy.nested || !importsHaveUses(original));
      if (!enabled || !sheets.includes(original) || refused.has(original) || !fits) {
        hidden.add(copy.link.sheet);
        this.#remove(original, copy);
        continue;
      }
      const owner = native.ownerNode as Element;
      if (owner.nextElementSibling !== copy.link) {
        hidden.add(copy.link.sheet);
        owner.after(copy.link);
      }
      const loaded = hasRules(copy.link.sheet);
      this.#silence(original, copy, loaded);
      hidden.add(loaded ? native : copy.link.sheet);
    }
    this.#finishImports();
    return hidden.size ? sheets.filter(({ native }) => !hidden.has(native)) : sheets;
  }

  /** Starts a copy for each of these sheets that needs one. */
  provide(sheets: Sheet[]): void {
    for (const sheet of sheets) {
      if (!needsCopy(sheet) || this.#links.has(sheet) || this.#imports.has(sheet)) continue;
      const { ownerNode, ownerRule } = sheet.native as CSSStyleSheet;
      const source = sheet.content?.source as SheetText;
      if (ownerNode instanceof HTMLLinkElement) this.#addLink(sheet, ownerNode, source);
      else if (ownerRule) this.#addImport(sheet, ownerRule as CSSImportRule, source);
      else refused.add(sheet);
    }
  }

  #addLink(original: Sheet, owner: HTMLLinkElement, source: SheetText): void {
    const link = document.createElement('link');
    ownLinks.add(link);
    link.rel = 'stylesheet';
    link.nonce = owner.nonce;
    link.referrerPolicy = owner.referrerPolicy;
    link.media = original.media;
    link.dataset.customMediaTwin = '';
    // Firefox lets no sheet from another origin import the page's blobs, and the copies of its imports are such.
    const isBlob = source.privileged || importsHaveUses(original);
    if (!isBlob) link.crossOrigin = 'anonymous';
    link.href = isBlob ? toBlobUrl(source) : owner.href;
    // An error event also comes when only an import of the copy has failed.
    link.onload = link.onerror = () => {
      if (!hasRules(link.sheet)) refused.add(original);
      this.#changed();
    };
    this.#catalog.expect(link, link.href, source);
    this.#links.set(original, {
      link,
      nested: isBlob,
      alternative: original.disabled && !original.native?.disabled,
      silenced: null,
    });
    owner.after(link);
  }

  /** Silences the original, and passes on to the copy what the page does to it. Or ends that. */
  #silence(original: Sheet, copy: LinkCopy, on: boolean): void {
    const { media, ownerNode, disabled } = original.native as CSSStyleSheet;
    if (!on) {
      if (copy.silenced) mediaText.set(media, copy.silenced.media);
      copy.silenced = null;
      return;
    }
    const sheet = copy.link.sheet as CSSStyleSheet;
    const attribute = (ownerNode as Element).getAttribute('media');
    const moved = copy.silenced && copy.silenced.attribute !== attribute;
    if (!copy.silenced || moved || mediaText.get(media) !== 'not all') {
      copy.silenced = { media: moved ? (attribute ?? '') : authoredText(media), attribute };
      original.slots.forget(media);
      mediaText.set(media, 'not all');
      this.#catalog.sheetOf(sheet).slots.forget(sheet.media);
      mediaText.set(sheet.media, copy.silenced.media);
    }
    if (sheet.disabled !== (disabled || copy.alternative)) sheet.disabled = disabled || copy.alternative;
    copy.alternative &&= !disabled;
  }

  #remove(original: Sheet, copy: LinkCopy): void {
    this.#silence(original, copy, false);
    this.#links.delete(original);
    copy.link.remove();
    if (copy.link.href.startsWith('blob:')) URL.revokeObjectURL(copy.link.href);
  }

  /** An `@import` can't ask for CORS, so its copy is always a blob of the text. */
  #addImport(original: Sheet, rule: CSSImportRule, source: SheetText): void {
    const parent = rule.parentStyleSheet as CSSStyleSheet;
    const href = toBlobUrl(source);
    const layer = rule.layerName === null ? '' : rule.layerName ? `layer(${rule.layerName})` : 'layer';
    const index = [...parent.cssRules].indexOf(rule) + 1;
    insertRule.call(parent, `@import url("${href}") ${layer} ${authoredText(rule.media)};`, index);
    const copy = parent.cssRules[index] as CSSImportRule;
    this.#catalog.expect(copy, href, source);
    this.#imports.set(original, { rule: copy, since: performance.now() });
  }

  /** Deletes the import that has lost, so that the sheet has as many rules as before. */
  #finishImports(): void {
    for (const [original, { rule, since }] of this.#imports) {
      const loaded = hasRules(rule.styleSheet);
      const parent = rule.parentStyleSheet;
      // No event tells of an import that the page's policy blocks. A blob that is allowed takes a few milliseconds.
      const overdue = performance.now() - since > 3000;
      const rules = parent && rulesOf(parent);
      if (parent && !overdue && (!loaded || rules === 'loading')) continue;
      this.#imports.delete(original);
      if (!loaded) refused.add(original);
      const loser = loaded ? (original.native?.ownerRule as CSSImportRule) : rule;
      const index = typeof rules === 'object' && rules ? [...rules].indexOf(loser) : -1;
      if (index >= 0) {
        this.#catalog.sheetOf(parent as CSSStyleSheet).slots.forget(loser.media);
        deleteRule.call(parent, index);
      }
      URL.revokeObjectURL(rule.href);
    }
  }
}
