// The tabs that may show the side-by-side view. Each has rules for the view's document, and those are the only
// record of it, so the background may be stopped at any time.

import browser, { type Runtime, type WebRequest } from 'webextension-polyfill';
import type { Emulation } from '../../src/report/handle.ts';
import type { BackgroundToView, Inherited, ViewToBackground } from '../side-by-side.ts';
import { isInFragment, readViewAddress, viewAddressOf } from '../view-address.ts';
import { Framing } from './framing.ts';
import { originOfViewRule, viewRules } from './framing-rules.ts';
import { headerOf } from './headers.ts';
import { ask } from './inspection.ts';
import { forbidsFrames } from './policy.ts';
import { afterUpdates, updateRules } from './registration.ts';
import { rulesFor, rulesOfTab, tabsWithRules } from './rules.ts';
import { RETURN_TIME } from './sessions.ts';
import { targetOf } from './targets.ts';

declare const BROWSER: 'chrome' | 'firefox';

type Storage = Inherited['sessionStorage'];

/** A tab on its way to the view. */
interface Start {
  inherited: Inherited;
  /** Of the first response from the network. Firefox may tell of that only after its document has spoken. */
  policy: Promise<string>;
  replacesPolicy: boolean;
  onResponse(response: WebRequest.OnHeadersReceivedDetailsType): void;
}

/** How long a new tab gets to load the view. */
const START_TIME = 60_000;
const DOUBLE_CLICK_TIME = 400;

/** Any page can give itself a view's address, but not a rule for its tab. */
export async function isSideBySide({ id, url }: { id?: number; url?: string } = {}): Promise<boolean> {
  if (id === undefined || !url || !readViewAddress(url)) return false;
  return (await rulesOfTab(id, 'view')).some((rule) => originOfViewRule(rule) === new URL(url).origin);
}

const isFromView = async ({ tab, frameId, url }: Runtime.MessageSender = {}): Promise<boolean> =>
  frameId === 0 && isSideBySide({ id: tab?.id, url });

export async function answerView(message: ViewToBackground, sender: Runtime.MessageSender): Promise<unknown> {
  if (!(await isFromView(sender))) return null;
  const tabId = sender.tab?.id as number;
  if (message.type === 'ask-frame') {
    const { frameId, question, timeOrigin } = message;
    const answer = await ask(tabId, frameId, question);
    // The frame keeps its id as it navigates, and the view may not have heard of that yet.
    return timeOrigin === undefined || timeOrigin === (await timeOriginOf(tabId, frameId)) ? answer : null;
  }
  return message.type === 'rules-in-force' ? afterUpdates() : reload(tabId);
}

const reload = (tabId: number): Promise<void> => browser.tabs.reload(tabId, { bypassCache: true });

async function timeOriginOf(tabId: number, frameId: number): Promise<unknown> {
  const func = (): number => performance.timeOrigin;
  const [first] = await browser.scripting
    .executeScript({ target: targetOf(tabId, frameId), injectImmediately: true, func })
    .catch(() => []);
  return first?.result;
}

async function storageOf(tabId: number, origin: string): Promise<Storage> {
  const func = (expected: string): Storage =>
    location.origin === expected ? Object.entries(sessionStorage) : [];
  const [first] = await browser.scripting
    .executeScript({ target: { tabId }, injectImmediately: true, func, args: [origin] })
    .catch(() => []);
  return (first?.result as Storage | undefined) ?? [];
}

export class SideBySideTabs {
  readonly #open = new Map<number, { port: Runtime.Port; framing: Framing }>();
  readonly #starting = new Map<number, Start>();
  /** The tabs for which a view has only just been asked. */
  readonly #opening = new Set<number>();
  readonly #updateScripts: () => Promise<void>;

  constructor(updateScripts: () => Promise<void>) {
    this.#updateScripts = updateScripts;
    setTimeout(() => this.#sweep(), RETURN_TIME);
  }

  async origins(): Promise<string[]> {
    return (await rulesFor('view')).map(originOfViewRule);
  }

  /** Shows the page of a tab in a new tab next to it. Gives why that can't be done, or ''. */
  async open(tabId: number, emulation: Emulation, finds = false): Promise<string> {
    if (this.#opening.has(tabId)) return '';
    this.#opening.add(tabId);
    try {
      const refusal = await this.#openFor(tabId, emulation, finds);
      if (refusal) this.#opening.delete(tabId);
      return refusal;
    } finally {
      setTimeout(() => this.#opening.delete(tabId), DOUBLE_CLICK_TIME);
    }
  }

  async #openFor(tabId: number, emulation: Emulation, finds: boolean): Promise<string> {
    const { url: address = '', index, windowId, cookieStoreId } = await browser.tabs.get(tabId);
    if (address.startsWith('file:'))
      return "A local file can't be shown side by side. Serve its folder on localhost.";
    if (!/^https?:/.test(address))
      return 'Side by side needs a web page, with an http or https address, that the extension has access to.';
    const url = readViewAddress(address)?.url ?? address;
    // Any other way into a container takes the permission to read all cookies.
    const tab = cookieStoreId?.includes('container')
      ? await browser.tabs.duplicate(tabId)
      : await browser.tabs.create({
          url: 'about:blank',
          windowId,
          index: index + 1,
          openerTabId: tabId,
          active: false,
        });
    await this.prepare(tab.id as number, url, {
      sessionStorage: await storageOf(tabId, new URL(url).origin),
      emulation,
    });
    await browser.tabs.update(tab.id, {
      url: viewAddressOf(url, { finds }),
      active: true,
      ...(BROWSER === 'firefox' && { loadReplace: true }),
    });
    return '';
  }

  async prepare(
    tabId: number,
    url: string,
    inherited: Inherited = { sessionStorage: [], emulation: {} },
  ): Promise<void> {
    let onResponse!: Start['onResponse'];
    const policy = new Promise<string>((resolve) => {
      onResponse = (response) => {
        const given = readViewAddress(response.url);
        // A server may not know the page with one more parameter. For an empty answer, Chromium shows its own error page.
        if (BROWSER === 'chrome' && response.statusCode >= 400 && given && !isInFragment(response.url))
          browser.tabs.update(tabId, { url: viewAddressOf(given.url, given, true) });
        else resolve(headerOf(response, 'content-security-policy'));
      };
    });
    const start: Start = { inherited, policy, replacesPolicy: false, onResponse };
    this.#endStart(tabId);
    this.#starting.set(tabId, start);
    const filter: WebRequest.RequestFilter = { urls: ['<all_urls>'], types: ['main_frame'], tabId };
    browser.webRequest.onHeadersReceived.addListener(start.onResponse, filter, ['responseHeaders']);
    setTimeout(
      () => this.#starting.get(tabId) === start && this.#endStart(tabId) && this.#sweep(),
      START_TIME,
    );
    await updateRules(tabId, 'view', viewRules(new URL(url).origin));
    await this.#updateScripts();
  }

  /** A document whose own policy would stop each link in its frames is loaded again, with ours in the place of that. */
  async mayStart(sender: Runtime.MessageSender, isText: boolean): Promise<boolean> {
    if (!(await isFromView(sender))) return false;
    const tabId = sender.tab?.id as number;
    const start = this.#starting.get(tabId);
    const { origin } = new URL(sender.url as string);
    if (!start || !isText || start.replacesPolicy || !forbidsFrames(await start.policy, origin)) return true;
    start.replacesPolicy = true;
    await updateRules(tabId, 'view', viewRules(origin, true));
    await reload(tabId);
    return false;
  }

  async accept(port: Runtime.Port): Promise<void> {
    const tabId = port.sender?.tab?.id ?? -1;
    let isClosed = false;
    const tell = (message: BackgroundToView): void => void (isClosed || port.postMessage(message));
    port.onDisconnect.addListener(() => {
      void browser.runtime.lastError;
      isClosed = true;
      this.#end(tabId, port);
    });
    // Its messages only keep the background awake.
    port.onMessage.addListener(() => {});
    if (!(await isFromView(port.sender)) || isClosed) return;
    this.#open.get(tabId)?.framing.stop();
    this.#open.set(tabId, {
      port,
      framing: new Framing(tabId, new URL(port.sender?.url as string).origin, tell),
    });
    tell({ type: 'accepted', inherited: this.#starting.get(tabId)?.inherited ?? null });
    this.#endStart(tabId);
  }

  #endStart(tabId: number): boolean {
    const start = this.#starting.get(tabId);
    if (start) browser.webRequest.onHeadersReceived.removeListener(start.onResponse);
    return this.#starting.delete(tabId);
  }

  /** After a reload, the tab's new port may have come before the old one has gone. */
  #end(tabId: number, port: Runtime.Port): void {
    const open = this.#open.get(tabId);
    if (open?.port !== port) return;
    open.framing.stop();
    this.#open.delete(tabId);
    this.#opening.clear();
    updateRules(tabId, 'framing', []);
    // The tab's new address may not be known yet.
    for (const delay of [0, RETURN_TIME]) setTimeout(() => this.#sweep(), delay);
  }

  /** Forgets the tabs that have closed or gone elsewhere. One that only reloads keeps its rule. */
  async #sweep(): Promise<void> {
    for (const tabId of await tabsWithRules('view')) {
      const isThere = await isSideBySide(await browser.tabs.get(tabId).catch(() => undefined));
      if (this.#open.has(tabId) || this.#starting.has(tabId)) continue;
      await updateRules(tabId, 'framing', []);
      if (isThere) continue;
      await updateRules(tabId, 'view', []);
      await this.#updateScripts();
    }
  }
}
