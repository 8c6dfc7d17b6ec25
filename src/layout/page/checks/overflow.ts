// What makes a page, or the main area that scrolls in its place, scroll sideways.

import { hash } from '../../../collections/hash.ts';
import { animate, builtIn, scrollRangeOf } from '../../../runtime/built-in.ts';
import { type Box, boxesOf, isInside, isOutOfFlow, REPLACED } from '../boxes.ts';
import { holdsOneWideThing, isMainArea } from '../main-area.ts';
import { kindOf } from '../names.ts';
import { type Port, scrolls } from '../ports.ts';
import { heightOf, widthOf } from '../rects.ts';
import type { Scene } from '../scene.ts';

/** Sound wherever nothing scrolls sideways. */
const NO_OVERFLOW_KEY = hash(0, 'no overflow');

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
const OUT_OF_THE_WAY = {
  ...NO_WIDTH,
  left: '0',
  right: 'auto',
  transform: 'none',
  translate: 'none',
  maxHeight: '0',
};

/** A box with this share of a row's width is to blame for it. */
const MOST = 0.55;
/** So many separate culprits are looked for at one width. */
const MAX_CULPRITS = 6;

/** Returns what gives the elements their widths back. */
export function takeWidthsOf(elements: Element[], frame: Keyframe = OUT_OF_THE_WAY): () => void {
  const animations = elements.map((element) => animate(element, [frame, frame], { duration: 1e9 }));
  return () => {
    for (const animation of animations) animation.cancel();
  };
}

/** The widest, if there are several. */
export function mainScrollerIn(boxes: Box[]): Box | undefined {
  const page = boxes[0]?.port.element;
  const candidates = boxes.filter(
    ({ element, inner, port }) =>
      inner !== port && (scrolls(inner, 0) || scrolls(inner, 1)) && page && isMainArea(element, page),
  );
  return candidates.find(({ rect }) => candidates.every((other) => widthOf(other.rect) <= widthOf(rect)));
}

/** It has `overflow: auto` for the sake of its tables, and so all its text scrolls with the widest thing in it. */
const isScrollingArticle = ({ element, inner, port, rect }: Box): boolean =>
  inner !== port &&
  scrolls(inner, 0) &&
  !scrolls(inner, 1) &&
  heightOf(rect) > 1.5 * innerHeight &&
  builtIn(element, 'querySelectorAll').call(
    element,
    ':scope > :is(h1, h2, h3, p), :scope > :not(table) > :is(h1, h2, h3) ~ p',
  ).length > 3;

/** The port that scrolls sideways, and the box in which to look for why. */
function sidewaysScrollerIn(boxes: Box[]): { port: Port; top: Box } | null {
  const [root] = boxes;
  if (!root || scrolls(root.port, 0)) return root ? { port: root.port, top: root } : null;
  const main = mainScrollerIn(boxes) ?? boxes.find(isScrollingArticle);
  return main && scrolls(main.inner, 0) && !holdsOneWideThing(main.element)
    ? { port: main.inner, top: main }
    : null;
}

/** Tells how far boxes reach, from the side at which the scroller starts. */
class Reach {
  readonly width: number;
  readonly #known = new Map<Box, number>();
  readonly #range = document.createRange();
  readonly #start: number;
  readonly #isRightToLeft: boolean;

  constructor(
    readonly top: Box,
    readonly port: Port,
  ) {
    const { element, isViewport, shifts, rect } = port;
    const scrolled = builtIn(element, 'scrollLeft');
    this.#isRightToLeft = shifts[0][1] > scrolled;
    this.#start = (isViewport ? 0 : rect.left + builtIn(element, 'clientLeft')) - scrolled;
    this.width = builtIn(element, 'clientWidth');
  }

  ofRect({ left, right }: Box['rect']): number {
    return this.#isRightToLeft ? this.#start + this.width - left : right - this.#start;
  }

  /** With all in it that widens the scroller. */
  of(box: Box): number {
    let reach = this.#known.get(box);
    if (reach !== undefined) return reach;
    const { element, rect, port, inner, display } = box;
    const own = this.widens(port) && box !== this.top ? this.ofRect(rect) : 0;
    reach = own;
    for (const text of this.widens(inner) ? box.texts : []) {
      this.#range.selectNodeContents(text);
      reach = Math.max(reach, this.ofRect(this.#range.getBoundingClientRect()));
    }
    for (const child of box.tag === 'svg' ? [] : box.children) reach = Math.max(reach, this.of(child));
    // A pseudo-element has no box to ask for, but shows in the scroll width of the elements around it.
    if (own && this.widens(inner) && display !== 'inline')
      reach = Math.max(reach, own + scrollRangeOf(element, 'Width') - 1);
    this.#known.set(box, reach);
    return reach;
  }

  /** Whether nothing on the way out to the scroller clips sideways. */
  widens(port: Port | null): boolean {
    return port === this.port || (!!port && !Number.isFinite(port.rect.right) && this.widens(port.outer));
  }
}

/** For each element, the child that has widened it last time. */
const widened = new WeakMap<Element, Element>();

/** The first of the children without which, and without those before it, the box takes less room. */
function firstThatWidens({ element }: Box, children: Box[]): Box | undefined {
  const extent = (): number =>
    Math.max(builtIn(element, 'scrollWidth'), element.getBoundingClientRect().width);
  const before = extent();
  const shrinksWithout = (some: Box[]): boolean => {
    const undo = takeWidthsOf(
      some.map((each) => each.element),
      NO_WIDTH,
    );
    const after = extent();
    undo();
    return after < before - 0.5;
  };
  // Each try takes a layout, and the answer seldom changes from one width to the next.
  const last = children.find((child) => child.element === widened.get(element));
  if (last && shrinksWithout([last])) return last;
  if (!children.length || !shrinksWithout(children)) return undefined;
  let [low, high] = [1, children.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (shrinksWithout(children.slice(0, middle))) high = middle;
    else low = middle + 1;
  }
  const found = children[low - 1] as Box;
  widened.set(element, found.element);
  return found;
}

const sharesRow = (a: Box, b: Box): boolean =>
  Math.min(a.rect.bottom, b.rect.bottom) - Math.max(a.rect.top, b.rect.top) > 1 &&
  Math.min(a.rect.right, b.rect.right) - Math.max(a.rect.left, b.rect.left) < 1;

const withBoxes = (children: Box[]): Box[] =>
  children.flatMap((child) => (child.display === 'contents' ? withBoxes(child.children) : child));

/** Goes down to the box that forces the width. One that only stretches with it, or is pushed along, is passed over. */
function culpritIn(box: Box, reach: Reach): Box {
  const counts = box !== reach.top && reach.widens(box.port);
  const isWide = counts && reach.ofRect(box.rect) > reach.width + 0.5;
  if (REPLACED.test(box.tag) || (box.display.endsWith('table') && isWide)) return box;
  const children = withBoxes(box.children);
  // Within rounding of the furthest edge, but not a box that just fits where a page is one pixel too wide.
  const edge = Math.max(reach.of(box) - 1.5, Math.min(reach.of(box) - 0.25, reach.width + 0.25));
  const sticksOut = counts && reach.ofRect(box.rect) > edge;
  const furthest = children.filter((child) => reach.of(child) > edge);
  const inFlow = children.filter((child) => !isOutOfFlow(child));
  const found = sticksOut
    ? firstThatWidens(box, inFlow)
    : ((furthest.length > 1 ? firstThatWidens(box, furthest) : undefined) ?? furthest[0]);
  if (!found) return box;
  // An icon beside the box's own text is the lesser part.
  if (sticksOut && box.texts.length && widthOf(found.rect) < widthOf(box.rect) * MOST) return box;
  const row = isOutOfFlow(found)
    ? [found]
    : inFlow.filter((child) => child === found || sharesRow(child, found));
  const isPushed =
    sticksOut || (reach.widens(found.port) && reach.ofRect(found.rect) > reach.of(found) - 1.5);
  if (row.length === 1 || !isPushed) return culpritIn(found, reach);
  const widest = row.reduce((a, b) => (widthOf(b.rect) > widthOf(a.rect) ? b : a));
  const total = row.reduce((sum, { rect }) => sum + widthOf(rect), 0);
  // Where no one box takes most of a row, the row is too long.
  if (widthOf(widest.rect) < total * MOST) return box.parent?.parent ? box : widest;
  return widest === found || widest.children.length ? culpritIn(widest, reach) : widest;
}

export interface Overflow {
  pixels: number;
  culprit: Box;
  /** The main area, where it is that which scrolls. */
  scroller?: Box;
}

/** The widest culprit. */
export function overflowOf(boxes: Box[]): Overflow | null {
  const { port, top } = sidewaysScrollerIn(boxes) ?? {};
  if (!port || !top) return null;
  const culprit = culpritIn(top, new Reach(top, port));
  // A grid that scrolls its own tracks is a table in its wrapper.
  if (culprit === top && top.display.endsWith('grid') && !port.isViewport) return null;
  return {
    pixels: scrollRangeOf(port.element, 'Width'),
    culprit,
    scroller: port.isViewport ? undefined : top,
  };
}

/** The elements of the boxes that are as much to blame as this one. */
export const copiesOf = ({ path, element }: Box, boxes: Box[]): Element[] =>
  boxes.flatMap((box) => (box.path === path && kindOf(box.element) === kindOf(element) ? box.element : []));

/** Both are placed in one box, as the canvases and the labels of a chart are. */
const areLayers = (a: Box, b: Box): boolean =>
  isOutOfFlow(a) &&
  isOutOfFlow(b) &&
  (a.parent?.order ?? 0) > 1 &&
  a.parent?.position !== 'static' &&
  isInside(b, a.parent as Box);

/** Takes each culprit away in turn, since one that is wider hides all that are less so. */
export function checkOverflow(
  scene: Scene,
  ignore: readonly string[],
  isHarmless: (pixels: number) => boolean,
): void {
  const undos: (() => void)[] = [];
  const taken = new Set<Element>();
  let { boxes } = scene;
  let overflow = overflowOf(boxes);
  if (!overflow) scene.sound.add(NO_OVERFLOW_KEY);
  for (
    ;
    overflow && !isHarmless(overflow.pixels) && undos.length < MAX_CULPRITS;
    overflow = overflowOf(boxes)
  ) {
    const { pixels, culprit, scroller } = overflow;
    const subject = scene.boxOf(culprit.element);
    if (!subject || taken.has(culprit.element) || (undos.length && !subject.parent?.parent)) break;
    if (!culprit.isIgnored && !scene.faults.some((each) => areLayers(each.subject, subject)))
      scene.faults.push({
        code: 'overflow',
        subject,
        other: scroller && scroller !== culprit ? scene.boxOf(scroller.element) : undefined,
        amount: pixels,
        // An area that scrolls sideways at every width is a board or a timeline.
        needs: scroller ? [NO_OVERFLOW_KEY] : [],
      });
    const copies = copiesOf(culprit, boxes);
    for (const element of copies) taken.add(element);
    undos.push(takeWidthsOf(copies));
    if (scrollRangeOf(scroller?.element ?? (boxes[0] as Box).port.element, 'Width') < 1) break;
    boxes = boxesOf(scene.owner, ignore);
  }
  for (const undo of undos) undo();
}
