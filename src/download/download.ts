import { LIMITS } from '../report/limits.ts';
import type { ReadFailure } from '../report/sheet-result.ts';

export interface Download {
  bytes: Uint8Array;
  url: string;
  headers: Headers;
}

/** Fetches a file, and gives up at a size and a time. Never rejects. */
export async function download(
  fetcher: typeof fetch,
  url: string,
  init: RequestInit,
  maxSize: number,
): Promise<Download | ReadFailure> {
  try {
    const response = await fetcher(url, { ...init, signal: AbortSignal.timeout(LIMITS.readTime) });
    if (!response.ok) return { failure: `the server answered HTTP ${response.status}`, kind: 'response' };
    const chunks: Uint8Array[] = [];
    let size = 0;
    const reader = response.body?.getReader();
    for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
      size += part.value.length;
      if (size > maxSize) {
        reader?.cancel().catch(() => {});
        return tooLarge(maxSize);
      }
      chunks.push(part.value);
    }
    const bytes = new Uint8Array(size);
    let offset = 0;
    for (const chunk of chunks) {
      bytes.set(chunk, offset);
      offset += chunk.length;
    }
    return { bytes, url: response.url || url, headers: response.headers };
  } catch (error) {
    return (error as Error | null)?.name === 'TimeoutError'
      ? { failure: `the server took more than ${LIMITS.readTime / 1000} s`, kind: 'response' }
      : { failure: 'the request failed or was blocked', kind: 'blocked' };
  }
}

export const tooLarge = (maxSize: number): ReadFailure => ({
  failure: `it is larger than the limit of ${maxSize / 1e6} MB`,
  kind: 'limit',
});
