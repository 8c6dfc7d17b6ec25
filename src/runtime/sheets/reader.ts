import { fetchSheet, isSameOrigin } from '../../download/sheet-text.ts';
import type { SheetRequest, SheetResult } from '../../report/sheet-result.ts';

/** Reads a linked sheet's text as the page itself could. Never rejects. */
export function fetchOwnSheet(request: SheetRequest, opaque: boolean): Promise<SheetResult> {
  const quirks = document.compatMode === 'BackCompat' && isSameOrigin(request.url, origin);
  // Firefox caches CORS requests apart from the browser's own, so their cached copy may be an old one.
  return fetchSheet(fetch, request, quirks ? 'quirks' : 'standards', opaque ? { cache: 'default' } : {});
}
