// Carries a scroll position from one layout of a page to another, where the heights differ.
import {
  builtIn,
  parentOf,
  scrollPositionOf,
  scrollRangeOf,
  siblingsOf,
} from '../../src/runtime/built-in.ts';
import type { Scroll } from '../side-by-side.ts';

/** Where each element was last put for another frame's sake. That must not be sent back. */
const imposed = new WeakMap<Element, string>();

const positionOf = (element: Element): string => scrollPositionOf(element).join();

/** Null where this frame has only followed another. */
export function readScroll(target: EventTarget | null): Scroll | null {
  const element = target instanceof Element ? target : document.scrollingElement;
  if (!element || imposed.get(element) === positionOf(element)) return null;
  imposed.delete(element);
  const path: number[] = [];
  if (target instanceof Element)
    for (let each: Element | null = target; each && parentOf(each); each = parentOf(each))
      path.unshift(siblingsOf(each).indexOf(each));
  const [left, top] = scrollPositionOf(element);
  const shareOf = (offset: number, range: number): number =>
    range > 0 ? Math.max(-1, Math.min(1, offset / range)) : 0;
  return {
    type: 'scroll',
    path,
    x: shareOf(left, scrollRangeOf(element, 'Width')),
    y: shareOf(top, scrollRangeOf(element, 'Height')),
  };
}

export function applyScroll({ path, x, y }: Scroll): void {
  const element = path.length
    ? path.reduce<Element | undefined>(
        (parent, index) => parent && builtIn(parent, 'children')[index],
        document.documentElement,
      )
    : document.scrollingElement;
  if (!element) return;
  element.scrollTo({
    left: x * scrollRangeOf(element, 'Width'),
    top: y * scrollRangeOf(element, 'Height'),
    behavior: 'instant',
  });
  imposed.set(element, positionOf(element));
}
