import browser, { type Runtime, type WebRequest } from 'webextension-polyfill';
import { FRAMING_PORT, type FramingRequest } from '../../extension/side-by-side.ts';
import { brief } from '../../src/report/phrases.ts';
import { forbidsFraming, hasNonce, withoutFrameAncestors } from './policy.ts';

const RECONNECT_DELAY = 100;
/** Often enough to keep the background from being stopped as idle. */
const RESEND_INTERVAL = 20_000;

/** Why a frame shows no page. With `retry`, the ban has since been lifted for that URL. */
export interface Obstacle {
  reason: string;
  retry?: string;
}

const UNKNOWN: Obstacle = {
  reason:
    'The browser refused to frame it, or the extension has no access to this site. If a service worker answers for the page and forbids framing, unregister the worker.',
};

/** Has the bans on framing lifted for one origin in this tab, and tells why a frame stayed empty. */
export class Framing {
  readonly #origin: string;
  readonly #policies = new Map<string, string>();
  /** By frame id, in the order of their last requests. Null while a request has had no answer. */
  readonly #obstacles = new Map<number, Obstacle | null>();
  #waiting: { serial: number; resolve(): void }[] = [];
  /** The ban that was lifted last, while its policy is kept. */
  #lifted: Obstacle | null = null;
  #port: Runtime.Port | null = null;
  #serial = 0;
  #inForce: Promise<void>;

  constructor(tabId: number, origin: string, requestFailed: (frameId: number) => void) {
    this.#origin = origin;
    const filter: WebRequest.RequestFilter = { urls: ['<all_urls>'], types: ['sub_frame'], tabId };
    const { onBeforeRequest, onHeadersReceived, onErrorOccurred } = browser.webRequest;
    onBeforeRequest.addListener(({ frameId, parentFrameId }) => {
      if (parentFrameId !== 0) return;
      this.#obstacles.delete(frameId);
      this.#obstacles.set(frameId, null);
    }, filter);
    onHeadersReceived.addListener(
      (response) => {
        if (response.parentFrameId === 0) this.#obstacles.set(response.frameId, this.#examine(response));
      },
      filter,
      ['responseHeaders'],
    );
    onErrorOccurred.addListener(({ frameId, url, error }) => {
      // A request is aborted when another navigation takes its place.
      if (this.#obstacles.get(frameId) !== null || /ABORTED/.test(error)) return;
      this.#obstacles.set(frameId, { reason: `The request for ${brief(url)} failed: ${error}.` });
      requestFailed(frameId);
    }, filter);
    setInterval(() => this.#send(), RESEND_INTERVAL);
    // A page in the back-forward cache could keep its port, and so its rules.
    addEventListener('pagehide', () => this.#port?.disconnect());
    this.#inForce = this.#request();
  }

  /** Resolves when the browser follows all that has been asked for so far. */
  inForce(): Promise<void> {
    return this.#inForce;
  }

  /** A frame's id is known only once a document in it has spoken. Until then, another frame's request stands for its own. */
  obstacleOf(frameId: number | undefined): Obstacle {
    const latest = [...this.#obstacles.values()].at(-1);
    return this.#obstacles.get(frameId ?? -1) ?? this.#lifted ?? latest ?? UNKNOWN;
  }

  /** The server may send another policy next time, so none is kept for longer than its frames take to load. */
  forgetPolicies(): void {
    if (!this.#policies.size) return;
    this.#policies.clear();
    this.#lifted = null;
    this.#inForce = this.#request();
  }

  #examine({
    url,
    method,
    statusCode,
    responseHeaders = [],
  }: WebRequest.OnHeadersReceivedDetailsType): Obstacle {
    const { origin } = new URL(url);
    if (origin !== this.#origin)
      return {
        reason: `It went on to ${brief(origin)}, which forbids framing. That is lifted only for ${this.#origin}.`,
      };
    const policy = responseHeaders
      .flatMap(({ name, value = '' }) => (name.toLowerCase() === 'content-security-policy' ? value : []))
      .join(', ');
    const isRedirect = statusCode >= 300 && statusCode < 400 && statusCode !== 304;
    if (isRedirect || !forbidsFraming(policy, location.origin)) return UNKNOWN;

    const ban = 'Its Content Security Policy forbids framing';
    const advice = `Add ${location.protocol} to its frame-ancestors while you develop.`;
    if (hasNonce(policy))
      return {
        reason: `${ban} and has a nonce, so the ban can't be lifted without the rest of the policy. ${advice}`,
      };
    // Lifting the ban takes a second request, which must not send a form twice.
    if (method !== 'GET') return { reason: `${ban}, and this is the answer to a form. ${advice}` };
    this.#policies.set(url, withoutFrameAncestors(policy));
    this.#inForce = this.#request();
    this.#lifted = { reason: `${ban}, and the browser didn't lift that. ${advice}`, retry: url };
    return this.#lifted;
  }

  #request(): Promise<void> {
    const serial = ++this.#serial;
    this.#send();
    return new Promise((resolve) => this.#waiting.push({ serial, resolve }));
  }

  #send(): void {
    const request: FramingRequest = {
      serial: this.#serial,
      origin: this.#origin,
      policies: [...this.#policies],
    };
    try {
      this.#port ??= this.#connect();
      this.#port.postMessage(request);
    } catch {
      // The port has only just closed. Its listener sends again.
      this.#port = null;
    }
  }

  #connect(): Runtime.Port {
    const port = browser.runtime.connect({ name: FRAMING_PORT });
    port.onMessage.addListener((done) => {
      for (const { serial, resolve } of this.#waiting) if (serial <= Number(done)) resolve();
      this.#waiting = this.#waiting.filter(({ serial }) => serial > Number(done));
    });
    port.onDisconnect.addListener(() => {
      if (this.#port === port) this.#port = null;
      setTimeout(() => this.#send(), RECONNECT_DELAY);
    });
    return port;
  }
}
