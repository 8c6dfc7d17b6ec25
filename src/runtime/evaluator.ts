import { shareRequests } from '../download/shared-requests.ts';
import type { SheetRequest, SheetResult } from '../report/sheet-result.ts';
import { toQuery } from '../resolve/condition.ts';
import { createCustomMediaMap } from './custom-media-map.ts';
import { PageEnvironment } from './environment.ts';
import { faults, guard } from './guard.ts';
import { MatchMedia } from './match-media.ts';
import { matchMedia, queueMicrotask, serialize, setTimeout } from './natives.ts';
import { TreeScopes } from './scopes.ts';
import { authoredAttribute } from './sheets/attributes.ts';
import { Catalog } from './sheets/catalog.ts';
import { refused } from './sheets/copies.ts';
import { patchCssom } from './sheets/cssom-patches.ts';
import { watchModules } from './sheets/modules.ts';
import { fetchOwnSheet } from './sheets/reader.ts';
import type { Sheet } from './sheets/sheet.ts';
import { authoredText, slotOf, write } from './sheets/slots.ts';
import type { Tree } from './sheets/tree.ts';
import { finishedLinks } from './sheets/watch.ts';
import { TreeList } from './tree-list.ts';

/** Milliseconds between looks at an import that is loading. No event announces one. */
const POLL_INTERVAL = 16;

/** `off` follows the page, and leaves every query as authored. `idle` doesn't even look. */
export type Mode = 'on' | 'off' | 'idle';

/** How the extension and `attach` take part in the evaluator's work. The runtime script sets none. */
export interface EvaluatorHooks {
  /** Gets a sheet's text, with `fetchOwn` or another way. Never rejects. */
  read(request: SheetRequest, fetchOwn: () => Promise<SheetResult>): Promise<SheetResult>;
  /** Whether the sheet's rules have to be written to, though they may use none of our features. */
  wants(sheet: Sheet): boolean;
  /** A script has got one of the browser's own lists. */
  onPlainList(list: MediaQueryList): void;
  /** Sheets, values or rules have changed. Names the sheet if a script has edited one. */
  changed(sheet?: Sheet): void;
  /** After each batch of mutations. */
  mutated(): void;
  /** The evaluator is idle, and passes over these trees. */
  skipped(trees: Iterable<Tree>): void;
}

/** Keeps the page's queries compiled: it hears of each change, and decides what has to be written again. */
export class Evaluator {
  /** The page's scripts ran before the evaluator did. */
  readonly late = document.scripts.length > (document.currentScript ? 1 : 0);
  readonly startedAfterLoad = document.readyState === 'complete';
  /** Module-level state that the hooks need. They may come from another bundle, which has its own copy of each module. */
  readonly shared = {
    matchMedia,
    serialize,
    authoredText,
    slotOf,
    write,
    authoredAttribute,
    faults,
    refused,
    finishedLinks,
  };

  readonly environment = new PageEnvironment({
    valuesChanged: (names) => this.flush(names),
    pinChanged: () => {
      this.compileAgain();
      this.flush();
    },
  });
  readonly customMedia = createCustomMediaMap(this.environment.scriptValues, (names) => this.flush(names));
  readonly catalog: Catalog = new Catalog({
    environment: this.environment,
    wants: (sheet) => !!this.#hooks?.wants(sheet),
    // A thousand components that link the same sheet share one request.
    read: shareRequests(
      ({ encoding, url }, _opaque: boolean) => encoding + url,
      (request, opaque) => {
        const fetchOwn = (): Promise<SheetResult> => fetchOwnSheet(request, opaque);
        return this.#hooks?.read(request, fetchOwn) ?? fetchOwn();
      },
    ),
    wasRead: (sheet) => {
      // A tree that is loading is polled, which takes in many texts at a time.
      for (const tree of this.treeList.trees)
        if (!tree.loading && tree.sheets.includes(sheet)) this.treeList.changed(tree);
    },
    hasMeanings: () =>
      this.#hasDefinitions || this.customMedia.size > 0 || Object.keys(this.environment.emulation).length > 0,
  });
  readonly treeList: TreeList = new TreeList(
    this.catalog,
    {
      due: () => this.#schedule(),
      mutated: () => {
        for (const owner of this.#contested) {
          if (!owner.deref()?.root.isConnected && this.#contested.delete(owner)) this.sheetsChanged();
        }
        this.flush();
        this.#hooks?.mutated();
      },
    },
    this.late,
  );
  readonly scopes = new TreeScopes(this.environment, this.treeList.parentOf);
  readonly matchMedia = new MatchMedia({
    compileNow: (list) => {
      this.flush();
      const condition = this.#mode === 'on' ? this.scopes.of(this.treeList.document).rewrite(list) : null;
      return condition === null ? list.text : toQuery(condition);
    },
    asked: () => this.#hooks?.changed(),
    onPlainList: (list) => this.#hooks?.onPlainList(list),
  });

  /** The tree in whose scope each sheet is compiled. An adopted sheet can be in several, and has only one text. */
  readonly #owners = new WeakMap<Sheet, WeakRef<Tree>>();
  /** Owners of a sheet that another tree would compile differently. It takes over when they leave the page. */
  readonly #contested = new Set<WeakRef<Tree>>();
  readonly #changedNames: string[] = [];
  #hooks: EvaluatorHooks | undefined;
  #mode: Mode = 'idle';
  /** Every tree has to list its sheets again. */
  #everyTreeDue = false;
  #hasDefinitions = false;
  #flushing = false;
  #scheduled = false;
  #polling = false;

  constructor() {
    guard(watchModules);
    patchCssom({
      catalog: this.catalog,
      sheetsChanged: () => this.sheetsChanged(),
      rootChanged: (root) => {
        if (root === document || root instanceof ShadowRoot)
          this.treeList.changed(this.treeList.treeOf(root));
      },
      rulesChanged: (sheet) => this.#hooks?.changed(sheet),
      flush: () => this.flush(),
    });
  }

  /** Returns the mode that the evaluator is in. */
  setHooks(hooks: EvaluatorHooks): Mode {
    this.#hooks = hooks;
    return this.#mode;
  }

  /** The styles have changed when it returns. */
  run(mode: Mode, changedNames?: string[]): void {
    if (mode !== this.#mode) {
      this.#mode = mode;
      this.#everyTreeDue = true;
      this.scopes.reset();
    }
    guard(() => this.flush(changedNames));
  }

  /** Takes in every pending change, and the new values of `names`. */
  flush(names: readonly string[] = []): void {
    for (const name of names) this.#changedNames.push(name);
    if (this.#flushing) {
      this.#schedule();
      return;
    }
    const { treeList } = this;
    // Going idle takes one last pass, which puts the authored queries back.
    if (this.#mode === 'idle' && !this.#everyTreeDue) {
      const skipped = [...treeList.due];
      this.#changedNames.length = 0;
      treeList.forgetDue();
      this.#hooks?.skipped(skipped);
      return;
    }
    this.#flushing = true;
    try {
      if (this.#update(this.#changedNames.splice(0))) this.#hooks?.changed();
    } finally {
      this.#flushing = false;
    }
  }

  /** Drops all that has been compiled. */
  compileAgain(): void {
    this.scopes.reset();
    this.sheetsChanged();
  }

  sheetsChanged(): void {
    this.#everyTreeDue ||= this.#mode !== 'idle';
    this.#schedule();
  }

  /** The tree that decides what stands in the sheet. The first to adopt it does, for as long as it is in the page. */
  #ownerOf(sheet: Sheet, candidate: Tree): Tree {
    const owner = this.#owners.get(sheet)?.deref();
    if (owner === candidate || (owner?.root.isConnected && owner.sheets.includes(sheet))) return owner;
    this.#owners.set(sheet, candidate.reference);
    return candidate;
  }

  /** Returns whether there was anything to do. */
  #update(names: readonly string[]): boolean {
    const { treeList, scopes } = this;
    const enabled = this.#mode === 'on';
    treeList.catchUp(names.length ? treeList.trees : [treeList.document]);
    const everyTree = this.#everyTreeDue;
    this.#everyTreeDue = false;
    const surveyed = treeList.survey(enabled, everyTree);
    if (!surveyed.length && !names.length) return false;

    const redefined = surveyed.filter((tree) => scopes.update(tree));
    this.#hasDefinitions ||= redefined.length > 0;
    const reachesFurther = redefined.some((tree) => tree === treeList.document || treeList.hasChildren(tree));
    const trees = names.length || reachesFurther ? treeList.trees : surveyed;
    const stale = names.length ? scopes.invalidate(trees, names) : null;
    for (const tree of trees) {
      guard(() => {
        const scope = scopes.of(tree);
        const inForce = enabled ? scope : null;
        for (const sheet of tree.sheets) {
          const owner = this.#ownerOf(sheet, tree);
          if (owner === tree) guard(() => sheet.slots.apply(inForce, stale?.get(scope)));
          else if (sheet.slots.scope !== inForce) this.#contested.add(owner.reference);
        }
        tree.attributes.apply(tree.root, inForce?.rewrite);
      });
    }
    if (surveyed.some((tree) => tree.loading)) this.#poll();
    this.matchMedia.notify();
    return true;
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    queueMicrotask(() => {
      this.#scheduled = false;
      guard(() => this.flush());
    });
  }

  #poll(): void {
    if (this.#polling) return;
    this.#polling = true;
    setTimeout(() => {
      this.#polling = false;
      for (const tree of this.treeList.trees) if (tree.loading) this.treeList.changed(tree);
    }, POLL_INTERVAL);
  }
}
