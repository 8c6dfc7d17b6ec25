import { isActionLink } from '../../links/actions.ts';
import { matches } from '../../runtime/built-in.ts';
import type { Link } from '../sample.ts';
import { ancestryOf, selectAll } from './tree.ts';

const NAVIGATION =
  'nav, header, aside, footer, [role=navigation], [role=banner], [role=complementary], [role=contentinfo], [role=menubar], [data-sidebar=sidebar]';

/** The header of an article or a row is no part of the site's own. */
export const isInNavigation = (element: Element): boolean =>
  ancestryOf(element).some(
    (each) =>
      matches(each, NAVIGATION) &&
      (matches(each, 'nav, [role=navigation]') || !each.closest('article, tr, li')),
  );

/** A link in what a control of the navigation has opened is a part of it, wherever the script has put that. */
export function linksOfPage(isOpenedByNavigation: (link: Element) => boolean = () => false): Link[] {
  return selectAll<HTMLAnchorElement>(':is(a, area)[href]:not([download])').flatMap((link) =>
    /^https?:/.test(`${link.href}`)
      ? {
          url: link.href,
          isAction: isActionLink(link),
          isInNavigation: isInNavigation(link) || isOpenedByNavigation(link),
        }
      : [],
  );
}
