// The evaluator as the extension and `attach` see it.

import type {
  Boundary,
  Breakpoint,
  Explanation,
  Location,
  Report,
  State,
  TokenFile,
  Value,
} from './report.ts';
import type { SheetRequest, SheetResult } from './sheet-result.ts';
import type { Cure, ElementReport, Excerpt, MatchedElements, Snapshot, SnapshotRequest } from './snapshot.ts';
import type { MatchedRule, StylesInUse } from './styles.ts';

/** Emulated features and custom names, with their values. */
export type Emulation = Record<string, Value>;

/** What one client wants of the evaluator. */
export interface Settings {
  emulation: Emulation;
  /** Invert the page's pixels while `inverted-colors` is emulated as `inverted`. */
  invertPixels: boolean;
  /** False restores every authored query. */
  enabled: boolean;
  /** Show the width and the names that are true on the page itself. */
  label?: boolean;
}

/** What a client can do for the evaluator from outside the page. */
export interface ClientHost {
  /** Asked before the page's own fetch, and again if that is blocked. Null declines. */
  read?(request: SheetRequest, lastResort: boolean): Promise<SheetResult | null>;
  /** Sheets, values or rules have changed. */
  changed?(): void;
}

/** The key, for `Symbol.for`, of the one property that the evaluator adds to `window`. */
export const HANDLE_KEY = 'custom-media-devtools';

/** Raised when the inspector of one release can no longer read the evaluator of another. */
export const INTERNALS_VERSION = 4;

/** The message of the error with which the inspector gives up on a document where it can't wait for anything. */
export const NO_SCRIPTS = 'JavaScript is turned off, or a sandbox forbids scripts';

/** The evaluator as its clients see it. A page has one, whoever started it. */
export interface EvaluatorHandle {
  readonly internalsVersion: number;
  /** Adds a client or changes its settings. The styles have changed when it returns. */
  configure(client: string, settings: Settings, host?: ClientHost): void;
  /** When the last client leaves, every authored query is restored. */
  disconnect(client: string): void;
  clientOf(id: string): { settings: Settings; host: ClientHost } | undefined;
  /** Follows a closed shadow root that only a client could find. */
  follow(root: ShadowRoot): void;
  /** Looks for changes that fire no event, such as edits in the Styles pane. */
  verify(): void;
  /** Reads again the sheets that could not be read. */
  retry(): void;
  /** Takes the text of a sheet that was edited in DevTools. */
  edit(url: string, text: string): void;
  /** How many rules work only because the evaluator runs. */
  countRules(): number;
  /** Present once the inspector script has been loaded. */
  inspector?: InspectorHandle;
}

export interface InspectorHandle {
  /** Resolves when the page's sheets have been read, and forced names have moved their compiled rules. */
  ready(): Promise<void>;
  /** Resolves once the page has been painted, and so its scripts have heard of a new size. */
  painted(): Promise<void>;
  /** The report of this frame alone. */
  report(): Promise<Report>;
  explain(query: string): Promise<Explanation>;
  /** One width for each stretch between the breakpoints, narrowest first. */
  breakpoints(): Promise<Breakpoint[]>;
  /** Each width at which a query of the page starts or stops holding, narrowest first. */
  boundaries(): Promise<Boundary[]>;
  /** The layouts, narrowest first, and then as few more states as reach the remaining rules. */
  states(): Promise<State[]>;
  /** What the rules do to the elements that the page has now. */
  stylesInUse(): Promise<StylesInUse>;
  /** Every rule that matches an element, in the order of the sheets. */
  rulesOn(element: Element): MatchedRule[];
  /** Replaces the token files that this client has given. */
  useTokens(client: string, files: TokenFile[]): void;
  /** Waits a short while for a change since the stamps in `request`, then answers. */
  snapshot(request: SnapshotRequest): Promise<Snapshot>;
  excerpt(location: Location): Excerpt | null;
  /** What would make a row of the listing hold, or null if nothing that can be emulated does. */
  cure(id: string): Cure | null;
  elementsOf(id: string): MatchedElements;
  /** One of the elements that `elementsOf` gave last, while it is in the page. */
  element(key: number): Element | null;
  /** Outlines such an element on the page. Null removes the outline. */
  outline(key: number | null): null;
  /** The media rules of an element, as far as the page has been read. */
  reportOn(element: Element): ElementReport;
  /** Whether DevTools' last selections in this frame differ from those of the call before. Null only asks for an answer. */
  isNewSelection(latest: (Node | null)[] | null): boolean;
}
