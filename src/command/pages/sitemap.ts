// The pages that a sitemap lists. The browser fetches and parses it, so its flags and the session hold there too.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Page } from 'puppeteer-core';
import { CommandError, causeOf } from '../command-error.ts';
import { openOrigin } from '../tab/new-page.ts';

const MAX_SITEMAPS = 50;

/** Runs in the page. `isIndex` says that the addresses are those of more sitemaps. */
async function readSitemap(url: string): Promise<{ isIndex: boolean; addresses: string[] }> {
  const response = await fetch(url).catch(() => Promise.reject(new Error('the server could not be reached')));
  if (!response.ok) throw new Error(`the server answered HTTP ${response.status}`);
  const blob = await response.blob();
  const [first, second] = new Uint8Array(await blob.slice(0, 2).arrayBuffer());
  const stream =
    first === 0x1f && second === 0x8b
      ? blob.stream().pipeThrough(new DecompressionStream('gzip'))
      : blob.stream();
  const { documentElement: root } = new DOMParser().parseFromString(
    (await new Response(stream).text()).trim(),
    'application/xml',
  );
  if (!/^(?:urlset|sitemapindex)$/.test(root.localName) || root.querySelector('parsererror'))
    throw new Error('it is not a well-formed sitemap');
  const addresses = [...root.querySelectorAll(':scope > * > loc')].map(
    ({ textContent }) => textContent?.trim() ?? '',
  );
  return { isIndex: root.localName === 'sitemapindex', addresses };
}

/** A sitemap names the live site also where a dev server serves it. So its addresses are taken to be on its own origin. */
export async function pagesInSitemap(page: Page, url: string, wanted: number): Promise<string[]> {
  const isFile = url.startsWith('file:');
  const { origin } = new URL(url);
  if (!isFile) await openOrigin(page, origin);
  const onOrigin = (address: string): string[] => {
    if (!/^https?:/i.test(address) || !URL.canParse(address)) return [];
    const { pathname, search, hash, href } = new URL(address);
    return [isFile ? href : origin + pathname + search + hash];
  };
  const sitemaps = new Set([isFile ? `data:;base64,${readFileSync(fileURLToPath(url), 'base64')}` : url]);
  const pages: string[] = [];
  let count = 0;
  for (const each of sitemaps) {
    const { isIndex, addresses } = await page.evaluate(readSitemap, each).catch((error) => {
      throw new CommandError(
        `${sitemaps.size > 1 ? each : 'the sitemap'} could not be read: ${causeOf(error).replace(/^Error: /, '')}.`,
      );
    });
    if (isIndex && isFile)
      throw new CommandError('it is an index of sitemaps. Give its URL, or one of the files that it lists.');
    for (const address of addresses.flatMap(onOrigin)) isIndex ? sitemaps.add(address) : pages.push(address);
    if (pages.length > wanted) break;
    if (++count > MAX_SITEMAPS)
      throw new CommandError(`it lists more than ${MAX_SITEMAPS} sitemaps, which is the limit.`);
  }
  if (!pages.length) throw new CommandError('the sitemap lists no page.');
  return pages;
}
