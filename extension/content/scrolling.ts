// Carries a scroll position from one layout of a page to another, where the heights differ, and so may the boxes that scroll.
import {
  builtIn,
  classesOf,
  idOf,
  scrollPositionOf,
  scrollRangeOf,
  tagOf,
} from '../../src/runtime/built-in.ts';
import type { Scroll } from '../side-by-side.ts';

/** A box that takes this share of the viewport scrolls the page, as the document does elsewhere. */
const MAIN_SHARE = 0.4;

/** Where each element was last put for another frame's sake. That must not be sent back. */
const imposed = new WeakMap<Element, string>();

const positionOf = (element: Element): string => scrollPositionOf(element).join();

/** Unlike a path, it stays the same where a script adds elements in one layout. */
const nameOf = (element: Element): string =>
  `${tagOf(element)}${idOf(element) ? `#${idOf(element)}` : `.${classesOf(element)[0] ?? ''}`}`.slice(0, 200);

const areaOf = (element: Element): number =>
  builtIn(element, 'clientWidth') * builtIn(element, 'clientHeight');

const isMain = (element: Element): boolean =>
  element === document.scrollingElement ||
  (scrollRangeOf(element, 'Height') > 0 && areaOf(element) >= MAIN_SHARE * innerWidth * innerHeight);

const scrolls = (element: Element): boolean =>
  (scrollRangeOf(element, 'Height') > 0 || scrollRangeOf(element, 'Width') > 0) &&
  /auto|scroll/.test(getComputedStyle(element).overflow);

const elementsIn = (root: Document | ShadowRoot): Element[] =>
  [...root.querySelectorAll('*')].flatMap((element) => {
    const shadow = builtIn(element, 'shadowRoot');
    return shadow ? [element, ...elementsIn(shadow)] : element;
  });

/** Scrolling fires at each frame, and a walk of a large page takes longer than one. */
const WALK_LIFE = 500;
let walked: Element[] | null = null;

function allElements(): Element[] {
  if (!walked) setTimeout(() => (walked = null), WALK_LIFE);
  walked ??= elementsIn(document);
  return walked;
}

const namesakesOf = (name: string): Element[] =>
  allElements().filter((each) => name.startsWith(tagOf(each)) && nameOf(each) === name);

/** The document, or a large box that has more to scroll through. */
function mainScroller(): Element | undefined {
  const boxes = allElements().filter((each) => isMain(each) && scrolls(each));
  return [document.scrollingElement ?? [], boxes]
    .flat()
    .sort((a, b) => scrollRangeOf(b, 'Height') - scrollRangeOf(a, 'Height'))[0];
}

function counterpartOf({ name, index, count }: NonNullable<Scroll['box']>): Element | undefined {
  const namesakes = namesakesOf(name);
  return (namesakes.length === count ? namesakes.slice(index, index + 1) : namesakes).find(scrolls);
}

/** Null where this frame has only followed another. */
function readScroll(target: EventTarget | null): Scroll | null {
  const element = target instanceof Element ? target : document.scrollingElement;
  if (!element || imposed.get(element) === positionOf(element)) return null;
  imposed.delete(element);
  const name = nameOf(element);
  const namesakes = target instanceof Element ? namesakesOf(name) : [];
  const index = namesakes.indexOf(element);
  const [left, top] = scrollPositionOf(element);
  const shareOf = (offset: number, range: number): number =>
    range > 0 ? Math.max(-1, Math.min(1, offset / range)) : 0;
  return {
    type: 'scroll',
    box: index < 0 ? null : { name, index, count: namesakes.length },
    isMain: isMain(element),
    x: shareOf(left, scrollRangeOf(element, 'Width')),
    y: shareOf(top, scrollRangeOf(element, 'Height')),
  };
}

/** Calls back when the user scrolls something in this document. */
export function onScroll(callback: (scroll: Scroll) => void): void {
  const options = { capture: true, passive: true };
  const listener = ({ target }: Event): void => {
    // A page also scrolls by itself, as when it loads. Only the frame that the user is in moves the others.
    const isInUse = document.hasFocus() || !!document.querySelector(':root:hover');
    const scroll = isInUse && readScroll(target);
    if (scroll) callback(scroll);
  };
  addEventListener('scroll', listener, options);
  // The event doesn't leave a shadow tree, so each tree is listened to from when the user reaches into it.
  const reachIn = (event: Event): void => {
    for (const node of event.composedPath())
      if (node instanceof ShadowRoot) node.addEventListener('scroll', listener, options);
  };
  for (const type of ['pointermove', 'pointerdown', 'wheel', 'keydown'])
    addEventListener(type, reachIn, options);
}

export function applyScroll({ box, isMain: isOfPage, x, y }: Scroll): void {
  const element = (box && counterpartOf(box)) ?? (isOfPage && mainScroller());
  if (!element) return;
  element.scrollTo({
    left: x * scrollRangeOf(element, 'Width'),
    top: y * scrollRangeOf(element, 'Height'),
    behavior: 'instant',
  });
  imposed.set(element, positionOf(element));
}
