// The boxes that may lie over or under other content, by where they are.

import { getOrInsert } from '../../collections/maps.ts';
import type { Rect } from '../sample.ts';
import { type Box, isInside, REPLACED } from './boxes.ts';
import { colourOf } from './colours.ts';
import type { Content } from './content.ts';
import { SHARES } from './hit-test.ts';
import { isOpaquePart, positionedPartsOf } from './paint.ts';
import { type Port, shiftTowards } from './ports.ts';
import { Bands, centreOf, heightOf, intersect, moved, widthOf } from './rects.ts';

export interface Surface {
  box: Box;
  rect: Rect;
  /** Its text, where that is what it stands for. */
  content?: Content;
  /** It paints nothing, and can only take clicks. */
  isClear?: boolean;
  /** It stands for a `::before` or an `::after`, which can lie over the box's own content too. */
  isPart?: boolean;
}

const overlaps = (a: Rect, b: Rect): boolean =>
  Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
  Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;

/** Where a positioned `::before` or `::after` is, if its element is its containing block. */
function rectOfPart({ rect }: Box, part: CSSStyleDeclaration): Rect {
  const [left = 0, top = 0, width = 0, height = 0] = [part.left, part.top, part.width, part.height].map(
    Number.parseFloat,
  );
  return {
    left: rect.left + left,
    top: rect.top + top,
    right: rect.left + left + width,
    bottom: rect.top + top + height,
  };
}

export class Surfaces {
  readonly #byScroller = new Map<Port, Bands<Surface>>();

  constructor(boxes: Box[]) {
    for (const box of boxes) {
      const { style, background, position, display, tag, rect, port } = box;
      if (display === 'contents' || box.isLeftOut || !box.parent?.parent || widthOf(rect) < 2) continue;
      const isPositioned = position !== 'static';
      const paints =
        colourOf(background.backgroundColor)[3] > 0 ||
        REPLACED.test(tag) ||
        (display !== 'inline' && background.backgroundImage !== 'none');
      if ((!paints && !isPositioned) || !box.isVisible) continue;
      const isClear = !paints || box.opacity < 0.1;
      if (!isClear || style.pointerEvents !== 'none') this.add({ box, rect, isClear }, port);
      // A bar that sticks and fills half the window can leave no room to read in.
      if (
        position === 'sticky' &&
        !isClear &&
        heightOf(rect) > innerHeight / 2 &&
        widthOf(rect) > innerWidth / 2
      )
        this.add({ box, rect: moved(rect, 0, -rect.top) }, port.scroller.outer ?? port);
      for (const part of isPositioned && heightOf(rect) > 24 ? positionedPartsOf(box.element) : [])
        if (part.position === 'absolute' && !part.zIndex.startsWith('-') && isOpaquePart(part))
          this.add({ box, rect: rectOfPart(box, part), isPart: true }, box.inner);
    }
  }

  add(surface: Surface, port: Port): void {
    const rect = intersect(surface.rect, port.clip);
    if (widthOf(rect) > 1 && heightOf(rect) > 1)
      getOrInsert(this.#byScroller, port.scroller, () => new Bands<Surface>()).add(rect, {
        ...surface,
        rect,
      });
  }

  /**
   * Each surface that a rectangle of the content meets, however that is scrolled, with the part of the rectangle that it
   * meets. The content's own boxes are left out.
   */
  meeting({ box, port }: Content, rect: Rect): [Surface, Rect][] {
    const found: [Surface, Rect][] = [];
    /** The rectangle as it stands after scrolling to each of the shares. */
    let places = [rect];
    for (let scroller: Port | undefined = port.scroller; scroller; scroller = scroller.outer?.scroller) {
      const [first = rect] = places;
      for (const surface of this.#byScroller.get(scroller)?.near(first) ?? []) {
        if (
          !overlaps(first, surface.rect) ||
          (isInside(box, surface.box) && !surface.isPart && !surface.content)
        )
          continue;
        if (!places.every((each) => overlaps(each, surface.rect))) continue;
        const common = moved(intersect(first, surface.rect), rect.left - first.left, rect.top - first.top);
        found.push([surface, common]);
      }
      if (!scroller.outer || (scroller.isViewport && !this.#byScroller.has(scroller.outer))) break;
      const inner = scroller;
      places = SHARES.slice(0, 3).map((share, index) => {
        const from = places[index] ?? first;
        const [x, y] = centreOf(from);
        return moved(from, shiftTowards(inner, 0, x, share), shiftTowards(inner, 1, y, share));
      });
    }
    return found;
  }
}
