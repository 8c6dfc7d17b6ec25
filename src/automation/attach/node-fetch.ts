// Gets a sheet with Node's own means, where the browser's copy won't do.
import { readFile } from 'node:fs/promises';
import { type Download, download } from '../../download/download.ts';
import { LIMITS } from '../../report/limits.ts';
import type { ReadFailure } from '../../report/sheet-result.ts';

const MAX_REDIRECTS = 10;

export function fetchFromNode(url: string, headers: Record<string, string>): Promise<Download | ReadFailure> {
  if (!url.startsWith('file:')) {
    const init = { headers: { accept: 'text/css,*/*;q=0.1', ...headers } };
    return download(fetchWithinOrigin, url, init, LIMITS.sheetSize);
  }
  const type = /\.css$/i.test(new URL(url).pathname) ? 'text/css' : 'text/plain';
  return readFile(new URL(url)).then(
    (bytes) => ({ bytes, url, headers: new Headers({ 'content-type': type }) }),
    () => ({ failure: 'there is no such file', kind: 'response' }),
  );
}

/** A page can make its server redirect anywhere, and must not steer Node there. The browser's copy covers such a sheet. */
const fetchWithinOrigin: typeof fetch = async (first, init) => {
  let url = new URL(first as string);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await fetch(url, { ...init, redirect: 'manual' });
    const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
    if (!location) return response;
    await response.body?.cancel();
    if (new URL(location, url).origin !== url.origin) break;
    url = new URL(location, url);
  }
  throw new TypeError('The redirect was not followed.');
};
