// What `attach` takes and gives.
import type { Breakpoint, Explanation, LayoutProblem, Report, State, Value } from '../report/report.ts';

export interface AttachOptions {
  /**
   * Read sheets from other origins that send no CORS headers: all of them, or those at these URLs.
   * The page can then see their text.
   */
  readCrossOrigin?: boolean | readonly string[];
  /** Invert the page's pixels whenever `inverted-colors` is emulated as `inverted`. */
  invertPixels?: boolean;
  /** Paths of files with definitions. They give a compiled build its names. The page can see their text. */
  tokens?: readonly string[];
  /** How long a page may take to answer, in milliseconds, before a call rejects. 30,000 by default. */
  timeout?: number;
}

/** The methods that hold for all that is attached: one page, or each page of a context. */
export interface EmulationMethods {
  /** Emulates features and names. Calls merge, and null clears one value. The styles have changed when it resolves. */
  emulate(values: Record<string, Value | null>): Promise<void>;
  /** Ends all emulation, and puts back the viewport and the media settings that `enter` has changed. */
  reset(): Promise<void>;
  /** Switches the `invertPixels` option. */
  invertPixels(on?: boolean): Promise<void>;
  /** Stops, and restores the authored queries unless something else uses the evaluator. */
  detach(): Promise<void>;
}

export interface AuditOptions {
  /** The range to search, in CSS pixels. [320, 1920] by default. */
  widths?: readonly [from: number, to: number];
  /** Selectors of elements to leave out, with all that is in them. */
  ignore?: readonly string[];
  /** Presses what says that it opens something, and these too. The page can send only GET and HEAD meanwhile. */
  open?: boolean | readonly string[];
}

/** A state from `states()`, or one of your own. */
export type StateToEnter = Pick<State, 'viewport'> & Partial<State>;

/** What `attach` gives for a page. */
export interface CustomMedia extends EmulationMethods {
  /** Sets the real viewport and the browser's own switches, and replaces the emulation. The page has followed when it resolves. */
  enter(state: StateToEnter): Promise<void>;
  /** Waits until the page's sheets have been read and their rules are right. */
  ready(): Promise<void>;
  /** The definitions and problems of the page and its frames. Waits as `ready` does. */
  report(): Promise<Report>;
  /** Explains a media query against the top frame. */
  explain(query: string): Promise<Explanation>;
  /** One width for each stretch between the top frame's breakpoints, narrowest first, with the names that are true there. */
  breakpoints(): Promise<Breakpoint[]>;
  /** A short list of states in which each media rule of the top frame applies at least once. Layouts come first. */
  states(): Promise<State[]>;
  /** Finds where the page breaks as it stands now, and why. Then puts its size, scroll position and focus back. */
  audit(options?: AuditOptions): Promise<LayoutProblem[]>;
}

/** What `attach` gives for a browser context. Each method that reads a page takes one, and is otherwise the same. */
export interface ContextCustomMedia<Page> extends EmulationMethods {
  /** The emulation holds for all pages. The viewport and the switches are set in the given page, or else in each open one. */
  enter(state: StateToEnter, page?: Page): Promise<void>;
  enter(page: Page, state: StateToEnter): Promise<void>;
  /** Without a page, it waits for all of them. */
  ready(page?: Page): Promise<void>;
  report(page: Page): Promise<Report>;
  /** The two arguments may come in either order. */
  explain(page: Page, query: string): Promise<Explanation>;
  explain(query: string, page: Page): Promise<Explanation>;
  breakpoints(page: Page): Promise<Breakpoint[]>;
  states(page: Page): Promise<State[]>;
  audit(page: Page, options?: AuditOptions): Promise<LayoutProblem[]>;
}
