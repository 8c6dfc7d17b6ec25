// What the side-by-side tab says to the background and to the content scripts in its frames.
import * as v from 'valibot';
import type { Settings } from '../src/report/handle.ts';

/** Not among the manifest's web-accessible resources, so no web page can open or embed it. */
export const SIDE_BY_SIDE_PAGE = 'side-by-side.html';

/** From the tab's own page to the background. The bans on framing are back as soon as it closes. */
export const FRAMING_PORT = 'framing';
/** From each document in a frame to the tab's own page. */
export const FRAME_PORT = 'frame';

/** What the tab needs to frame its page. It is sent whole, and the background answers with `serial` once it holds. */
export interface FramingRequest {
  serial: number;
  origin: string;
  /** For each URL whose Content Security Policy forbids framing: that policy without `frame-ancestors`. */
  policies: [url: string, policy: string][];
}

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const share = v.pipe(v.number(), v.minValue(-1), v.maxValue(1));

/** How far an element is scrolled, as a share of how far it can be. */
const ScrollSchema = v.object({
  type: v.literal('scroll'),
  /** The index of each element among its siblings, from the root down. Empty for the viewport. */
  path: v.pipe(v.array(count), v.maxLength(500)),
  x: share,
  y: share,
});

export type Scroll = v.InferOutput<typeof ScrollSchema>;

const StatusSchema = v.object({
  type: v.literal('status'),
  url: v.pipe(v.string(), v.maxLength(100_000), v.url()),
  /** By how many CSS pixels the page scrolls sideways. */
  overflow: count,
  isLoaded: v.boolean(),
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
  /** It has moved through its history, as the Back button makes it. */
  v.object({ type: v.literal('traversed') }),
  /** Its sheets or script values have changed. */
  v.object({ type: v.literal('changed') }),
]);

export type FrameToTab = v.InferOutput<typeof FrameToTabSchema>;

export type TabToFrame = Scroll | { type: 'settings'; settings: Settings } | { type: 'hello-again' };
