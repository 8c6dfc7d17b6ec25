import { fetchSheet, isSameOrigin, type SheetRequest, type SheetResult } from '../../src/read/sheet-text.ts';
import { askBackground } from './background.ts';

declare const BROWSER: 'chrome' | 'firefox';

/** Reads a sheet without the page's Content Security Policy having a say. Null leaves it to the page's own fetch. */
export async function readForPage(request: SheetRequest): Promise<SheetResult | null> {
  const own = isSameOrigin(request.url, origin);
  // In Chromium a content script's fetch has exactly the page's rights, cookies and cache, and no policy.
  // In Firefox it is bound by the policy, so there the background reads the page's own sheets too.
  if (BROWSER === 'firefox' || !own) {
    const result = await askBackground<SheetResult | null>({ type: 'read', request });
    if (result || BROWSER === 'firefox' || !/^(?:https?|data):/.test(request.url)) return result ?? null;
  }
  const result = await fetchSheet(fetch, request, 'css-only');
  // The page's service worker may have what the network doesn't.
  return own && 'failure' in result ? null : result;
}
