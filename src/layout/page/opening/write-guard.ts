// Keeps a page from sending or following anything once a control has been pressed. The driver blocks requests too, and
// this covers what it can't see: sockets, workers, and what is sent as the page goes away.

import type { Watch } from '../loading/watch.ts';
import { evaluatorOf } from '../tree.ts';
import { type Wrapper, wrap } from '../wrap.ts';

const isRead = (method: unknown): boolean => /^(?:get|head)$/i.test(`${method ?? 'GET'}`);

/** A frame that a press has made starts with nothing but the top document to ask. */
function isArmedAtTop(): boolean {
  try {
    return window !== top && !!Reflect.get(evaluatorOf((top as Window).document) ?? {}, 'guard')?.isArmed;
  } catch {
    // The top document is of another origin, and tells this one by a message.
    return false;
  }
}

const ARM = 'custom-media-devtools: a control is pressed';

export class WriteGuard {
  isArmed = false;
  readonly #undos: (() => void)[] = [];

  constructor(watch: Watch) {
    const blocks = (): boolean => this.isArmed || isArmedAtTop();
    const guard = (target: object | undefined, name: string, blocked: Wrapper = () => undefined): void => {
      this.#undos.push(
        wrap(target, name, (call, args, self) => (blocks() ? blocked(call, args, self) : call())),
      );
    };
    // A request that never ends brings no error message into what was opened.
    guard(window, 'fetch', (call, [input, init]) =>
      isRead((init as RequestInit | undefined)?.method ?? (input as Request | undefined)?.method)
        ? call()
        : new Promise(() => {}),
    );
    const methods = new WeakMap<object, unknown>();
    this.#undos.push(
      wrap(XMLHttpRequest.prototype, 'open', (call, [method], self) => {
        methods.set(self as object, method);
        return call();
      }),
    );
    guard(XMLHttpRequest.prototype, 'send', (call, _, self) =>
      isRead(methods.get(self as object) ?? '') ? call() : undefined,
    );
    guard(Navigator.prototype, 'sendBeacon', () => true);
    guard(window, 'fetchLater', () => ({ activated: false }));
    guard(window, 'open', () => null);
    guard(MessagePort.prototype, 'postMessage', (call, _, self) =>
      watch.workerPorts.has(self as object) ? undefined : call(),
    );
    for (const [type, method] of [
      ['WebSocket', 'send'],
      ['RTCDataChannel', 'send'],
      ['WritableStreamDefaultWriter', 'write'],
      ['Worker', 'postMessage'],
      ['ServiceWorker', 'postMessage'],
      ['BroadcastChannel', 'postMessage'],
      ['HTMLFormElement', 'submit'],
    ] as const)
      guard(Reflect.get(window, type)?.prototype, method);

    const listen = (
      target: EventTarget | undefined,
      type: string,
      listener: (event: Event) => void,
    ): void => {
      target?.addEventListener(type, listener, true);
      this.#undos.push(() => target?.removeEventListener(type, listener, true));
    };
    const prevent = (event: Event): void => void (blocks() && event.preventDefault());
    listen(window, 'submit', prevent);
    listen(window, 'click', (event) => {
      const link = event
        .composedPath()
        .find((each) => each instanceof HTMLAnchorElement && each.hasAttribute('href'));
      if (link && !/^(?:#|javascript:)/.test((link as Element).getAttribute('href') ?? '')) prevent(event);
    });
    // A dialog may keep its name in the query or the fragment, and that loads nothing.
    listen(Reflect.get(window, 'navigation'), 'navigate', (event) => {
      const { sameDocument, url } = Reflect.get(event, 'destination');
      if (!watch.stay.allowsLeaving && (!sameDocument || new URL(url).pathname !== location.pathname))
        prevent(event);
    });
    listen(window, 'message', (event) => {
      if ((event as MessageEvent).data !== ARM || (event as MessageEvent).source !== parent || window === top)
        return;
      event.stopImmediatePropagation();
      this.arm();
    });
  }

  arm(): void {
    if (this.isArmed) return;
    this.isArmed = true;
    for (let index = 0; index < window.length; index++) window[index]?.postMessage(ARM, '*');
  }

  stop(): void {
    this.isArmed = false;
    for (const undo of this.#undos.splice(0)) undo();
  }
}
