import type { Evaluator } from '../evaluator.ts';
import { faults } from '../guard.ts';
import { setTimeout } from '../natives.ts';
import type { Tree } from '../sheets/tree.ts';
import type { PageView, TreeView } from '../view.ts';
import type { Changes } from './changes.ts';
import type { ForcedRules } from './forced-rules.ts';
import { isLoading } from './loading.ts';

interface Parts {
  wake(): void;
  verify(): void;
  changes: Changes;
  moves: ForcedRules;
  /** The plain queries that scripts have given to `matchMedia`. */
  asked: ReadonlySet<string>;
  shipsRuntime(): boolean;
}

/** The evaluator as the inspector sees it. */
export function viewOf(evaluator: Evaluator, parts: Parts): PageView {
  const { treeList, environment, shared } = evaluator;
  const { wake, verify, changes, moves, asked, shipsRuntime } = parts;

  const trees = (): TreeView[] => {
    const views = new Map<Tree, TreeView>();
    const view = (tree: Tree): TreeView => {
      const known = views.get(tree);
      if (known) return known;
      const outer = treeList.parentOf(tree);
      const { root, topSheets, sheets, overflows } = tree;
      const refused = sheets.filter((sheet) => shared.refused.has(sheet));
      const scope = evaluator.scopes.of(tree);
      const made = { root, parent: outer && view(outer), scope, topSheets, sheets, overflows, refused };
      views.set(tree, made);
      return made;
    };
    return treeList.trees.filter(({ root }) => root.isConnected).map(view);
  };

  return {
    revision: () => changes.revision,
    onChange: (listener) => changes.listen(listener),
    announce: () => changes.announce(),
    catchUp(thoroughly) {
      wake();
      if (thoroughly) verify();
      // A link has its sheet some time before the load event tells the evaluator so.
      for (const tree of treeList.trees) if (tree.sheetsDiffer()) treeList.changed(tree);
      evaluator.flush();
    },
    isLoading: () => isLoading(evaluator),
    trees,
    authoredText: shared.authoredText,
    authoredAttribute: shared.authoredAttribute,
    askedQueries: () => [...evaluator.matchMedia.asked.keys(), ...asked],
    move: (wanted) => moves.set(wanted),
    emulation: () => environment.emulation,
    scriptValues: () => environment.scriptValues,
    matches: (query) => shared.matchMedia(environment.real(query)).matches,
    knows: (term) => environment.knows(term),
    ownFeature: (name) => environment.ownFeature(name),
    late: evaluator.late,
    shipsRuntime,
    faults: () => [...new Set([...shared.faults, ...faults])],
    natives: {
      fetch: fetch.bind(window),
      setTimeout,
      matchMedia: shared.matchMedia,
      serialize: shared.serialize,
    },
  };
}
