import { isSameOrigin } from '../../download/sheet-text.ts';
import type { ClientHost } from '../../report/handle.ts';
import type { SheetRequest, SheetResult } from '../../report/sheet-result.ts';

async function askHost(
  host: ClientHost,
  request: SheetRequest,
  lastResort: boolean,
): Promise<SheetResult | null> {
  try {
    return (await host.read?.(request, lastResort)) ?? null;
  } catch {
    return null;
  }
}

/**
 * Reads a linked sheet's text. A host goes first, because a fetch from the page shows in its network log and can
 * violate its Content Security Policy. Never rejects.
 */
export async function readThroughHosts(
  request: SheetRequest,
  hosts: () => ClientHost[],
  fetchOwn: () => Promise<SheetResult>,
): Promise<SheetResult> {
  const ask = async (lastResort: boolean): Promise<SheetResult | null> => {
    let failure: SheetResult | null = null;
    for (const host of hosts()) {
      const result = await askHost(host, request, lastResort);
      if (result && 'text' in result) return result;
      failure ??= result;
    }
    return failure;
  };

  const first = await ask(false);
  // Where a host has failed on another origin's sheet, the page would too, and log one more error.
  if (first && ('text' in first || !isSameOrigin(request.url, origin))) return first;
  const own = await fetchOwn();
  return 'failure' in own && own.kind === 'blocked' ? ((await ask(true)) ?? own) : own;
}
