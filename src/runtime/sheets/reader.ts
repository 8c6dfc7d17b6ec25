import { fetchSheet, isSameOrigin, type SheetRequest, type SheetResult } from '../../read/sheet-text.ts';
import type { Client } from '../clients.ts';
import { fetch } from '../natives.ts';

const underWay = new Map<string, Promise<SheetResult>>();

/** A thousand components that link the same sheet share one request. */
export const readSheet: typeof readOnce = (request, ...rest) => {
  const key = request.encoding + request.url;
  const result = underWay.get(key) ?? readOnce(request, ...rest).finally(() => underWay.delete(key));
  underWay.set(key, result);
  return result;
};

/**
 * Reads a linked sheet's text. A host goes first, because a fetch from the page shows in its network log and can
 * violate its Content Security Policy. Never rejects.
 */
async function readOnce(
  request: SheetRequest,
  opaque: boolean,
  clients: ReadonlyMap<string, Client>,
): Promise<SheetResult> {
  const ask = async (lastResort: boolean): Promise<SheetResult | null> => {
    let failure: SheetResult | null = null;
    for (const { host } of clients.values()) {
      const result = await host.read?.(request, lastResort).catch(() => null);
      if (result && 'text' in result) return result;
      failure ??= result ?? null;
    }
    return failure;
  };

  const first = await ask(false);
  // Where a host has failed on another origin's sheet, the page would too, and log one more error.
  if (first && ('text' in first || !isSameOrigin(request.url, origin))) return first;
  const quirks = document.compatMode === 'BackCompat' && isSameOrigin(request.url, origin);
  // Firefox caches CORS requests apart from the browser's own, so their cached copy may be an old one.
  const init: RequestInit = opaque ? { cache: 'default' } : {};
  const own = await fetchSheet(fetch, request, quirks ? 'quirks' : 'standards', init);
  return 'failure' in own && own.kind === 'blocked' ? ((await ask(true)) ?? own) : own;
}
