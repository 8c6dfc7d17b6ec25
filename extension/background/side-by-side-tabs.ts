import browser, { type Runtime } from 'webextension-polyfill';
import { type FramingRequest, SIDE_BY_SIDE_PAGE } from '../side-by-side.ts';
import { updateFraming } from './registration.ts';
import { tabsWithRules } from './rules.ts';
import { RETURN_TIME } from './sessions.ts';

declare const BROWSER: 'chrome' | 'firefox';

export const isSideBySide = (url: string | undefined): boolean =>
  !!url?.startsWith(browser.runtime.getURL(SIDE_BY_SIDE_PAGE));

/** Shows the page of a tab in a new tab next to it. Gives why that can't be done, or ''. */
export async function openSideBySide(tabId: number): Promise<string> {
  const { url = '', index, windowId, incognito } = await browser.tabs.get(tabId);
  if (url.startsWith('file:'))
    return "A local file can't be shown side by side. Serve its folder on localhost.";
  if (!/^https?:/.test(url))
    return 'Side by side needs a web page, with an http or https address, that the extension has access to.';
  if (incognito && BROWSER === 'chrome')
    return "This browser doesn't open an extension's pages in a private window. Use an ordinary window.";
  await browser.tabs.create({
    url: browser.runtime.getURL(`${SIDE_BY_SIDE_PAGE}?${new URLSearchParams({ url })}`),
    windowId,
    index: index + 1,
    openerTabId: tabId,
  });
  return '';
}

/** The open side-by-side tabs. A tab may frame its page for as long as its port is open. */
export class SideBySideTabs {
  /** Null for a tab that may still come back after the background has been stopped. */
  readonly #ports = new Map<number, Runtime.Port | null>();
  readonly #started = this.#start();
  readonly #updateScripts: () => Promise<void>;

  constructor(updateScripts: () => Promise<void>) {
    this.#updateScripts = updateScripts;
  }

  async isAnyOpen(): Promise<boolean> {
    await this.#started;
    return this.#ports.size > 0;
  }

  accept(port: Runtime.Port): void {
    const { tab, frameId, url } = port.sender ?? {};
    const tabId = tab?.id;
    if (tabId === undefined || frameId !== 0 || !isSideBySide(url)) return;
    this.#ports.set(tabId, port);
    port.onMessage.addListener(async (message) => {
      const request = message as FramingRequest;
      await Promise.all([updateFraming(tabId, request), this.#updateScripts()]);
      if (this.#ports.get(tabId) === port) port.postMessage(request.serial);
    });
    port.onDisconnect.addListener(() => this.#end(tabId, port));
  }

  async #start(): Promise<void> {
    for (const tabId of await tabsWithRules('framing')) {
      if (this.#ports.has(tabId)) continue;
      this.#ports.set(tabId, null);
      setTimeout(() => this.#end(tabId, null), RETURN_TIME);
    }
  }

  /** After a reload, the tab's new port may have come before the old one has gone. */
  #end(tabId: number, port: Runtime.Port | null): void {
    if (this.#ports.get(tabId) !== port) return;
    this.#ports.delete(tabId);
    updateFraming(tabId, undefined);
    this.#updateScripts();
  }
}
