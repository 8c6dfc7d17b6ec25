import { builtIn, hostOf, parentOf } from '../../runtime/built-in.ts';
import { focusOf } from './rects.ts';

/** Brings the first element into view, or the edge at which the second has cut it off. */
export function scrollToFirst(shown: Element[]): void {
  const [first] = shown;
  // `scrollIntoView` would also scroll the boxes that a visitor can't, and so undo what is to be shown.
  for (
    let each: Element | null = first ?? null;
    first && each;
    each = parentOf(each) ?? hostOf(each.getRootNode()) ?? null
  ) {
    const isPage = each === document.documentElement;
    if (each === first || !(isPage || /auto|scroll/.test(getComputedStyle(each).overflowY))) continue;
    // A box around the scroller hides nothing that scrolling can't bring into view.
    const scroller = each;
    const inside = shown.filter(
      (element) => element === first || isPage || !builtIn(element, 'contains').call(element, scroller),
    );
    const { top, bottom } = focusOf(inside.map((element) => element.getBoundingClientRect()) as [DOMRect]);
    const place = isPage ? { top: 0, height: innerHeight } : each.getBoundingClientRect();
    (isPage ? window : each).scrollBy({
      top: top - place.top - Math.max(120, (place.height - (bottom - top)) / 2),
      behavior: 'instant',
    });
  }
}
