import { type Ranking, rank } from '../resolve/precedence.ts';
import { Resolver } from '../resolve/resolver.ts';
import type { PageEnvironment } from './environment.ts';
import { type Rewrite, rewriterOf } from './rewrite.ts';
import type { Sheet } from './sheets/sheet.ts';
import type { Tree } from './sheets/tree.ts';

/** The names that a tree sees. A shadow tree without definitions shares the scope around it. */
export interface TreeScope {
  signature: string;
  ranking: Ranking<Sheet>;
  resolver: Resolver;
  rewrite: Rewrite;
  parent: TreeScope | null;
}

/** Gives each tree its scope, and keeps it for as long as the definitions stay the same. */
export class TreeScopes {
  #documentScope: TreeScope | null = null;
  readonly #signatures = new WeakMap<Tree, { signature: string; first: Sheet | undefined }>();
  /** By the first sheet with definitions, so that a thousand components that adopt it share one scope. */
  #shadowScopes = new WeakMap<Sheet, TreeScope[]>();
  /** In some scope, a value can change the order of the layers. */
  #volatile = false;
  readonly #environment: PageEnvironment;
  readonly #parentOf: (tree: Tree) => Tree | null;

  constructor(environment: PageEnvironment, parentOf: (tree: Tree) => Tree | null) {
    this.#environment = environment;
    this.#parentOf = parentOf;
  }

  /** Takes note of the tree's sheets. Returns whether its definitions have changed. */
  update(tree: Tree): boolean {
    const first = tree.topSheets.find((sheet) => sheet.signature(false));
    const signature = first ? tree.topSheets.map((sheet) => sheet.signature(true)).join('') : '';
    const before = this.#signatures.get(tree)?.signature ?? '';
    this.#signatures.set(tree, { signature, first });
    return signature !== before;
  }

  /** Makes every scope anew when it is next asked for. */
  reset(): void {
    this.#documentScope = null;
  }

  of(tree: Tree): TreeScope {
    const { signature = '', first } = this.#signatures.get(tree) ?? {};
    const outer = this.#parentOf(tree);
    if (!outer) {
      if (this.#documentScope?.signature === signature) return this.#documentScope;
      this.#environment.dropPins();
      this.#documentScope = this.#create(tree, signature, null);
      return this.#documentScope;
    }
    const parent = this.of(outer);
    if (!first) return parent;
    const known = this.#shadowScopes.get(first) ?? [];
    const scope =
      known.find((each) => each.parent === parent && each.signature === signature) ??
      this.#create(tree, signature, parent);
    // Scopes in use come first, and those of the past fall off the end.
    if (known[0] !== scope)
      this.#shadowScopes.set(first, [scope, ...known.filter((each) => each !== scope).slice(0, 7)]);
    return scope;
  }

  /** Makes the scopes of these trees forget what depends on `names`. Returns all that each has forgotten. */
  invalidate(trees: readonly Tree[], names: readonly string[]): Map<TreeScope, Set<string>> {
    if (this.#volatile) this.reset();
    const stale = new Map<TreeScope, Set<string>>();
    const staleIn = (scope: TreeScope): Set<string> => {
      const found =
        stale.get(scope) ?? scope.resolver.invalidate(scope.parent ? staleIn(scope.parent) : names);
      stale.set(scope, found);
      return found;
    };
    // A scope that no tree uses now would miss this change, so only those in use stay known.
    const inUse = new WeakMap<Sheet, TreeScope[]>();
    for (const tree of trees) {
      const scope = this.of(tree);
      const first = this.#signatures.get(tree)?.first;
      if (first && scope.parent && !inUse.get(first)?.includes(scope))
        inUse.set(first, [...(inUse.get(first) ?? []), scope]);
      staleIn(scope);
    }
    this.#shadowScopes = inUse;
    return stale;
  }

  #create(tree: Tree, signature: string, parent: TreeScope | null): TreeScope {
    const environment = this.#environment;
    const resolverOf = (table: Resolver['table']): Resolver =>
      new Resolver(table, environment, parent?.resolver);
    const ranking = rank(tree.topSheets, {
      supports: (condition) => CSS.supports(condition),
      pin: environment.pin,
      resolverOf,
    });
    this.#volatile ||= ranking.volatile;
    const resolver = resolverOf(ranking.table);
    return { signature, ranking, parent, resolver, rewrite: rewriterOf(resolver, environment) };
  }
}
