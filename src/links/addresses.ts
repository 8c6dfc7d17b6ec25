// When two addresses are one page.

/** A fragment is a place in a page, unless a router has its path there. */
const routeOf = ({ hash }: URL): string => (/^#(?:!?\/.|![^/])/.test(hash) ? hash : '');

const pathOf = ({ pathname }: URL): string =>
  pathname.replace(/\/index\.html?$|\.html?$/, '').replace(/\/$/, '');

export const withoutFragment = (url: string): string => url.replace(/#.*/s, '');

/** Without a fragment that is only a place in the page. */
export function withoutPlace(address: string): string {
  const url = new URL(address);
  url.hash = routeOf(url);
  return url.href;
}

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

/** Whether a router has sent the visitor back up the site, or to a page for signing in or for an error. */
export function isTurnedAway(asked: string, reached: string): boolean {
  const [from = '', to = ''] = [new URL(asked), new URL(reached)].map((url) => pathOf(url) + routeOf(url));
  return (
    from.startsWith(to) ||
    /(?:log|sign)[_-]?(?:in|on|up)|auth|40[134]|not[_-]?found|forbidden|error/i.test(to)
  );
}

/** For a message. The query is left out, since it may hold a token. */
export function withoutQuery(address: string): string {
  const url = new URL(address);
  return url.origin + url.pathname + routeOf(url).replace(/\?.*/s, '');
}
