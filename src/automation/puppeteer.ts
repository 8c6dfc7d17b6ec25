// custom-media-devtools/puppeteer
import type { Page } from 'puppeteer-core';
import type { Explanation, Report, Value } from '../protocol.ts';
import { Session } from './attach/session.ts';

export type { CustomMediaValue } from '../global.ts';
export type {
  Definition,
  ExplainedTerm,
  Explanation,
  Location,
  Problem,
  ProblemCode,
  Report,
  Severity,
  Use,
  Value,
} from '../protocol.ts';
export { extensionPath } from './extension-path.ts';

/** A page of `puppeteer` or `puppeteer-core`, version 24 or later. Their own types differ from version to version. */
export interface PuppeteerPage {
  mainFrame(): unknown;
  evaluateOnNewDocument(source: string): Promise<unknown>;
}

export interface AttachOptions {
  /**
   * Read sheets from other origins that send no CORS headers: all of them, or those at these URLs.
   * The page can then see their text.
   */
  readCrossOrigin?: boolean | readonly string[];
  /** Invert the page's pixels whenever `inverted-colors` is emulated as `inverted`. */
  invertPixels?: boolean;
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
  /** Stops, and restores the authored queries unless something else uses the evaluator. */
  detach(): Promise<void>;
}

/** Runs the evaluator in a page and all its frames, now and after every navigation. */
export async function attach(page: PuppeteerPage, options: AttachOptions = {}): Promise<CustomMedia> {
  if (typeof page?.evaluateOnNewDocument !== 'function') {
    throw new TypeError('attach() takes a Puppeteer page, such as the result of await browser.newPage().');
  }
  const { readCrossOrigin = false } = options;
  if (typeof readCrossOrigin !== 'boolean' && !Array.isArray(readCrossOrigin)) {
    throw new TypeError('readCrossOrigin must be true, false or an array of URLs.');
  }
  const session = new Session(page as Page, options);
  await session.start();
  return {
    emulate: (values) => session.emulate(values),
    reset: () => session.reset(),
    invertPixels: (on) => session.invertPixels(on),
    ready: () => session.ready(),
    report: () => session.report(),
    explain: (query) => session.explain(query),
    detach: () => session.detach(),
  };
}
