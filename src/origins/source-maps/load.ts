import { decodedMappings, FlattenMap, type TraceMap } from '@jridgewell/trace-mapping';
import { decodeBase64 } from '../../download/base64.ts';
import { download, tooLarge } from '../../download/download.ts';
import { LIMITS } from '../../report/limits.ts';
import type { ReadFailure, SheetText } from '../../report/sheet-result.ts';

export interface LoadedMap {
  map: TraceMap;
  /** The text of each source, where it could be had. */
  texts: (string | null)[];
}

/** A map without `sourcesContent` costs a request for each source. */
const MAX_FETCHED_SOURCES = 200;

/** Where a sheet says that its map is. The header goes before the comment, and the last comment before the others. */
export function mapUrlOf({ sourceMap, text }: SheetText): string | null {
  if (sourceMap) return sourceMap;
  const at = text.lastIndexOf('sourceMappingURL=');
  if (at < 0 || !/\/\*\s*[#@]\s*$/.test(text.slice(Math.max(0, at - 16), at))) return null;
  const end = text.indexOf('*/', at);
  return end < 0 ? null : text.slice(at + 'sourceMappingURL='.length, end).trim() || null;
}

async function fetchText(
  fetcher: typeof fetch,
  url: string,
  maxSize: number,
  method = 'GET',
): Promise<{ text: string; url: string; type: string } | ReadFailure> {
  const file = await download(fetcher, url, { method, cache: 'no-cache' }, maxSize);
  if ('failure' in file) return file;
  return {
    text: new TextDecoder().decode(file.bytes),
    url: file.url,
    type: file.headers.get('content-type') ?? '',
  };
}

/** A development server answers an unknown path with the page, and a style with a module. Neither is the file. */
export async function fetchAuthored(...args: Parameters<typeof fetchText>): Promise<string | null> {
  const file = await fetchText(...args);
  return 'text' in file && !/html|javascript/.test(file.type) ? file.text : null;
}

/** Reads a map with the page's own rights. Never rejects. */
export async function loadMap(
  fetcher: typeof fetch,
  href: string,
  sheetUrl: string,
): Promise<LoadedMap | ReadFailure> {
  try {
    // A Content Security Policy can forbid fetching a data: URL.
    const file = href.startsWith('data:')
      ? { text: decodeDataUrl(href), url: sheetUrl }
      : await fetchText(fetcher, new URL(href, sheetUrl).href, LIMITS.sourceMapSize);
    if ('failure' in file) return file;
    if (file.text.length > LIMITS.sourceMapSize) return tooLarge(LIMITS.sourceMapSize);
    const json = JSON.parse(file.text.replace(/^\)\]\}'.*/, ''));
    if (typeof json?.mappings !== 'string' && !Array.isArray(json?.sections))
      throw new TypeError('no mappings');
    const map = new FlattenMap(json, /^(?:data|blob):/.test(file.url) ? null : file.url);
    decodedMappings(map);

    const texts = map.resolvedSources.map(async (url, index) => {
      const content = map.sourcesContent?.[index];
      if (typeof content === 'string') return content;
      if (index >= MAX_FETCHED_SOURCES || !/^https?:/.test(url) || url === sheetUrl) return null;
      return fetchAuthored(fetcher, url, LIMITS.sourceMapSize);
    });
    return { map, texts: await Promise.all(texts) };
  } catch (error) {
    return {
      failure: error instanceof SyntaxError ? 'it is not valid JSON' : 'it is not a valid source map',
      kind: 'response',
    };
  }
}

function decodeDataUrl(url: string): string {
  const comma = url.indexOf(',');
  const body = url.slice(comma + 1);
  return /;base64$/i.test(url.slice(0, comma)) ? decodeBase64(body) : decodeURIComponent(body);
}
