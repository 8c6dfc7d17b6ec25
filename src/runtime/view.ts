// All that the inspector knows of the evaluator. The two are separate bundles, and may come from different releases:
// raise INTERNALS_VERSION when this changes.

import type { WrittenDefinition } from '../query/definition.ts';
import type { ImportPrelude } from '../query/preludes.ts';
import type { ScannedRule } from '../query/scan.ts';
import type { Emulation } from '../report/handle.ts';
import type { ReadFailure, SheetText } from '../report/sheet-result.ts';
import type { Context, Evaluation } from '../resolve/compile.ts';
import type { Ranking } from '../resolve/precedence.ts';
import type { Override } from '../resolve/resolver.ts';

export interface ContentView {
  readonly source: SheetText;
  allRules(): ScannedRule[];
  imports(): ImportPrelude[];
}

export interface SheetView {
  /** Null for a sheet that is known by its text alone. */
  readonly native: CSSStyleSheet | null;
  readonly url: string | null;
  readonly content: ContentView | null;
  readonly failure: ReadFailure | null;
  readonly definitions: readonly WrittenDefinition[];
  readonly imports: readonly SheetView[];
  /** As authored. */
  readonly media: string;
  readonly disabled: boolean;
  wasInserted(written: WrittenDefinition): boolean;
}

/** The names that a tree sees. Trees that share them share this object. */
export interface ScopeView {
  readonly ranking: Ranking<SheetView>;
  readonly resolver: Context;
}

export interface TreeView {
  root: Document | ShadowRoot;
  parent: TreeView | null;
  scope: ScopeView;
  /** In cascade order, without their imports. */
  topSheets: readonly SheetView[];
  sheets: readonly SheetView[];
  /** Sheets whose imports go past a limit. */
  overflows: readonly SheetView[];
  /** Sheets whose rules can't be written to, because the page refused their copy. */
  refused: readonly SheetView[];
}

/** A rule that is to match as `query` does, whatever was authored. `media` is null where the browser hides it. */
export interface ForcedRule {
  sheet: SheetView;
  media: MediaList | null;
  query: string;
}

export interface PageView {
  /** Counts the changes. */
  revision(): number;
  /** Calls `listener` after each change. Returns a function that ends that. */
  onChange(listener: () => void): () => void;
  /** Counts a change that only the caller knows of. */
  announce(): void;
  /** Wakes the evaluator, and takes in every pending change. With `thoroughly`, also those that fire no event. */
  catchUp(thoroughly?: boolean): void;
  /** Whether the browser is loading a sheet, or the evaluator reading one. */
  isLoading(): boolean;

  /** The trees that are in the page, the document first. */
  trees(): TreeView[];
  /** The query of a rule or a sheet, before the evaluator wrote to it. */
  authoredText(media: MediaList): string;
  /** The same for a `media` or `sizes` attribute. */
  authoredAttribute(element: Element, name: string): string | null;
  /** The queries that scripts have given to `matchMedia`. */
  askedQueries(): Iterable<string>;
  /** Gives these rules their forced queries, and gives all others their own back. */
  move(moves: ForcedRule[]): void;

  emulation(): Emulation;
  scriptValues(): ReadonlyMap<string, Override>;
  /** Whether a plain query matches now, with all emulated features taken into account. */
  matches(query: string): boolean;
  /** Whether a term can be evaluated: by the browser, or because its feature is emulated. */
  knows(term: string): boolean;
  /** `light-level` or `inverted-colors` without emulation, or null where the browser answers for itself. */
  ownFeature: Evaluation['feature'];

  /** The page's scripts ran before the evaluator did. */
  readonly late: boolean;
  /** The page loads the runtime script itself. */
  shipsRuntime(): boolean;
  /** The evaluator's own errors. */
  faults(): Iterable<string>;
  /** The browser's own functions, from before the page could replace them. */
  readonly natives: {
    fetch: typeof fetch;
    matchMedia: Window['matchMedia'];
    setTimeout(work: () => void, milliseconds: number): unknown;
    /** The text that the CSSOM gives back for a query. */
    serialize(query: string): string;
  };
}
