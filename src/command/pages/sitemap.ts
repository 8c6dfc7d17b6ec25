// The pages that a sitemap lists. The browser fetches and parses it, so its flags and the session hold there too.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Page } from 'puppeteer-core';
import { withoutQuery } from '../../links/addresses.ts';
import { CommandError, causeOf } from '../command-error.ts';
import { openOrigin } from '../tab/new-page.ts';

const MAX_SITEMAPS = 50;

/** Runs in the page. `isIndex` says that the addresses are those of more sitemaps. */
async function readSitemap(url: string): Promise<{ isIndex: boolean; addresses: string[] } | null> {
  const response = await fetch(url).catch(() => null);
  if (!response) return null;
  if (!response.ok) throw new Error(`the server answered HTTP ${response.status}`);
  const blob = await response.blob();
  const [first, second] = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
  const stream =
    first === 0x1f && second === 0x8b
      ? blob.stream().pipeThrough(new DecompressionStream('gzip'))
      : blob.stream();
  const text = (await new Response(stream).text()).trim();
  const lines = text.split(/\s+/);
  if (lines.every((line) => /^https?:/i.test(line))) return { isIndex: false, addresses: lines };
  const { documentElement: root } = new DOMParser().parseFromString(text, 'application/xml');
  if (!/^(?:urlset|sitemapindex)$/.test(root.localName) || root.querySelector('parsererror'))
    throw new Error('it is not a well-formed sitemap');
  const addresses = [...root.querySelectorAll(':scope > * > loc')].map(
    ({ textContent }) => textContent?.trim() ?? '',
  );
  return { isIndex: root.localName === 'sitemapindex', addresses };
}

/** Where a redirect to another origin leads, which no fetch may follow. */
async function destinationOf(page: Page, url: string): Promise<string> {
  let last = url;
  page.on('request', (request) => {
    if (request.isNavigationRequest() && request.redirectChain().length) last = request.url();
  });
  await page.goto(url, { timeout: 0 }).catch(() => {});
  return last;
}

/**
 * A sitemap names the live site also where a dev server serves it. So its addresses are taken to be on its own origin,
 * or on `local`, that of the server for `--root`.
 */
export async function pagesInSitemap(
  page: Page,
  url: string,
  wanted: number,
  local?: string,
): Promise<string[]> {
  const isFile = url.startsWith('file:');
  let origin = local ?? (isFile ? null : new URL(url).origin);
  if (origin) await openOrigin(page, origin);
  const onOrigin = (address: string): string[] => {
    if (!/^https?:/i.test(address) || !URL.canParse(address)) return [];
    const { pathname, search, hash, href } = new URL(address);
    return [origin ? origin + pathname + search + hash : href];
  };
  const read = async (address: string): Promise<{ isIndex: boolean; addresses: string[] }> => {
    const found = await page.evaluate(readSitemap, address);
    const destination = !found && address === url ? await destinationOf(page, url) : address;
    if (!found && destination === address) throw new Error('the server could not be reached');
    if (found) return found;
    origin = new URL(destination).origin;
    await openOrigin(page, origin);
    return read(destination);
  };
  const sitemaps = new Set([isFile ? `data:;base64,${readFileSync(fileURLToPath(url), 'base64')}` : url]);
  const pages: string[] = [];
  let count = 0;
  for (const each of sitemaps) {
    const { isIndex, addresses } = await read(each).catch((error) => {
      const name = sitemaps.size > 1 ? withoutQuery(each) : 'the sitemap';
      throw new CommandError(`${name} could not be read: ${causeOf(error).replace(/^Error: /, '')}.`);
    });
    if (isIndex && !origin)
      throw new CommandError(
        'it is an index of sitemaps. Give its URL, its folder as --root, or one of the files that it lists.',
      );
    for (const address of addresses.flatMap(onOrigin)) isIndex ? sitemaps.add(address) : pages.push(address);
    if (pages.length > wanted) break;
    if (++count > MAX_SITEMAPS)
      throw new CommandError(`it lists more than ${MAX_SITEMAPS} sitemaps, which is the limit.`);
  }
  if (!pages.length) throw new CommandError('the sitemap lists no page.');
  return pages;
}
