// The links that a crawl follows, and those that it leaves alone because they may change something.
import picomatch from 'picomatch';
import type { Link } from '../../layout/sample.ts';
import { keyOfPage } from '../../links/addresses.ts';
import { plural } from '../../report/phrases.ts';

/** These are known to be no pages without asking for them. Any other link is opened, and told by its type. */
const OTHER_FILE =
  /\.(?:pdf|zip|t?gz|bz2|xz|7z|rar|tar|dmg|exe|msi|apk|deb|rpm|iso|png|jpe?g|gif|webp|avif|svg|ico|mp[34]|mov|webm|wav|ogg|docx?|xlsx?|pptx?|od[tsp]|epub|csv|ics|rss|atom|woff2?|ttf)$/i;

export const mayBePage = (address: string): boolean => !OTHER_FILE.test(new URL(address).pathname);

export class LinkPolicy {
  /** By the keys of their pages. */
  readonly #left = new Map<string, 'action' | 'content'>();

  /** With a session, any link but those of the site's navigation may act. */
  constructor(
    readonly patterns: string[],
    readonly hasSession: boolean,
  ) {}

  /** The URLs to follow, of the links of one page. One that is an action anywhere on it is one everywhere on it. */
  choose(links: Link[], folder: string): string[] {
    const own = links.filter(({ url }) => url.startsWith(folder) && mayBePage(url));
    const actions = new Set(own.flatMap(({ url, isAction }) => (isAction ? keyOfPage(url) : [])));
    return own.flatMap(({ url, isInNavigation }) => {
      const key = keyOfPage(url);
      const why = actions.has(key) ? 'action' : this.hasSession && !isInNavigation ? 'content' : null;
      if (!why || this.#isAskedFor(url)) return url;
      if (this.#left.get(key) !== 'action') this.#left.set(key, why);
      return [];
    });
  }

  /** A sentence on the links that it has left, unless the run has their pages all the same. */
  remark(isKnown: (key: string) => boolean): string[] {
    const count = (kind: string): number =>
      [...this.#left].filter(([key, why]) => why === kind && !isKnown(key)).length;
    const parts = [
      count('action') && `${plural(count('action'), 'link')} that may change something`,
      count('content') && `${plural(count('content'), 'link')} outside the navigation, since it is signed in`,
    ].filter(Boolean);
    return parts.length
      ? [`The crawl left alone ${parts.join(', and ')}. A sitemap or --follow adds them.`]
      : [];
  }

  /** A pattern is for the path, where `*` stands for any part of one name and `**` for any names. Without those it fits any part. */
  #isAskedFor(url: string): boolean {
    const { pathname, search, hash, origin } = new URL(url);
    const forms = [pathname, pathname + search + hash, origin + pathname];
    return this.patterns.some((pattern) =>
      pattern.includes('*')
        ? picomatch.isMatch(forms[0] as string, pattern, { basename: !pattern.includes('/'), dot: true }) ||
          forms.some((form) => picomatch.isMatch(form, pattern, { dot: true }))
        : url.includes(pattern),
    );
  }
}
