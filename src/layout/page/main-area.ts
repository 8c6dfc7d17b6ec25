// The box that scrolls in the page's place, as the main area of an application does.

import { builtIn, scrollRangeOf, tagOf } from '../../runtime/built-in.ts';

/** Whether a box that scrolls fills most of a window that doesn't. */
export function isMainArea(element: Element, page: Element): boolean {
  if (scrollRangeOf(page, 'Height') > 1) return false;
  const { width, height, bottom } = element.getBoundingClientRect();
  return (
    !/^(?:textarea|pre)$/.test(tagOf(element)) &&
    width > page.clientWidth * 0.4 &&
    height > page.clientHeight * 0.55 &&
    bottom > page.clientHeight * 0.85 &&
    bottom <= page.clientHeight + 1
  );
}

/** Such a box is there to scroll it sideways. */
export function holdsOneWideThing(element: Element): boolean {
  const [only, other] = [...builtIn(element, 'children')].filter((each) => each.getClientRects().length);
  return !!only && !other && /^(?:table|pre|code|img|svg|canvas)$/.test(tagOf(only));
}
