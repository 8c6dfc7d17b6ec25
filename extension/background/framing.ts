// Eases the bans on framing for one open view, and tells it why a frame stays empty.

import browser, { type WebRequest } from 'webextension-polyfill';
import { brief } from '../../src/report/phrases.ts';
import type { BackgroundToView, Obstacle } from '../side-by-side.ts';
import { watchRequests } from './frame-requests.ts';
import { framingRules, matchesHeaders } from './framing-rules.ts';
import { headerOf } from './headers.ts';
import { forbidsFraming } from './policy.ts';
import { updateRules } from './registration.ts';

const MAX_POLICIES = 50;

const BANNED =
  "Its Content Security Policy forbids framing, and that can't be lifted without risk to the rest of the policy. Write frame-ancestors 'self' there, which lets no other site in.";

const DENIED =
  'Its X-Frame-Options header forbids framing. Send SAMEORIGIN there, which lets no other site in.';

const UNKNOWN = 'The browser refused to frame it, or the extension has no access to this site.';

export class Framing {
  readonly #policies = new Map<string, string>();
  readonly #stops: (() => void)[] = [];
  #hasDenied = false;

  constructor(
    readonly tabId: number,
    readonly origin: string,
    tell: (message: BackgroundToView) => void,
  ) {
    const filter: WebRequest.RequestFilter = { urls: ['<all_urls>'], types: ['sub_frame'], tabId };
    const listen = <Details extends { frameId: number; parentFrameId: number }>(
      event: {
        addListener(listener: (details: Details) => void, ...more: never[]): void;
        removeListener(listener: never): void;
      },
      describe: (details: Details) => { obstacle: Obstacle | null; hasFailed?: boolean } | null,
      ...extras: string[][]
    ): void => {
      const listener = (details: Details): void => {
        const news = details.parentFrameId === 0 && describe(details);
        if (news) tell({ type: 'request', frameId: details.frameId, ...news });
      };
      event.addListener(listener, ...([filter, ...extras] as never[]));
      this.#stops.push(() => event.removeListener(listener as never));
    };
    const { onBeforeRequest, onHeadersReceived, onErrorOccurred } = browser.webRequest;
    listen(onBeforeRequest, () => ({ obstacle: null }));
    listen(onHeadersReceived, (response) => ({ obstacle: this.#examine(response) }), ['responseHeaders']);
    // A request is aborted when another navigation takes its place.
    listen(onErrorOccurred, ({ url, error }) =>
      /ABORTED/.test(error)
        ? null
        : { obstacle: { reason: `The request for ${brief(url)} failed: ${error}.` }, hasFailed: true },
    );
    this.#stops.push(watchRequests(tabId, tell));
    this.#updateRules();
  }

  /** Leaves the rules, which the view's next port may need. */
  stop(): void {
    for (const stop of this.#stops) stop();
  }

  #updateRules(): void {
    updateRules(this.tabId, 'framing', framingRules(this.origin, this.#policies, this.#hasDenied));
  }

  #examine(response: WebRequest.OnHeadersReceivedDetailsType): Obstacle {
    const { url, method } = response;
    const { origin } = new URL(url);
    if (origin !== this.origin)
      return {
        reason: `It went on to ${brief(origin)}, which forbids framing. That is lifted only for ${this.origin}.`,
      };
    const policy = headerOf(response, 'content-security-policy');
    if (!forbidsFraming(policy, origin)) {
      if (matchesHeaders || !/deny/i.test(headerOf(response, 'x-frame-options'))) return { reason: UNKNOWN };
      this.#hasDenied = true;
      this.#updateRules();
      return { reason: DENIED, ...(method === 'GET' && { retry: url }) };
    }
    // Easing takes a second request, which must not send a form twice, and which has another nonce. A rule can match
    // only one policy of several, and takes some characters of a URL for wildcards.
    if (!matchesHeaders || method !== 'GET' || /,|'nonce-/i.test(policy) || /[*^|]/.test(url))
      return { reason: BANNED };
    this.#policies.set(url, policy);
    for (const oldest of [...this.#policies.keys()].slice(0, -MAX_POLICIES)) this.#policies.delete(oldest);
    this.#updateRules();
    return { reason: BANNED, retry: url };
  }
}
