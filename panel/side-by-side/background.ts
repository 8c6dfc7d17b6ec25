// The view's line to the background, which eases the bans on framing and reaches the frames' pages.
import browser, { type Runtime } from 'webextension-polyfill';
import type { Answer, Question } from '../../extension/messages.ts';
import {
  type BackgroundToView,
  type Inherited,
  type Obstacle,
  VIEW_PORT,
  type ViewToBackground,
} from '../../extension/side-by-side.ts';
import { FrameRequests } from './frame-requests.ts';

const RECONNECT_DELAY = 100;
/** Often enough to keep the background from being stopped as idle. */
const PING_INTERVAL = 20_000;

/** The background hears of no request that a service worker answers. */
const UNKNOWN: Obstacle = {
  reason:
    "The browser refused to frame it. If a service worker answers for the page and forbids framing, allow the page's own origin there, with frame-ancestors 'self', or unregister the worker.",
};

export const tellBackground = <Reply>(message: ViewToBackground): Promise<Reply | undefined> =>
  browser.runtime.sendMessage<ViewToBackground, Reply>(message).catch(() => undefined);

export const askFrame = (
  frameId: number,
  question: Question,
  timeOrigin?: number,
): Promise<Answer | null | undefined> => tellBackground({ type: 'ask-frame', frameId, question, timeOrigin });

export class Background {
  /** Null unless the extension has just sent this tab here. */
  readonly accepted: Promise<Inherited | null>;
  onFailedRequest = (_frameId: number): void => {};
  readonly requests = new FrameRequests();
  /** By frame id, in the order of their last requests. Null while a request has had no answer. */
  readonly #obstacles = new Map<number, Obstacle | null>();
  #decide!: (inherited: Inherited | null) => void;
  #port: Runtime.Port | null = null;

  constructor() {
    this.accepted = new Promise((resolve) => {
      this.#decide = resolve;
    });
    this.#connect();
    setInterval(() => this.#port?.postMessage(null), PING_INTERVAL);
    // A page in the back-forward cache could keep its port, and so its rules.
    addEventListener('pagehide', ({ isTrusted }) => isTrusted && this.#port?.disconnect());
  }

  /** A frame's id is known only once a document in it has spoken. Until then, another frame's request stands for its own. */
  obstacleOf(frameId: number | undefined): Obstacle {
    const all = [...this.#obstacles.values()];
    return this.#obstacles.get(frameId ?? -1) ?? all.findLast((each) => each) ?? UNKNOWN;
  }

  #connect(): void {
    // The extension has been updated or removed.
    if (!browser.runtime?.id) return;
    this.#port = browser.runtime.connect({ name: VIEW_PORT });
    this.#port.onMessage.addListener((message) => this.#receive(message as BackgroundToView));
    this.#port.onDisconnect.addListener(() => {
      this.#port = null;
      setTimeout(() => this.#connect(), RECONNECT_DELAY);
    });
  }

  #receive(message: BackgroundToView): void {
    if (message.type === 'accepted') {
      this.#decide(message.inherited);
      return;
    }
    if (message.type !== 'request') {
      this.requests.take(message);
      return;
    }
    const { frameId, obstacle, hasFailed } = message;
    // A response that is not let into its frame counts as a failed request too, and has said why.
    if (hasFailed && this.#obstacles.get(frameId)) return;
    this.#obstacles.delete(frameId);
    this.#obstacles.set(frameId, obstacle);
    if (hasFailed) this.onFailedRequest(frameId);
  }
}
