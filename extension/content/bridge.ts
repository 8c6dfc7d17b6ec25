import * as v from 'valibot';
import type { TokenFile } from '../../src/report/report.ts';
import { listen, send, TO_CONTENT, TO_PAGE } from '../channel.ts';
import { leaveInStorage, takeFromStorage } from '../hand-off.ts';
import {
  type BackgroundToContent,
  BRIDGE_KEY,
  type ContentToPage,
  type Greeting,
  LINK_KEY,
  type Orders,
  type PageToContent,
  PageToContentSchema,
} from '../messages.ts';
import { askBackground, listenToBackground } from './background.ts';
import { revealClosedRoots } from './closed-roots.ts';
import { isReadable, noteRefusals } from './loaded-sheets.ts';
import { readForPage } from './read.ts';
import type { SideBySideLink } from './side-by-side-link.ts';

const MAX_MESSAGE_LENGTH = 110_000;

const tell = (message: ContentToPage): boolean => send(TO_PAGE, message);

/** Carries messages between one frame's evaluator and the background. It holds no port, which would bar the page cache. */
export class Bridge {
  /** How many rules depend on the evaluator. The background adds these up for the toolbar icon. */
  rules = 0;
  /** The extension is known to be on here. A hand-off doesn't show that, since a page can forge one. */
  readonly #confirmed: Promise<void>;
  #confirm!: () => void;
  #orders: Orders | null = null;
  /** Counts orders and questions for them, so that a slow answer can't undo newer orders. */
  #turn = 0;
  #connected = false;
  #started = false;
  /** In the side-by-side tab, which gives the orders in place of the background. */
  #link: SideBySideLink | null = null;

  constructor() {
    this.#confirmed = new Promise((resolve) => {
      this.#confirm = resolve;
    });
    noteRefusals();
    listen(TO_CONTENT, MAX_MESSAGE_LENGTH, (message) =>
      this.#fromPage(v.parse(PageToContentSchema, message)),
    );
  }

  /** Until this or the background's answer, nothing is read or revealed for the page. */
  confirm(): void {
    this.#confirm();
  }

  /** For a document that is new to the bridge, or to the evaluator. */
  start(): void {
    for (const type of ['pagehide', 'pageshow', 'DOMContentLoaded']) addEventListener(type, this);
    if (document.readyState !== 'loading') this.#searchSoon();
    // The evaluator may have given up on a sheet before there was a bridge to read it.
    tell({ type: 'retry' });
    // Talking to the background costs a loading page milliseconds. A panel would have left orders, or starts it again.
    if (this.#orders || this.#started || document.readyState !== 'loading') this.#askForOrders();
    else addEventListener('load', this);
    this.#started = true;
  }

  follow(orders: Orders): void {
    this.#turn++;
    this.#orders = orders;
    tell({ type: 'settings', ...orders });
  }

  /** The background calls this, with the file of this document's own site. */
  giveTokens(files: TokenFile[]): void {
    tell({ type: 'tokens', files });
  }

  handleEvent(event: Event): void {
    if (!event.isTrusted) return;
    if (event.type === 'DOMContentLoaded') this.#searchSoon();
    else if (event.type === 'load') setTimeout(() => this.#connected || this.#askForOrders());
    else if (event.type === 'pagehide') {
      if (this.#orders?.inspected && this.#orders.settings) leaveInStorage(this.#orders.settings);
      this.#count(0);
    } else if ((event as PageTransitionEvent).persisted) {
      takeFromStorage();
      this.#askForOrders();
    }
  }

  async #askForOrders(): Promise<void> {
    if (!this.#connected) listenToBackground((message) => this.#fromBackground(message));
    this.#connected = true;
    const turn = ++this.#turn;
    const orders = await askBackground<Greeting>({ type: 'hello', running: this.#orders?.settings !== null });
    // A frame of the view is empty until it has been sent to the page.
    if (orders === 'side-by-side' && parent === top && document.URL === 'about:blank') return;
    if (orders === 'side-by-side') {
      const Link: typeof SideBySideLink | undefined = Reflect.get(globalThis, Symbol.for(LINK_KEY));
      if (Link) this.#link ??= new Link((settings) => this.follow({ settings, inspected: false }));
    } else if (orders && turn === this.#turn) this.follow(orders);
    else return;
    this.#confirm();
  }

  #searchSoon(): void {
    this.#confirmed.then(() => revealClosedRoots(() => this.#orders?.settings !== null));
  }

  #count(rules: number): void {
    if (rules === this.rules) return;
    this.rules = rules;
    askBackground({ type: 'counted' });
  }

  #fromPage(message: PageToContent): void {
    if (message.type === 'count') {
      this.#count(message.rules);
      this.#link?.send({ type: 'changed' });
    } else if (message.type === 'hello') {
      if (this.#orders?.settings) tell({ type: 'settings', ...this.#orders });
    } else {
      this.#confirmed
        .then(() => (this.#orders?.settings === null ? null : readForPage(message.request)))
        .then((result) => tell({ type: 'answer', id: message.id, result }));
    }
  }

  #fromBackground(message: BackgroundToContent): void {
    if (message.type === 'orders') {
      if (!this.#link) this.follow(message.orders);
      this.#confirm();
    } else if (message.type === 'ask-again') this.#askForOrders();
    // An edit goes to every frame of the tab, and its text is only for those that can read that sheet anyway.
    else if (this.#orders?.settings && (message.type !== 'edit' || isReadable(message.url))) tell(message);
  }
}

/** All of the extension's scripts in a frame share one global object, which the page can't see. */
export function bridgeOfFrame(): Bridge {
  const key = Symbol.for(BRIDGE_KEY);
  const shared = globalThis as { [key: symbol]: Bridge | undefined };
  shared[key] ??= new Bridge();
  return shared[key];
}
