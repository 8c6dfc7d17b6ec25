// The links that a crawl may follow.
import type { Page } from 'puppeteer-core';

const SIGNS_OUT = /(?:log|sign)[\s_-]?(?:out|off)(?![a-z])|abmeld|ausloggen|d[ée]connexion|cerrar[\s_-]sesi/i;

/** Any other extension is that of a file to download or to look at. A version, as in `/v1.2`, is none. */
const OTHER_FILE = /\.(?!(?:[xs]?html?|php|aspx?|jsp|cfm|do|action)$)(?:[a-z][a-z\d]{1,4}|7z)$/i;

/** Runs in the page. A link with a method, as Rails and htmx have them, does more than show a page. */
function linksOfDocument(): [url: string, text: string][] {
  const links: [string, string][] = [];
  const roots: ParentNode[] = [document];
  for (const root of roots) {
    for (const { shadowRoot } of root.querySelectorAll('*')) if (shadowRoot) roots.push(shadowRoot);
    for (const element of root.querySelectorAll(
      ':is(a, area)[href]:not([download], [data-method], [data-turbo-method], [hx-post], [hx-delete])',
    )) {
      const text = `${element.textContent?.trim().slice(0, 40)} ${element.getAttribute('aria-label') ?? ''} ${element.getAttribute('title') ?? ''}`;
      links.push([`${(element as HTMLAnchorElement).href}`, text]);
    }
  }
  return links;
}

export function mayBePage(address: string): boolean {
  if (!/^https?:/.test(address) || !URL.canParse(address)) return false;
  const { pathname, search, hash } = new URL(address);
  return !OTHER_FILE.test(pathname) && !SIGNS_OUT.test(pathname + search + hash);
}

export const linksIn = async (page: Page): Promise<string[]> =>
  (await page.evaluate(linksOfDocument)).flatMap(([url, text]) =>
    mayBePage(url) && !SIGNS_OUT.test(text) ? url : [],
  );
