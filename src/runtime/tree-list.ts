import { WeakCollection } from '../collections/weak-collection.ts';
import { builtIn } from './built-in.ts';
import { guard } from './guard.ts';
import type { Catalog } from './sheets/catalog.ts';
import { type Root, Tree } from './sheets/tree.ts';
import { Watch, type WatchContext } from './sheets/watch.ts';

const DOCUMENT_NODE = 9;

export interface TreeListListener {
  /** A tree has to list its sheets again. */
  due(): void;
  mutated(): void;
}

/** The document's tree and every shadow tree. They are held weakly, so that they go with their hosts. */
export class TreeList implements WatchContext {
  /** Trees whose sheets or place may have changed. */
  readonly #due = new Set<Tree>();
  readonly #entries = new WeakMap<Root, { tree: Tree; watch?: Watch; searched?: boolean }>();
  /** Trees in which a shadow tree has been seen. */
  readonly #parents = new WeakSet<Tree>();
  readonly #shadowTrees = new WeakCollection<Tree>();
  #closedRoots: WeakMap<Element, ShadowRoot> | null = null;
  readonly #listener: TreeListListener;
  readonly #late: boolean;

  constructor(
    readonly catalog: Catalog,
    listener: TreeListListener,
    late: boolean,
  ) {
    this.#listener = listener;
    this.#late = late;
  }

  get due(): ReadonlySet<Tree> {
    return this.#due;
  }

  /** A frame keeps its window when it leaves its first, empty document, so this isn't always the same tree. */
  get document(): Tree {
    return this.treeOf(document);
  }

  /** The document first. */
  get trees(): Tree[] {
    return [this.document, ...this.#shadowTrees.list()];
  }

  treeOf(root: Root): Tree {
    const known = this.#entries.get(root);
    if (known) return known.tree;
    const tree = new Tree(root, this.catalog, (each) => this.changed(each), this.#late);
    this.#entries.set(root, { tree });
    if (root !== document) {
      const { mode, host } = root as ShadowRoot;
      if (mode === 'closed')
        this.#closedRoots = (this.#closedRoots ?? new WeakMap()).set(host, root as ShadowRoot);
      this.#shadowTrees.add(tree);
    }
    this.changed(tree);
    return tree;
  }

  /** The tree around a shadow tree. One that is not in the page yet is taken to be headed for the document. */
  readonly parentOf = ({ root }: Tree): Tree | null => {
    if (root.nodeType === DOCUMENT_NODE) return null;
    const outer = (root as ShadowRoot).host.getRootNode();
    return outer instanceof ShadowRoot ? this.treeOf(outer) : this.document;
  };

  catchUp(trees: readonly Tree[]): void {
    for (const { root } of trees) this.#entries.get(root)?.watch?.catchUp();
  }

  hasChildren(tree: Tree): boolean {
    return this.#parents.has(tree);
  }

  /** Surveys the trees that are due, or all, and those that turn up on the way. Returns them. */
  survey(enabled: boolean, all: boolean): Tree[] {
    if (all) for (const tree of this.trees) this.#due.add(tree);
    const surveyed = new Set<Tree>();
    for (const tree of this.#due) {
      const entry = this.#entries.get(tree.root) ?? { tree };
      // Looking up its parent makes that tree known, and due.
      const parent = this.parentOf(tree);
      if (parent) this.#parents.add(parent);
      // A tree is watched from its first survey, so that an idle evaluator observes nothing.
      entry.watch ??= new Watch(tree, this);
      if (!entry.searched) entry.watch.search(tree.root);
      entry.searched = true;
      const before = new Set(tree.topSheets);
      guard(() => tree.survey(enabled));
      for (const sheet of tree.topSheets) if (!before.has(sheet)) entry.watch.watchText(sheet.native);
      this.#due.delete(tree);
      surveyed.add(tree);
    }
    return [...surveyed];
  }

  forgetDue(): void {
    this.#due.clear();
  }

  changed(tree: Tree): void {
    this.#due.add(tree);
    this.#listener.due();
  }

  shadowRootOf(element: Element): ShadowRoot | null | undefined {
    // Each element of the page is asked, so only a hit takes the slower way that no form's field can answer.
    return (element.shadowRoot && builtIn(element, 'shadowRoot')) ?? this.#closedRoots?.get(element);
  }

  found(root: ShadowRoot): void {
    const entry = this.#entries.get(root);
    // The trees inside it have moved with it, and their `<style>` elements have new sheets.
    if (entry) entry.searched = false;
    this.changed(this.treeOf(root));
  }

  mutated(): void {
    this.#listener.mutated();
  }
}
