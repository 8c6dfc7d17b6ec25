import type { Runtime } from 'webextension-polyfill';
import type { Settings } from '../../src/report/handle.ts';
import { renewFrameName } from '../hand-off.ts';
import { FRAME_PORT, type FrameToTab, type TabToFrame } from '../side-by-side.ts';
import { turnOnDarkTheme } from './dark-theme.ts';
import { onActionLink, onLateCode, onNavigation, statusOfPage, timingOfLoad } from './frame-status.ts';
import { applyScroll, onScroll } from './scrolling.ts';

declare const chrome: { runtime: Pick<Runtime.Static, 'connect' | 'id'> };

/** Milliseconds between looks at what no event tells of: `pushState`, and the width of the content. */
const STATUS_INTERVAL = 250;
const RECONNECT_DELAY = 100;

/** Joins a document to the side-by-side tab that it is in. The page's own scripts can't reach this port. */
export class SideBySideLink {
  readonly #isNested = parent !== top;
  readonly #follow: (settings: Settings) => void;
  #port: Runtime.Port | null = null;
  #status = '';

  constructor(follow: (settings: Settings) => void) {
    this.#follow = follow;
    this.#connect();
    if (!this.#isNested) this.#watch();
  }

  send(message: FrameToTab): void {
    this.#port?.postMessage(message);
  }

  #connect(): void {
    // The extension has been updated or removed.
    if (!chrome.runtime?.id) return;
    this.#port = chrome.runtime.connect({ name: FRAME_PORT });
    // The background passes the messages on, and may be stopped.
    this.#port.onDisconnect.addListener(() => {
      this.#port = null;
      setTimeout(() => this.#connect(), RECONNECT_DELAY);
    });
    this.#port.onMessage.addListener((message) => this.#receive(message as TabToFrame));
    this.#greet();
  }

  #receive(message: TabToFrame): void {
    if (message.type === 'scroll') applyScroll(message);
    else if (message.type === 'dark-theme') turnOnDarkTheme();
    else if (message.type === 'hello-again') this.#greet();
    else {
      this.#follow(message.settings);
      if (!this.#isNested) renewFrameName(message.settings);
    }
  }

  /** A page can change its frame's name, but not the frame's place among those of the tab. */
  #greet(): void {
    const tab = top as Window;
    let frame: Window = window;
    while (frame.parent !== tab) frame = frame.parent;
    let index = 0;
    while (index < tab.length && tab[index] !== frame) index++;
    this.send({ type: 'hello', index, frames: tab.length, isNested: this.#isNested });
    if (this.#isNested) return;
    const { type } = (!this.#status && timingOfLoad()) || {};
    if (type === 'back_forward') this.send({ type: 'traversed' });
    if (type === 'reload') this.send({ type: 'updated' });
    this.#status = '';
    this.#sendStatus();
  }

  #sendStatus(): void {
    const status = statusOfPage();
    if (JSON.stringify(status) === this.#status) return;
    this.#status = JSON.stringify(status);
    this.send(status);
  }

  #watch(): void {
    const options = { capture: true, passive: true };
    for (const type of ['pointerdown', 'keydown'])
      addEventListener(type, ({ isTrusted }) => isTrusted && this.send({ type: 'used' }), options);
    addEventListener('popstate', ({ isTrusted }) => isTrusted && this.send({ type: 'traversed' }), options);
    addEventListener('load', () => this.#sendStatus());
    onNavigation((isPost, url) => this.send({ type: 'navigating', isPost, url }));
    onActionLink((url) => this.send({ type: 'action-link', url }));
    onLateCode(() => this.send({ type: 'updated' }));
    onScroll((scroll) => this.send(scroll));
    setInterval(() => this.#sendStatus(), STATUS_INTERVAL);
  }
}
