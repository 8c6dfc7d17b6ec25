// The part of `attach` that runs in the page. It is wrapped in a function that gives it its id.
import { DEFAULT_SETTINGS } from '../../features/emulation.ts';
import type { ClientHost } from '../../report/handle.ts';
import { LIMITS } from '../../report/limits.ts';
import type { SheetRequest, SheetResult } from '../../report/sheet-result.ts';
import { guard } from '../../runtime/guard.ts';
import { addEventListener, NativePromise, removeEventListener, setTimeout } from '../../runtime/natives.ts';
import { startEvaluator } from '../../runtime/start.ts';

declare const clientId: string;

/** How long a read waits to hear whether the page has a Content Security Policy. */
const GREETING_WAIT = 1000;

export interface ReadRequest {
  id: number;
  documentKey: string;
  request: SheetRequest;
}

/** Holds the evaluator's requests until Node comes for them. Unlike an exposed function, that adds no global. */
export class RequestQueue implements ClientHost {
  /** Tells this document from one that takes its place in the frame. */
  readonly documentKey = crypto.getRandomValues(new Uint32Array(4)).join();
  readonly #requests: ReadRequest[] = [];
  readonly #answers = new Map<number, (result: SheetResult | null) => void>();
  readonly #waiting: ((requests: ReadRequest[]) => void)[] = [];
  /** Null until Node has said. */
  #policyHeader: boolean | null = null;
  readonly #awaitingGreeting: (() => void)[] = [];
  #lastId = 0;
  #hasTokens = false;
  readonly #onClose: () => void;

  constructor(onClose: () => void) {
    this.#onClose = onClose;
  }

  /** Whether this document's inspector has been given the token files, which needn't then be sent again. */
  get hasTokens(): boolean {
    return this.#hasTokens;
  }

  noteTokens(): void {
    this.#hasTokens = true;
  }

  async read(request: SheetRequest, lastResort: boolean): Promise<SheetResult | null> {
    // Without a policy to violate, the page's own fetch is the quickest way.
    if (!lastResort && !(await this.#hasPolicy())) return null;
    return await new NativePromise<SheetResult | null>((resolve) => {
      const id = ++this.#lastId;
      this.#requests.push({ id, documentKey: this.documentKey, request });
      this.#answers.set(id, resolve);
      setTimeout(() => this.answer(id, null), LIMITS.readTime);
      this.#wake();
    });
  }

  /** Waits for requests. Of several calls that are waiting, the latest gets them. */
  collect(hasPolicy: boolean, url: string): Promise<ReadRequest[]> {
    // In Firefox, a call that was meant for the document before can arrive in this one.
    if (hasPolicy || url.split('#')[0] === document.URL.split('#')[0]) this.#greet(hasPolicy);
    return new NativePromise((resolve) => {
      this.#waiting.push(resolve);
      if (this.#requests.length) this.#wake();
    });
  }

  answer(id: number, result: SheetResult | null): void {
    this.#answers.get(id)?.(result);
    this.#answers.delete(id);
  }

  close(): void {
    for (const id of this.#answers.keys()) this.answer(id, null);
    this.#wake();
    this.#onClose();
  }

  #greet(hasPolicy: boolean): void {
    this.#policyHeader ??= hasPolicy;
    for (const resolve of this.#awaitingGreeting.splice(0)) resolve();
  }

  #wake(): void {
    for (const resolve of this.#waiting.splice(0).reverse()) resolve(this.#requests.splice(0));
  }

  async #hasPolicy(): Promise<boolean> {
    if (document.querySelector('meta[http-equiv=content-security-policy i]')) return true;
    if (this.#policyHeader === null) {
      await new NativePromise<void>((resolve) => {
        this.#awaitingGreeting.push(resolve);
        setTimeout(resolve, GREETING_WAIT);
      });
    }
    return !!this.#policyHeader;
  }
}

/** Firefox tells Puppeteer nothing of a return from the back-forward cache, but does tell of a replaced entry. */
function announceReturn(): void {
  const announce = (): void => guard(() => history.replaceState(history.state, ''));
  if (CSS.supports('-moz-appearance', 'none'))
    addEventListener.call(window, 'pageshow', announce, { once: true });
}

guard(() => {
  const evaluator = startEvaluator();
  const known = evaluator.clientOf(clientId);
  if (known && 'collect' in known.host) return;

  // `detach()` can't reach a document in the back-forward cache, so the client leaves on its way in.
  const onHide = (event: Event): void =>
    guard(() => {
      if (!(event as PageTransitionEvent).persisted) return;
      evaluator.inspector?.useTokens(clientId, []);
      queue.close();
      evaluator.disconnect(clientId);
      announceReturn();
    });
  const queue = new RequestQueue(() => removeEventListener.call(window, 'pagehide', onHide));
  addEventListener.call(window, 'pagehide', onHide);
  evaluator.configure(clientId, known?.settings ?? DEFAULT_SETTINGS, queue);
  evaluator.retry();
});
