import { LIMITS } from '../report/limits.ts';
import type { SheetRequest, SheetResult } from '../report/sheet-result.ts';
import { decodeSheet } from './decode.ts';
import { type Download, download } from './download.ts';

/** Which content types count as a sheet. Readers with more rights than the page take `text/css` only. */
export type Strictness = 'css-only' | 'standards' | 'quirks';

/** Fetches and decodes a sheet. Never rejects. */
export async function fetchSheet(
  fetcher: typeof fetch,
  request: SheetRequest,
  strictness: Strictness,
  init: RequestInit = {},
): Promise<SheetResult> {
  // The cached copy is the one that the browser has just applied. Vite sends JavaScript unless asked for CSS.
  const options: RequestInit = {
    cache: 'force-cache',
    ...init,
    headers: { ...init.headers, accept: 'text/css,*/*;q=0.1' },
  };
  const file = await download(fetcher, request.url, options, LIMITS.sheetSize);
  return 'failure' in file ? file : toSheetText(file, request, strictness);
}

export function toSheetText(
  { bytes, url, headers }: Download,
  request: SheetRequest,
  strictness: Strictness,
): SheetResult {
  const contentType = headers.get('content-type') ?? '';
  const type = contentType.split(';')[0]?.trim().toLowerCase();
  if (type !== 'text/css' && strictness !== 'quirks' && (type || strictness === 'css-only')) {
    return { failure: `the server sent it as ${type || 'no type'}, not text/css`, kind: 'response' };
  }
  const sourceMap = headers.get('sourcemap') ?? headers.get('x-sourcemap');
  return { ...decodeSheet(bytes, contentType, request.encoding), url, sourceMap };
}

/** Whether the URL is one that a document of this origin may read. Opaque origins match nothing. */
export function isSameOrigin(url: string, origin: string): boolean {
  return origin !== 'null' && URL.canParse(url) && new URL(url).origin === origin;
}
