// The pages of one run: the targets, then those that sitemaps list and that links lead to.
import { relative } from 'node:path';
import type { Address } from '../local/server.ts';
import { keyOfPage } from './addresses.ts';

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
}

const MAX_SLUG = 80;

function slugOf(url: string, folder: string): string {
  const { origin, pathname, search, hash } = new URL(url);
  const path = (origin + pathname).slice(folder.length).replace(/(?:^|\/)index\.html?$|\.html?$/, '');
  const words = (path + search + hash).replace(/%[\da-f]{2}/gi, '-').match(/[a-z\d_]+/gi) ?? ['index'];
  return words.join('-').slice(0, MAX_SLUG).replace(/-$/, '');
}

export class PageQueue {
  readonly #pages: QueuedPage[] = [];
  readonly #keys = new Set<string>();
  readonly #slugs = new Set<string>();
  #taken = 0;
  #dropped = 0;
  /** Pages that were found past the limit. */
  readonly #beyond: QueuedPage[] = [];

  constructor(readonly limit: number) {}

  /** Such as "3/20". The second grows while a crawl finds more. */
  get progress(): string {
    return `${this.#taken - this.#dropped}/${this.#pages.length - this.#dropped}`;
  }

  get size(): number {
    return this.#pages.length;
  }

  get leftOut(): number {
    return this.#beyond.length;
  }

  get first(): QueuedPage | undefined {
    return this.#pages[0];
  }

  next(): QueuedPage | undefined {
    return this.#taken < this.#pages.length ? this.#pages[this.#taken++] : undefined;
  }

  /** The page that `next` will give. */
  get upcoming(): QueuedPage | undefined {
    return this.#pages[this.#taken];
  }

  addTarget(page: QueuedPage): void {
    this.#keys.add(keyOfPage(page.address.url));
    this.#pages.push(page);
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
    const url = given.replace(/#(?!!?\/.).*/s, '');
    if (!this.claim(url)) return;
    const file = server?.fileOf(url);
    const base = slugOf(url, server && folder ? folder : `${new URL(url).origin}/`);
    let slug = base;
    // Some file systems take two names in different case for one.
    for (let count = 2; this.#slugs.has(slug.toLowerCase()); count++) slug = `${base}-${count}`;
    this.#slugs.add(slug.toLowerCase());
    const page = {
      label: file ? relative('', file) + new URL(url).search : url,
      address: { url, server },
      prefix: `${slug}--`,
      foundBy,
      folder,
    };
    (this.#pages.length - this.#dropped < this.limit ? this.#pages : this.#beyond).push(page);
  }

  /** The page that was taken last has turned out to be none, which leaves room for another. */
  drop(): void {
    this.#dropped++;
    this.#pages.push(...this.#beyond.splice(0, 1));
  }
}
