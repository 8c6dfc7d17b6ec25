// What the extension's parts say to one another. Each type is named by its direction.
import * as v from 'valibot';
import type { LayoutHandle } from '../src/layout/sample.ts';
import type { Settings } from '../src/report/handle.ts';
import type { Location, TokenFile } from '../src/report/report.ts';
import type { SheetRequest, SheetResult } from '../src/report/sheet-result.ts';
import type { SnapshotRequest } from '../src/report/snapshot.ts';
import type { StoredFile } from './token-files.ts';

const text = (length: number) => v.pipe(v.string(), v.maxLength(length));

export const SettingsSchema = v.object({
  emulation: v.record(text(10_000), v.union([v.boolean(), v.pipe(v.number(), v.finite()), text(100_000)])),
  invertPixels: v.boolean(),
  enabled: v.boolean(),
  label: v.optional(v.boolean()),
});

/** The page can forge these, so each is checked. */
export const PageToContentSchema = v.variant('type', [
  v.object({ type: v.literal('hello') }),
  v.object({ type: v.literal('count'), rules: v.pipe(v.number(), v.safeInteger(), v.minValue(0)) }),
  v.object({
    type: v.literal('read'),
    id: v.number(),
    request: v.object({ url: v.pipe(text(100_000), v.url()), encoding: text(40) }),
  }),
]);

export type PageToContent = v.InferOutput<typeof PageToContentSchema>;

/** From DevTools, for the tab's frames. */
export type Command = { type: 'verify' } | { type: 'retry' } | { type: 'edit'; url: string; text: string };

export type ContentToPage =
  | Command
  /** Null switches the extension off for the frame. */
  | ({ type: 'settings' } & Orders)
  /** Nothing was handed off to this document. */
  | { type: 'refused' }
  | { type: 'answer'; id: number; result: SheetResult | null }
  | { type: 'tokens'; files: TokenFile[] }
  /** The probe is now inside a closed shadow root. */
  | { type: 'probe' };

export type ContentToBackground =
  /** `running` is false from a frame that has no evaluator yet. */
  { type: 'hello'; running: boolean } | { type: 'read'; request: SheetRequest } | { type: 'counted' };

/** What a frame should be doing. */
export interface Orders {
  settings: Settings | null;
  /** A panel is open on the tab, so the next document has to get the settings too. */
  inspected: boolean;
}

/** The answer to `hello`. A frame of the side-by-side tab gets its orders from that tab. */
export type Greeting = Orders | 'side-by-side';

export type BackgroundToContent = Command | { type: 'orders'; orders: Orders } | { type: 'ask-again' };

/** A sheet that the user lets pages of one origin read. */
export interface Allowance {
  origin: string;
  url: string;
}

/** All that a panel wants for its tab. It is sent whole, on a port, so the background can lose it at any time. */
export interface Session {
  tabId: number;
  settings: Settings;
  allowed: Allowance[];
  /** Counts the changes. Each reaches the background twice, and the slower copy must not undo a later one. */
  serial?: number;
}

export interface PanelToDevTools {
  type: 'session';
  tabId: number;
  session?: Session;
}

export const SESSION_PORT = 'session';

/** The key, for `Symbol.for`, of a frame's bridge in the content scripts' world. */
export const BRIDGE_KEY = 'bridge';
/** The same for the class that links a frame to the side-by-side view. */
export const LINK_KEY = 'side-by-side-link';

export interface FrameInfo {
  frameId: number;
  url: string;
  origin: string;
}

export type Question =
  | { method: 'snapshot'; argument: SnapshotRequest }
  | { method: 'states' | 'boundaries' | 'stylesInUse' | 'ready'; argument: null }
  /** For the measuring script: the name of a method, and its arguments. */
  | { method: 'layout'; argument: [keyof LayoutHandle, ...unknown[]] }
  | { method: 'cure' | 'elementsOf'; argument: string }
  | { method: 'outline'; argument: number | null }
  | { method: 'excerpt'; argument: Location }
  | { method: 'isNewSelection'; argument: null };

/** `json` comes from the page and is unchecked. */
export type Answer =
  { json: string } | { failure: 'no-permission' | 'cannot-enter' | 'starting' | 'other-release' };

export type DevToolsToBackground =
  | { type: 'frames'; tabId: number }
  | { type: 'ask'; tabId: number; frameId: number; question: Question }
  | { type: 'command'; tabId: number; command: Command }
  /** Answered with the entries of a map from origins to files. */
  | { type: 'token-files'; tabId: number }
  /** Null removes the site's file. Answered with why that failed, or with ''. */
  | { type: 'set-token-file'; tabId: number; origin: string; file: StoredFile | null }
  | { type: 'is-private'; tabId: number }
  /** Answered with why that can't be done, or with ''. */
  | { type: 'open-side-by-side'; tabId: number; finds?: boolean }
  /** Lets the sender's own tab show the view for this URL. */
  | { type: 'prepare-side-by-side'; url: string }
  | { type: 'open-options' };
