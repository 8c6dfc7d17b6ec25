// Scrolls as a visitor can, and asks the browser what is at a point. It alone knows the rules of stacking and clipping.

import { getOrInsert } from '../../collections/maps.ts';
import { animate, scrollPositionOf } from '../../runtime/built-in.ts';
import type { Box } from './boxes.ts';
import type { Content } from './content.ts';
import { type Port, scrolls, usefulPartOf } from './ports.ts';
import type { Point } from './rects.ts';
import { ancestryOf, rootOf } from './tree.ts';

export interface Hit {
  /** Where the point is now. */
  point: Point;
  /** What is painted over the content, topmost first, and what under it. */
  above: Element[];
  below: Element[];
}

/** Where in its scrollers a point is tried, as a share of their height. A bar may stay at any one of them. */
export const SHARES = [0.5, 0.06, 0.94, 0.28, 0.72];

/** A sample stops asking after so many points. */
const MAX_TESTS = 1500;

const MAX_LAYERS = 8;

/**
 * Chromium's stack lacks an element whose text is hit outside its box, though it names that element as the topmost. So
 * what is above is taken away, layer by layer, until it is.
 */
function hitOutsideBox(own: Element, point: Point, stack: Element[]): Hit | null {
  const [root, around, frame] = [rootOf(own), ancestryOf(own), { pointerEvents: 'none' }];
  const { left, top, right, bottom } = own.getBoundingClientRect();
  if (point[0] >= left && point[0] <= right && point[1] >= top && point[1] <= bottom) return null;
  const layers = new Map<Element, Animation>();
  let hit = root.elementFromPoint(...point);
  for (
    ;
    hit && !around.includes(hit) && !layers.has(hit) && layers.size < MAX_LAYERS;
    hit = root.elementFromPoint(...point)
  )
    layers.set(hit, animate(hit, [frame, frame], { duration: 1e9 }));
  for (const animation of layers.values()) animation.cancel();
  const below = stack.filter((each) => !layers.has(each));
  return hit === own ? { point, above: [...layers.keys()], below } : null;
}

/** For one sample. `end` puts back all that it has scrolled. */
export class HitTester {
  /** Elements that let clicks through, and have been made to show in the tests all the same. */
  readonly clickThrough = new Map<Element, Animation>();
  readonly #positions = new Map<Element, [left: number, top: number]>();
  readonly #range = document.createRange();
  #count = 0;

  get isSpent(): boolean {
    return this.#count > MAX_TESTS;
  }

  /** Hit testing passes through `pointer-events: none`, and the eye doesn't. No observer hears of an animation. */
  include({ element, style }: Box): void {
    if (style.pointerEvents !== 'none' || this.clickThrough.has(element)) return;
    const frame = { pointerEvents: 'auto' };
    this.clickThrough.set(element, animate(element, [frame, frame], { duration: 1e9 }));
  }

  /**
   * What is at a point of the content once that has been scrolled into view. Null if the content itself isn't there.
   * With `isGood`, it tries other scroll positions until one is, and else gives the first.
   */
  at(content: Content, point: Point, isGood: (hit: Hit) => boolean = () => true): Hit | null {
    this.include(content.box);
    // What is fixed is judged on the page as a visitor first sees it, whatever was scrolled to before.
    if (!content.port.scroller.outer) this.scrollBack();
    let first: Hit | null = null;
    let last = '';
    for (const share of [null, ...SHARES]) {
      if (share !== null) this.#scrollTo(content, point, share);
      const now = this.#locate(content, point);
      if (`${now}` === last) continue;
      last = `${now}`;
      const hit = this.#test(content, now);
      if (hit && isGood(hit)) return hit;
      first ??= hit;
      // Scrolling frees what is covered, but where the middle doesn't show it, nothing does.
      if (!first && share !== null) break;
    }
    return first;
  }

  end(): void {
    for (const animation of this.clickThrough.values()) animation.cancel();
    this.scrollBack();
  }

  scrollBack(): void {
    for (const [element, [left, top]] of this.#positions)
      element.scrollTo({ left, top, behavior: 'instant' });
    this.#positions.clear();
  }

  #locate({ node, box, origin }: Content, [x, y]: Point): Point {
    if (!this.#positions.size) return [x, y];
    if (node) this.#range.selectNodeContents(node);
    const now = (node ? this.#range.getClientRects()[0] : box.element.getBoundingClientRect()) ?? origin;
    return [x + now.left - origin.left, y + now.top - origin.top];
  }

  #scrollTo(content: Content, point: Point, share: number): void {
    for (let port: Port | null = content.port; port; port = port.outer) {
      const { element, isViewport } = port;
      const scroller = port;
      if (!scrolls(port, 0) && !scrolls(port, 1)) continue;
      const now = this.#locate(content, point);
      const rect = isViewport ? port.rect : element.getBoundingClientRect();
      const [left, top] = ([0, 1] as const).map((axis) => {
        const [from, to] = usefulPartOf(scroller, rect, axis);
        // Sideways, a column that sticks may cover the start.
        return scrolls(scroller, axis) ? now[axis] - from - (to - from) * share : 0;
      });
      getOrInsert(this.#positions, element, scrollPositionOf);
      element.scrollBy({ left, top, behavior: 'instant' });
    }
  }

  #test({ box, node }: Content, point: Point): Hit | null {
    this.#count++;
    // Such a box is in no stack, and its text counts as that of its parent.
    let own = box;
    while (own.display === 'contents' && own.parent) own = own.parent;
    const stack = rootOf(own.element).elementsFromPoint(...point);
    const index = stack.indexOf(own.element);
    if (index < 0) return node && hitOutsideBox(own.element, point, stack);
    const { contains } = Node.prototype;
    const above = stack.slice(0, index).filter((each) => !contains.call(own.element, each));
    return { point, above, below: stack.slice(index + 1) };
  }
}
