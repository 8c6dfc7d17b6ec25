// The part of `attach` that runs in the page. It is wrapped in a function that gives it its id.
import { DEFAULT_SETTINGS } from '../../features/emulation.ts';
import type { SheetRequest, SheetResult } from '../../read/sheet-text.ts';
import type { ClientHost } from '../../report/handle.ts';
import { LIMITS } from '../../report/limits.ts';
import { guard } from '../../runtime/guard.ts';
import { setTimeout } from '../../runtime/natives.ts';
import { startEvaluator } from '../../runtime/start.ts';

declare const clientId: string;

/** How long a read waits to hear whether the page has a Content Security Policy. */
const GREETING_WAIT = 1000;

export interface ReadRequest {
  id: number;
  request: SheetRequest;
}

/** Holds the evaluator's requests until Node comes for them. Unlike an exposed function, that adds no global. */
export class RequestQueue implements ClientHost {
  readonly #requests: ReadRequest[] = [];
  readonly #answers = new Map<number, (result: SheetResult | null) => void>();
  readonly #waiting: ((requests: ReadRequest[]) => void)[] = [];
  #greet: (hasPolicy: boolean) => void = () => {};
  readonly #greeting = new Promise<boolean>((resolve) => {
    this.#greet = resolve;
  });
  #lastId = 0;
  #hasTokens = false;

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
    return new Promise((resolve) => {
      const id = ++this.#lastId;
      this.#requests.push({ id, request });
      this.#answers.set(id, resolve);
      setTimeout(() => this.answer(id, null), LIMITS.readTime);
      this.#wake();
    });
  }

  /** Waits for requests. Of several calls that are waiting, the latest gets them. */
  collect(hasPolicy: boolean, url: string): Promise<ReadRequest[]> {
    // In Firefox, a call that was meant for the document before can arrive in this one.
    if (hasPolicy || url.split('#')[0] === document.URL.split('#')[0]) this.#greet(hasPolicy);
    return new Promise((resolve) => {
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
  }

  #wake(): void {
    for (const resolve of this.#waiting.splice(0).reverse()) resolve(this.#requests.splice(0));
  }

  async #hasPolicy(): Promise<boolean> {
    if (document.querySelector('meta[http-equiv=content-security-policy i]')) return true;
    return Promise.race([
      this.#greeting,
      new Promise<boolean>((resolve) => setTimeout(() => resolve(false), GREETING_WAIT)),
    ]);
  }
}

guard(() => {
  const evaluator = startEvaluator();
  const known = evaluator.clientOf(clientId);
  evaluator.configure(clientId, known?.settings ?? DEFAULT_SETTINGS, known?.host ?? new RequestQueue());
  if (known) return;
  evaluator.retry();
  // Firefox tells Puppeteer nothing of a return from the back-forward cache, but does tell of a replaced entry.
  if (CSS.supports('-moz-appearance', 'none'))
    addEventListener(
      'pageshow',
      ({ persisted }) => persisted && guard(() => history.replaceState(history.state, '')),
    );
});
