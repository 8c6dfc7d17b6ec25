import { adoptedSheetsOf } from '../natives.ts';
import { Attributes } from './attributes.ts';
import type { Catalog } from './catalog.ts';
import { SheetCopies } from './copies.ts';
import type { Sheet } from './sheet.ts';

export type Root = Document | ShadowRoot;

/** With more under way, a survey after each would take quadratic time. */
const MANY_READS = 20;

/** The document or a shadow tree, with its sheets. */
export class Tree {
  readonly reference = new WeakRef(this);
  readonly attributes: Attributes;
  /** In cascade order, adopted sheets last. */
  topSheets: Sheet[] = [];
  /** With their imports. */
  sheets: Sheet[] = [];
  /** Sheets whose imports go past a limit. */
  overflows: Sheet[] = [];
  /** The browser is loading a sheet that no event will announce, or many are being read. */
  loading = false;
  #surveyed = false;
  #copies: SheetCopies | null = null;
  #natives: CSSStyleSheet[] = [];
  readonly #catalog: Catalog;
  readonly #changed: (tree: Tree) => void;
  /** Scripts may have edited its sheets before the evaluator started. */
  #late: boolean;

  constructor(
    readonly root: Root,
    catalog: Catalog,
    changed: (tree: Tree) => void,
    late: boolean,
  ) {
    this.attributes = new Attributes(catalog.environment);
    this.#catalog = catalog;
    this.#changed = changed;
    this.#late = late;
  }

  /** Whether a `<style>` or `<link>` has gained, lost or swapped its sheet. Cheap enough for every mutation. */
  sheetsDiffer(): boolean {
    const { styleSheets } = this.root;
    return (
      styleSheets.length !== this.#natives.length ||
      this.#natives.some((sheet, index) => sheet !== styleSheets[index])
    );
  }

  /** Lists the sheets again, and starts to read the new ones. */
  survey(enabled: boolean): void {
    const { root } = this;
    const catalog = this.#catalog;
    // A tree that has moved to another frame belongs to the evaluator there.
    const ours = (root.ownerDocument ?? root) === document;
    this.#natives = [...root.styleSheets];
    const listed = ours
      ? [...this.#natives, ...adoptedSheetsOf(root)].map((native) => catalog.sheetOf(native))
      : [];
    // On a page that had loaded before we came, an import that is missing has failed.
    if (!this.#surveyed && root === document && document.readyState === 'complete')
      for (const sheet of listed) sheet.awaitImports(0);
    this.#surveyed = true;
    this.topSheets = this.#copies?.choose(listed, enabled) ?? listed;

    const surveys = this.topSheets.map((sheet) => catalog.survey(sheet, this.#late));
    this.sheets = surveys.flatMap(({ sheets }) => sheets);
    this.overflows = surveys.flatMap(({ overflow }) => overflow ?? []);
    // Imports are listed only once their parent has been read, and they are as old as it is.
    const reads = this.sheets.filter(({ reading }) => reading).length;
    this.#late &&= reads > 0;
    if (enabled && this.sheets.some(({ opaque }) => opaque)) {
      this.#copies ??= new SheetCopies(catalog, () => this.#changed(this));
      this.#copies.provide(this.sheets);
    }
    this.loading = reads > MANY_READS || surveys.some(({ loading }) => loading) || !!this.#copies?.loading;
  }
}
