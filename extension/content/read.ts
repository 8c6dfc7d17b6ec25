import { fetchSheet, isSameOrigin } from '../../src/download/sheet-text.ts';
import type { SheetRequest, SheetResult } from '../../src/report/sheet-result.ts';
import { askBackground } from './background.ts';
import { wasLoaded } from './loaded-sheets.ts';

declare const BROWSER: 'chrome' | 'firefox';

/** Reads a sheet without the page's Content Security Policy having a say. Null leaves it to the page's own fetch. */
export async function readForPage(request: SheetRequest): Promise<SheetResult | null> {
  const own = isSameOrigin(request.url, origin);
  const loaded = request.url.startsWith('data:') || (await wasLoaded(request.url));
  // In Chromium a content script's fetch has exactly the page's rights, cookies and cache, and no policy.
  // In Firefox it is bound by the policy, so there the background reads the page's own sheets too.
  if (!own || (BROWSER === 'firefox' && loaded)) {
    const result = await askBackground<SheetResult | null>({ type: 'read', request });
    if (result) return result;
  }
  if (BROWSER === 'firefox' || !loaded || !/^(?:https?|data):/.test(request.url)) return null;

  // The second answer may redirect where the first did not, and where the page's policy would not let it.
  let redirected = false;
  const fetchThere: typeof fetch = async (url, init) => {
    const response = await fetch(url, {
      ...init,
      ...(own ? { mode: 'same-origin' } : { redirect: 'manual' }),
    });
    redirected = response.type === 'opaqueredirect';
    return response;
  };
  const result = await fetchSheet(fetchThere, request, 'css-only');
  // The page's service worker may have what the network doesn't.
  return 'failure' in result && (own || redirected) ? null : result;
}
