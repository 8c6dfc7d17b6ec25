// Brings a problem into view, for a picture or for a person, and the page back to its top.

import type { Rect } from '../sample.ts';
import { focusOf, moved } from './rects.ts';
import { ancestryOf, documentOf, nextPaint } from './tree.ts';

/** From the corner of the top document's viewport, also for an element in a frame. */
export function rectInPage(element: Element): Rect {
  const owner = documentOf(element);
  const frame = owner === document ? null : owner.defaultView?.frameElement;
  const { left, top } = frame ? rectInPage(frame) : { left: 0, top: 0 };
  return moved(
    element.getBoundingClientRect(),
    left + (frame?.clientLeft ?? 0),
    top + (frame?.clientTop ?? 0),
  );
}

/** Brings the first element into view, or the edge at which the second has cut it off. */
export function scrollToFirst(shown: Element[]): void {
  const [first] = shown;
  if (!first) return;
  const owner = documentOf(first);
  const { defaultView: view, documentElement: root } = owner;
  // `scrollIntoView` would also scroll the boxes that a visitor can't, and so undo what is to be shown.
  const around = ancestryOf(first);
  for (const [index, each] of around.slice(1).entries()) {
    const isPage = each === root;
    const { overflowX, overflowY, position } = getComputedStyle(each);
    if (isPage || /auto|scroll/.test(overflowY)) {
      // A box around the scroller hides nothing that scrolling can't bring into view.
      const inside = shown.filter((element) => around.slice(0, index + 1).includes(element));
      const { top, bottom } = focusOf(inside.map((element) => element.getBoundingClientRect()) as [DOMRect]);
      const place = isPage ? { top: 0, height: view?.innerHeight ?? 0 } : each.getBoundingClientRect();
      (isPage ? view : each)?.scrollBy({
        top: top - place.top - Math.max(Math.min(120, place.height / 3), (place.height - (bottom - top)) / 2),
        behavior: 'instant',
      });
    }
    if (!isPage && /auto|scroll/.test(overflowX)) {
      const [own, place] = [first.getBoundingClientRect(), each.getBoundingClientRect()];
      const hidden = own.left < place.left ? own.left - place.left : Math.max(0, own.right - place.right);
      if (own.width < place.width) each.scrollBy({ left: hidden, behavior: 'instant' });
    }
    if (position === 'fixed') break;
  }
  if (owner !== document && view?.frameElement) scrollToFirst([view.frameElement]);
}

/** In CSS pixels: further down than where most headers start to follow the scrolling. */
const NEAR_TOP = 120;

/** In two steps, since a header that hides on the way down may come back only on the way up. */
export async function scrollToTop(): Promise<void> {
  if (scrollY > NEAR_TOP && document.scripts.length) {
    scrollTo({ top: NEAR_TOP, behavior: 'instant' });
    await nextPaint();
  }
  scrollTo({ left: 0, top: 0, behavior: 'instant' });
}
