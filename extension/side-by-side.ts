// What the side-by-side view says to the background and to the content scripts in its frames.
import * as v from 'valibot';
import type { Emulation, Settings } from '../src/report/handle.ts';
import type { Question } from './messages.ts';

/** From the view to the background. The bans on framing are back as soon as it closes. */
export const VIEW_PORT = 'view';
/** From each document in a frame to the background, which passes it on to the view with the frame's id after a space. */
export const FRAME_PORT = 'frame';

/** Why a frame shows no page. With `retry`, the ban has since been lifted for that URL. */
export interface Obstacle {
  reason: string;
  retry?: string;
}

/** What the view gets from the tab that it is opened for. */
export interface Inherited {
  sessionStorage: [name: string, value: string][];
  emulation: Emulation;
}

/** On the view's port. */
export type BackgroundToView =
  /** `inherited` is null unless the extension has just sent the tab here. */
  | { type: 'accepted'; inherited: Inherited | null }
  /** A frame's request has started, been answered or failed. `obstacle` holds if no page comes of it. */
  | { type: 'request'; frameId: number; obstacle: Obstacle | null; hasFailed?: boolean }
  | RequestNews;

/** Of a request that a frame's page makes. `status` is 0 if it has failed, and missing if it was called off. */
export type RequestNews =
  | { type: 'started'; requestId: string; frameId: number; url: string; kind: 'code' | 'data' }
  | { type: 'ended'; requestId: string; status?: number };

export type ViewToBackground =
  /** Answered with true if this document is to become the view. `isText` is false if a service worker has sent it. */
  | { type: 'may-start'; isText: boolean }
  /** Answered once the browser follows all the rules that the background has made so far. */
  | { type: 'rules-in-force' }
  /** With the `timeOrigin` of a status, an answer counts only if it comes from that document. */
  | { type: 'ask-frame'; frameId: number; question: Question; timeOrigin?: number }
  | { type: 'reload-without-worker' };

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const share = v.pipe(v.number(), v.minValue(-1), v.maxValue(1));

/** How far an element is scrolled, as a share of how far it can be. */
const ScrollSchema = v.object({
  type: v.literal('scroll'),
  /** Its tag with its id or first class, and which of how many such elements it is. Null for the viewport. */
  box: v.nullable(v.object({ name: v.pipe(v.string(), v.maxLength(200)), index: count, count })),
  /** It is what scrolls the page in this layout. */
  isMain: v.boolean(),
  x: share,
  y: share,
});

export type Scroll = v.InferOutput<typeof ScrollSchema>;

const url = v.pipe(v.string(), v.maxLength(100_000), v.url());

const StatusSchema = v.object({
  type: v.literal('status'),
  url,
  /** Tells the entries of the session history apart. `replaceState` keeps it. */
  entry: v.pipe(v.string(), v.maxLength(100)),
  /** Tells the documents of a frame apart, even at one URL. */
  timeOrigin: v.number(),
  isRedirected: v.boolean(),
  /** By how many CSS pixels the page can be scrolled sideways. When that changes, the measuring script is asked why. */
  excess: count,
  isLoaded: v.boolean(),
  /** A field for text has the focus. */
  isTyping: v.boolean(),
  /** As a page that breaks out of frames often is, until it has. */
  isHidden: v.boolean(),
});

export type FrameStatus = v.InferOutput<typeof StatusSchema>;

export const FrameToTabSchema = v.variant('type', [
  /** The document is in frame number `index` of the tab's `frames`, or with `isNested` further down in it. */
  v.object({ type: v.literal('hello'), index: count, frames: count, isNested: v.boolean() }),
  StatusSchema,
  ScrollSchema,
  /** The user has clicked or typed here, so the other frames follow this one. */
  v.object({ type: v.literal('used') }),
  /** A link to this URL has been clicked, and looks as if it changes something. */
  v.object({ type: v.literal('action-link'), url }),
  /** It has moved through its history, as the Back button makes it. */
  v.object({ type: v.literal('traversed') }),
  /** It is about to go to another document, perhaps by sending a form to `url`. */
  v.object({ type: v.literal('navigating'), isPost: v.boolean(), url: v.optional(url) }),
  /** It has been reloaded, or has loaded more code, as at a hot update. */
  v.object({ type: v.literal('updated') }),
  /** Its sheets or script values have changed. */
  v.object({ type: v.literal('changed') }),
]);

export type FrameToTab = v.InferOutput<typeof FrameToTabSchema>;

export type TabToFrame =
  Scroll | { type: 'settings'; settings: Settings } | { type: 'dark-theme' } | { type: 'hello-again' };
