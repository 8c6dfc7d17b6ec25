// What `attach` takes and gives.
import type { Breakpoint, Explanation, Report, Value } from '../report/report.ts';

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
}

export interface CustomMedia {
  /** Emulates features and names. Calls merge, and null clears one value. The styles have changed when it resolves. */
  emulate(values: Record<string, Value | null>): Promise<void>;
  /** Ends all emulation. */
  reset(): Promise<void>;
  /** Switches the `invertPixels` option. */
  invertPixels(on?: boolean): Promise<void>;
  /** Waits until the page's sheets have been read and their rules are right. */
  ready(): Promise<void>;
  /** The definitions and problems of the page and its frames. Waits as `ready` does. */
  report(): Promise<Report>;
  /** Explains a media query against the top frame. */
  explain(query: string): Promise<Explanation>;
  /** One width for each stretch between the top frame's breakpoints, narrowest first, with the names that are true there. */
  breakpoints(): Promise<Breakpoint[]>;
  /** Stops, and restores the authored queries unless something else uses the evaluator. */
  detach(): Promise<void>;
}
