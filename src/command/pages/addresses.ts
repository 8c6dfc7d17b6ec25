// When two addresses are one page.

/** A fragment is a place in a page, unless a router has its path there. */
const routeOf = ({ hash }: URL): string => (/^#!?\/./.test(hash) ? hash : '');

const pathOf = ({ pathname }: URL): string =>
  pathname.replace(/\/index\.html?$|\.html?$/, '').replace(/\/$/, '');

/** The same for all the addresses of one page. */
export function keyOfPage(address: string): string {
  const url = new URL(address);
  return url.origin + pathOf(url) + url.search + routeOf(url);
}

/** Whether a visitor who asked for one address and is at the other has the page that they asked for. */
export function isSamePage(asked: string, reached: string): boolean {
  const [a, b] = [new URL(asked), new URL(reached)];
  const siteOf = ({ host }: URL): string => host.replace(/^www\./, '');
  return siteOf(a) === siteOf(b) && pathOf(a) === pathOf(b) && (!routeOf(a) || routeOf(a) === routeOf(b));
}

/** For a message. The query is left out, since it may hold a token. */
export function withoutQuery(address: string): string {
  const url = new URL(address);
  return url.origin + url.pathname + routeOf(url).replace(/\?.*/s, '');
}
