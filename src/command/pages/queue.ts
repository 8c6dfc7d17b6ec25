// The pages of one run: the targets, then those that sitemaps list and that links lead to.
import { relative } from 'node:path';
import { hash } from '../../collections/hash.ts';
import { keyOfPage, withoutPlace } from '../../links/addresses.ts';
import { withoutSecrets } from '../../links/secrets.ts';
import type { Address } from '../local/server.ts';
import type { CheckOptions } from '../options.ts';

export interface QueuedPage {
  /** What the user typed, or the address or file of a page that was found. */
  label: string;
  address: Address;
  /** What the names of its pictures start with. */
  prefix: string;
  /** How it was found, unless it is a target. */
  foundBy?: 'link' | 'sitemap';
  /** A crawl from it stays in this folder and below. */
  folder?: string;
  /** It is another shard's, and is opened here only for its links. */
  isForeign?: boolean;
}

const MAX_SLUG = 80;

function slugOf(url: string, folder: string): string {
  const { origin, pathname, search, hash } = new URL(withoutSecrets(url));
  const path = (origin + pathname).slice(folder.length).replace(/(?:^|\/)index\.html?$|\.html?$/, '');
  const words = (path + search + hash).replace(/%[\da-f]{2}/gi, '-').match(/[a-z\d_]+/gi) ?? ['index'];
  return words.join('-').slice(0, MAX_SLUG).replace(/-$/, '');
}

export class PageQueue {
  /** In the order in which they are told, which is the same however many are opened at once. */
  readonly pages: QueuedPage[] = [];
  readonly #keys = new Set<string>();
  readonly #slugs = new Set<string>();
  #dropped = 0;
  #listed = 0;
  /** Pages that were found past the limit. */
  readonly #beyond: QueuedPage[] = [];

  constructor(readonly options: Pick<CheckOptions, 'maxPages' | 'shard' | 'crawls'>) {}

  /** Without those that have turned out to be no pages. */
  get size(): number {
    return this.pages.length - this.#dropped;
  }

  get leftOut(): number {
    return this.#beyond.length;
  }

  has(key: string): boolean {
    return this.#keys.has(key);
  }

  addTarget(page: QueuedPage): void {
    this.#keys.add(keyOfPage(page.address.url));
    this.pages.push({ ...page, isForeign: this.#isForeign(this.#listed++) });
  }

  /** Returns whether the page is new. */
  claim(url: string): boolean {
    const key = keyOfPage(url);
    return !this.#keys.has(key) && !!this.#keys.add(key);
  }

  addFound(
    given: string,
    foundBy: 'link' | 'sitemap',
    { address: { server }, folder }: Pick<QueuedPage, 'address' | 'folder'>,
  ): void {
    const url = withoutPlace(given);
    if (!this.claim(url)) return;
    const { origin, search, hash: route } = new URL(url);
    const file = server?.pathOf(url);
    const base = slugOf(url, server && folder ? folder : `${origin}/`);
    let slug = base;
    // Some file systems take two names in different case for one.
    for (let count = 2; this.#slugs.has(slug.toLowerCase()); count++) slug = `${base}-${count}`;
    this.#slugs.add(slug.toLowerCase());
    const label = withoutSecrets(file ? relative('', file) + search + route : url);
    // A list has one order on every machine. What links lead to is dealt by its path, which no slow page can change.
    const number =
      foundBy === 'sitemap' ? this.#listed++ : hash(0, file ? label : url.slice(origin.length)) >>> 8;
    const page = {
      label,
      address: { url, server },
      prefix: `${slug}--`,
      foundBy,
      folder,
      isForeign: this.#isForeign(number),
    };
    (this.size < this.options.maxPages ? this.pages : this.#beyond).push(page);
  }

  /** One of the pages has turned out to be none, which leaves room for another. */
  drop(): void {
    this.#dropped++;
    this.pages.push(...this.#beyond.splice(0, 1));
  }

  #isForeign(number: number): boolean {
    const { shard } = this.options;
    return !!shard && number % shard.count !== shard.index;
  }
}
