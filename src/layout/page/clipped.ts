// Content that is cut off, where no scrolling reaches it.

import { closest } from '../../runtime/built-in.ts';
import type { Rect } from '../sample.ts';
import { type Box, filledBy, type Side } from './boxes.ts';
import type { Content, Faults } from './content.ts';
import { hash } from './names.ts';
import { areaOf, heightOf, intersect, widthOf } from './rects.ts';

export const SIDES: Side[] = ['left', 'right', 'top', 'bottom'];

/** A closed menu may keep its borders and padding. So many pixels can show no line of text. */
const MAX_CLOSED = 12;
const SCROLLBAR = 17;

export const isSideways = (side: Side): boolean => side === 'left' || side === 'right';

/** How far a rectangle reaches past one side of another. */
export const beyond = (rect: Rect, bounds: Rect, side: Side): number =>
  side === 'left' || side === 'top' ? bounds[side] - rect[side] : rect[side] - bounds[side];

/** From a box out to the one that cuts it, without that. */
function boxesWithin(box: Box, outer: Box | undefined): Box[] {
  const boxes: Box[] = [];
  for (let each: Box | null = box; each && each !== outer; each = each.parent) boxes.push(each);
  return boxes;
}

/** A row that a script or a gesture moves along behind a window. */
function isTrack({ style, children, element, isTransformed, position }: Box): boolean {
  if (element.getAttribute('aria-roledescription')) return true;
  const moves = isTransformed || /transform|left/.test(style.transitionProperty + style.willChange);
  // Scripts move a track by its own style.
  const isMoved = position !== 'static' && /^-?\d/.test((element as HTMLElement).style?.left ?? '');
  return children.length > 1 && (moves || isMoved);
}

/** A drawer or a slide that waits out of sight. */
const isParked = ({ position, isTransformed, style, rect }: Box, clip: Rect): boolean =>
  (position !== 'static' ||
    isTransformed ||
    Number.parseFloat(style.marginLeft) < 0 ||
    Number.parseFloat(style.marginRight) < 0) &&
  areaOf(intersect(rect, clip)) < 0.35 * areaOf(rect) &&
  !(
    position === 'relative' &&
    !isTransformed &&
    Number.parseFloat(style.left) === 0 &&
    Number.parseFloat(style.marginLeft) >= 0
  );

const fades = ({ element, style }: Box): boolean =>
  style.maskImage !== 'none' ||
  ['::after', '::before'].some((part) =>
    getComputedStyle(element, part).backgroundImage.includes('gradient'),
  );

function isMeant({ box, clip, rects, isText }: Content, side: Side, by: Box | undefined): boolean {
  // A closed menu, or a slide that is not shown, says so to screen readers.
  if (closest(box.element, '[aria-hidden=true]')) return true;
  const between = boxesWithin(box, by);
  const shortens = ({ style }: Box): boolean =>
    isSideways(side)
      ? style.textOverflow !== 'clip' && style.overflowX !== 'visible'
      : !/^(?:none)?$/.test(style.webkitLineClamp);
  if ([...between, ...(by ? [by] : [])].some(shortens) || between.some((each) => isParked(each, clip)))
    return true;
  if (isSideways(side)) return between.some(isTrack) || (!!by && fades(by));
  if (!by) return false;
  // Text that ends between two lines, under a maximum height, is a summary.
  const isSliced = rects.some(
    (rect) => beyond(rect, clip, side) > 1 && beyond(rect, clip, side) < heightOf(rect),
  );
  return (
    fades(by) ||
    between.some(({ isTransformed }) => isTransformed) ||
    (by.style.maxHeight !== 'none' && isText && !isSliced)
  );
}

/** A box that hides some of its content at every width is a window on it, as a carousel is. */
const keyOfWhole = (by: Box): number => hash(by.path, `whole ${by.element.getAttribute('class')}`);

export function checkClipping(boxes: Box[], contents: Content[], faults: Faults): void {
  const cut = new Set<Box>();
  const filled = filledBy(contents.flatMap(({ box, seen }) => (seen.length ? box : [])));
  for (const content of contents) {
    const { box, rects, clip, slack, isText, seen } = content;
    for (const side of SIDES) {
      const by = clip.by[side];
      const amount = Math.max(
        ...rects.map((rect) => Math.min(beyond(rect, clip, side), widthOf(rect) + heightOf(rect))),
      );
      if (amount <= 1) continue;
      faults.doubtful.add(content);
      const [first] = rects as [Rect];
      const size = isSideways(side) ? widthOf(first) : heightOf(first);
      const isLogo = box.element.localName === 'img';
      // Pictures are cropped on purpose in many ways, but not by the side of the page.
      if (isLogo && !(isSideways(side) && seen.length && (!by || widthOf(by.rect) >= innerWidth - SCROLLBAR)))
        continue;
      const isSlight = amount <= (isText && isSideways(side) ? slack : size * (isLogo ? 0.1 : 0.25));
      const isClosed = by && !filled.has(by) && Math.min(widthOf(by.rect), heightOf(by.rect)) < MAX_CLOSED;
      if (isSlight || isClosed || isMeant(content, side, by)) continue;
      // A box around the whole page holds too much for one thing in it to tell what it is for.
      const isWindow = by && (heightOf(by.rect) < innerHeight || !seen.length);
      if (by) cut.add(by);
      faults.all.push({
        code: 'clipped',
        content,
        other: by,
        amount,
        needs: isWindow ? [keyOfWhole(by)] : [],
      });
      break;
    }
  }
  const cutKeys = new Set([...cut].map(keyOfWhole));
  for (const key of boxes.map(keyOfWhole)) if (!cutKeys.has(key)) faults.sound.add(key);
}
