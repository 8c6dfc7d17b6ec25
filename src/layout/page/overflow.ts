// What makes a page scroll sideways.

import { animate, builtIn, matches, scrollRangeOf } from '../../runtime/built-in.ts';
import { type Box, REPLACED, viewportOwner } from './boxes.ts';
import { heightOf, widthOf } from './rects.ts';

export interface Overflow {
  pixels: number;
  cause: Box;
  /** The box that scrolls in the page's place, as the main area of an app does. */
  scroller: Box | null;
}

/** An animation takes a box's width away with no change to the document, so the page's observers see nothing. */
const NO_WIDTH = {
  width: '0',
  minWidth: '0',
  maxWidth: '0',
  marginLeft: '0',
  marginRight: '0',
  paddingLeft: '0',
  paddingRight: '0',
  flexBasis: '0',
  overflow: 'hidden',
};

/** A box with this share of a row's width is to blame for it. */
const MOST = 0.55;

/** A box that fills most of the window down to its bottom, in a page that doesn't scroll itself. */
function standsInForPage({ rect, style, children, inner, layer }: Box): boolean {
  const holdsOneWideThing =
    children.length === 1 && /^(?:table|pre|code|img|svg|canvas)$/.test(children[0]?.element.localName ?? '');
  return (
    inner.layer !== layer &&
    /auto|scroll/.test(style.overflowX) &&
    !holdsOneWideThing &&
    widthOf(rect) > innerWidth * 0.4 &&
    heightOf(rect) > innerHeight * 0.6 &&
    rect.bottom <= innerHeight + 1
  );
}

/** Tells how far boxes reach, from the side at which the scroller starts. */
class Reach {
  /** The scroller's `clientWidth`. */
  readonly width: number;
  readonly #known = new Map<Box, number>();
  readonly #range = document.createRange();
  readonly #start: number;
  readonly #isRightToLeft: boolean;

  constructor(
    readonly top: Box,
    scroller: Element,
    readonly ignore: string,
  ) {
    const isPage = !top.parent;
    this.#isRightToLeft = getComputedStyle((isPage && document.body) || top.element).direction === 'rtl';
    this.#start =
      (isPage ? 0 : top.rect.left + builtIn(scroller, 'clientLeft')) - builtIn(scroller, 'scrollLeft');
    this.width = builtIn(scroller, 'clientWidth');
  }

  ofRect({ left, right }: Box['rect']): number {
    return this.#isRightToLeft ? this.#start + this.width - left : right - this.#start;
  }

  /** With all in it that widens the scroller. */
  of(box: Box): number {
    let reach = this.#known.get(box);
    if (reach !== undefined) return reach;
    const { element, rect, inner, display } = box;
    const counts = ({ layer, isContained, clip }: Box['inner']): boolean =>
      this.top.parent ? layer === this.top && !Number.isFinite(clip.right) : !isContained;
    const isIgnored = this.ignores(element);
    reach = 0;
    if (counts(box) && !isIgnored) reach = this.ofRect(rect);
    if (counts(inner) && !isIgnored) {
      for (const text of box.texts) {
        this.#range.selectNodeContents(text);
        reach = Math.max(reach, this.ofRect(this.#range.getBoundingClientRect()));
      }
    }
    const own = reach;
    for (const child of isIgnored ? [] : box.children) reach = Math.max(reach, this.of(child));
    // A pseudo-element has no box to ask for, but shows in the scroll width of the elements around it.
    const mayHide = counts(inner) && !isIgnored && display !== 'inline' && box.parent && !this.ignore && own;
    if (mayHide) reach = Math.max(reach, this.ofRect(rect) + scrollRangeOf(element, 'Width') - 1);
    this.#known.set(box, reach);
    return reach;
  }

  ignores(element: Element): boolean {
    return !!this.ignore && matches(element, this.ignore);
  }
}

/** The first of the children without which, and without those before it, the box takes less room. */
function firstThatWidens(box: Box, children: Box[]): Box | undefined {
  const extent = (): number =>
    Math.max(builtIn(box.element, 'scrollWidth'), box.element.getBoundingClientRect().width);
  const before = extent();
  const shrinksWithout = (count: number): boolean => {
    const animations = children
      .slice(0, count)
      .map(({ element }) => animate(element, [NO_WIDTH, NO_WIDTH], { duration: 1e9 }));
    const after = extent();
    for (const animation of animations) animation.cancel();
    return after < before - 0.5;
  };
  if (!children.length || !shrinksWithout(children.length)) return undefined;
  let [low, high] = [1, children.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (shrinksWithout(middle)) high = middle;
    else low = middle + 1;
  }
  return children[low - 1];
}

const sharesRow = (a: Box, b: Box): boolean =>
  Math.min(a.rect.bottom, b.rect.bottom) - Math.max(a.rect.top, b.rect.top) > 1 &&
  Math.min(a.rect.right, b.rect.right) - Math.max(a.rect.left, b.rect.left) < 1;

const isInFlow = ({ position }: Box): boolean => position !== 'absolute' && position !== 'fixed';

const withBoxes = (children: Box[]): Box[] =>
  children.flatMap((child) => (child.display === 'contents' ? withBoxes(child.children) : child));

/** Goes down to the box that forces the width. One that only stretches with it, or is pushed along, is passed over. */
function causeIn(box: Box, reach: Reach, tried: WeakMap<Element, Element | null>): Box {
  const { element } = box;
  if (
    REPLACED.test(element.localName) ||
    (box.display.endsWith('table') && box !== reach.top && reach.ofRect(box.rect) > reach.width + 0.5)
  )
    return box;
  const children = withBoxes(box.children);
  // Within rounding of the furthest edge, but not a box that just fits where a page is one pixel too wide.
  const edge = Math.max(reach.of(box) - 1.5, Math.min(reach.of(box) - 0.25, reach.width + 0.25));
  const sticksOut = box !== reach.top && reach.ofRect(box.rect) > edge;
  const furthest = children.filter((child) => reach.of(child) > edge);
  let next = furthest[0];
  if (sticksOut || furthest.length > 1) {
    const candidates = sticksOut ? children.filter(isInFlow) : furthest;
    // Trying takes several layouts, and its answer holds for the next widths too.
    if (!tried.has(element)) tried.set(element, firstThatWidens(box, candidates)?.element ?? null);
    next = candidates.find((child) => child.element === tried.get(element)) ?? (sticksOut ? undefined : next);
  }
  if (!next) return box;
  const found = next;
  // An icon beside the box's own text is the lesser part.
  if (sticksOut && box.texts.length && widthOf(found.rect) < widthOf(box.rect) * MOST) return box;
  const row = isInFlow(found)
    ? children.filter((child) => child === found || (isInFlow(child) && sharesRow(child, found)))
    : [found];
  const isPushed = sticksOut || reach.ofRect(found.rect) > reach.of(found) - 1.5;
  if (row.length === 1 || !isPushed) return causeIn(found, reach, tried);
  const widest = row.reduce((a, b) => (widthOf(b.rect) > widthOf(a.rect) ? b : a));
  const total = row.reduce((sum, { rect }) => sum + widthOf(rect), 0);
  // Where no one box takes most of a row, the row is too long.
  if (widthOf(widest.rect) < total * MOST) return box.parent?.parent ? box : widest;
  return widest === found ? causeIn(widest, reach, tried) : widest;
}

const tried = new WeakMap<Element, Element | null>();

export function overflowOf(boxes: Box[], ignore: readonly string[]): Overflow | null {
  const page = document.scrollingElement ?? document.documentElement;
  const [root] = boxes as [Box];
  const pageScrolls =
    page.scrollWidth > page.clientWidth && !/hidden|clip/.test(getComputedStyle(viewportOwner()).overflowX);
  const isOneScreen = page.scrollHeight <= page.clientHeight + 1;
  const scroller = pageScrolls || !isOneScreen ? null : (boxes.find(standsInForPage) ?? null);
  if (!pageScrolls && !scroller) return null;
  const element = scroller?.element ?? page;
  const reach = new Reach(scroller ?? root, element, ignore.join());
  const pixels = scrollRangeOf(element, 'Width');
  if (pixels < 1 || (ignore.length && reach.of(reach.top) <= reach.width + 0.5)) return null;
  const cause = causeIn(reach.top, reach, tried);
  return reach.ignores(cause.element) ? null : { pixels, cause, scroller };
}
