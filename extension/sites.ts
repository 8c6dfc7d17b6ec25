import browser from 'webextension-polyfill';
import type { DevToolsToBackground } from './messages.ts';
import { watchStored } from './storage.ts';

/** The key in `storage.local`, and what is under it. docs/extension.md describes the format. */
export const SITES_KEY = 'alwaysRun';

interface StoredSites {
  version: 1;
  /** Each a scheme and a host, such as `https://example.com`. A match pattern can't tell ports apart in Firefox. */
  sites: string[];
}

/** The site of a URL, or null if it can't be one. */
export function siteOf(url: string | undefined): string | null {
  const parsed = url && URL.canParse(url) ? new URL(url) : null;
  return parsed && /^https?:$/.test(parsed.protocol) ? `${parsed.protocol}//${parsed.hostname}` : null;
}

/** Where the manifest's content scripts run. */
export const isLocal = (url: string | undefined): boolean =>
  !!url?.startsWith('file:') ||
  /\/\/(?:(?:.+\.)?(?:localhost|test)|127\.0\.0\.1|\[::1\])$/.test(siteOf(url) ?? '');

async function readStored(): Promise<Partial<StoredSites>> {
  return Object((await browser.storage.local.get(SITES_KEY))[SITES_KEY]);
}

/** The sites on which the user wants the evaluator always. A damaged entry spares the others. */
export async function readSites(): Promise<string[]> {
  const { sites } = await readStored();
  return Array.isArray(sites)
    ? sites.filter((site) => typeof site === 'string' && !site.includes('*') && siteOf(site) === site)
    : [];
}

/** Whether this is a panel whose tab is in a private window. */
export async function inspectsPrivateTab(): Promise<boolean> {
  const tabId = browser.devtools?.inspectedWindow.tabId;
  if (tabId === undefined) return false;
  return browser.runtime.sendMessage<DevToolsToBackground, boolean>({ type: 'is-private', tabId });
}

/** Does nothing for a private window, which stores nothing. */
export async function setAlwaysRun(site: string, on: boolean): Promise<void> {
  if (await inspectsPrivateTab()) return;
  const others = (await readSites()).filter((each) => each !== site);
  // What a later release has added stays.
  const stored: StoredSites = {
    version: 1,
    ...(await readStored()),
    sites: on ? [...others, site].sort() : others,
  };
  await browser.storage.local.set({ [SITES_KEY]: stored });
}

/** Calls `listener` now and at each change. Returns a function that ends that. */
export const watchSites = (listener: (sites: string[]) => void): (() => void) =>
  watchStored(SITES_KEY, readSites, listener);
