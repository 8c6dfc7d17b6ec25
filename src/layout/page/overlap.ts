// Content that is covered, or runs into other text, where no scrolling frees it.

import type { Rect } from '../sample.ts';
import { type Box, isInside, REPLACED } from './boxes.ts';
import { colourOf } from './colours.ts';
import { type Content, FAINT, type Faults, isCard, isField } from './content.ts';
import { areaOf, Bands, heightOf, intersect, isEmpty, widthOf } from './rects.ts';

/** A box with a background or a picture. */
export interface Surface {
  box: Box;
  rect: Rect;
  /** Nothing shows through it. */
  isOpaque: boolean;
}

/** No side of a badge is longer. */
const BADGE = 28;

export function surfacesOf(boxes: Box[]): Bands<Surface> {
  const surfaces = new Bands<Surface>();
  for (const box of boxes) {
    const { element, style, opacity, display, position } = box;
    const alpha = colourOf(style.backgroundColor)[3];
    const isPicture = REPLACED.test(element.localName);
    if (
      !(alpha || isPicture || (!box.backdrop && style.backgroundImage !== 'none')) ||
      display === 'contents'
    )
      continue;
    const rect = intersect(box.rect, box.clip);
    if (opacity < FAINT || isEmpty(rect) || style.visibility !== 'visible') continue;
    // A picture that lies over the page is most often an ornament, and clear where the text is.
    const isSolid =
      alpha > 0.8 ||
      (isPicture && position !== 'absolute' && element.localName !== 'svg' && element.localName !== 'canvas');
    // The rectangle around several lines, or around a turned or cut shape, is more than the box.
    const isRectangle =
      (display !== 'inline' || isPicture) &&
      style.clipPath === 'none' &&
      !/^matrix\([^,]*, (?!0,)|^matrix3d/.test(style.transform);
    surfaces.add(rect, { box, rect, isOpaque: isSolid && isRectangle && opacity > 0.8 && !box.isLeftOut });
  }
  return surfaces;
}

/** It is painted in one go, when the text around it is. */
const isAtomic = ({ display, parent, element }: Box): boolean =>
  display.startsWith('inline') || /flex|grid/.test(parent?.display ?? '') || REPLACED.test(element.localName);

/** Whether the background of `box` is painted after the content of `other`. */
function paintsOver(box: Box, other: Box): boolean {
  for (let index = 0; index < Math.max(box.stack.length, other.stack.length); index++) {
    // What is in the flow stands between the negative z-indexes and zero.
    const difference = (box.stack[index] ?? -0.5) - (other.stack[index] ?? -0.5);
    if (difference) return difference > 0;
  }
  for (let each: Box | null = box; each && !isInside(other, each); each = each.parent)
    if (isAtomic(each)) return each.order > other.order;
  return false;
}

/** A bar that stays at the top hides for good what stands under it before the page is scrolled. */
function hidesTop({ box: { layer } }: Surface, content: Content): boolean {
  if (layer?.position !== 'fixed' || content.layer || scrollY) return false;
  const { rect } = layer;
  return rect.top <= 0 && rect.bottom < innerHeight / 3 && widthOf(rect) > innerWidth * 0.9;
}

/** Two parts of one run of text, whose lines the author has set close. */
function shareLines(a: Box, b: Box): boolean {
  const blockOf = (box: Box): Box => (box.display === 'inline' && box.parent ? blockOf(box.parent) : box);
  return blockOf(a) === blockOf(b);
}

export function checkOverlap(contents: Content[], surfaces: Bands<Surface>, faults: Faults): void {
  const covered = new Set<Content>();
  const note = (content: Content, rect: Rect, other: Box, common: Rect, detail?: string): boolean => {
    if (widthOf(common) <= 1 || heightOf(common) <= 1) return false;
    faults.doubtful.add(content);
    const isMuch = content.isText
      ? widthOf(common) > content.slack && heightOf(common) > heightOf(rect) * 0.3
      : areaOf(common) > areaOf(rect) * 0.12 && Math.min(widthOf(common), heightOf(common)) > content.slack;
    if (isMuch)
      faults.all.push({ code: 'overlap', content, other, amount: Math.sqrt(areaOf(common)), detail });
    return isMuch;
  };

  for (const content of contents) {
    const { box, owner, layer, isText } = content;
    for (const rect of content.seen) {
      // The outermost box that covers it is the one to name.
      for (const surface of surfaces.near(rect)) {
        const other = surface.box;
        const common = intersect(rect, surface.rect);
        if (
          !surface.isOpaque ||
          isEmpty(common) ||
          isInside(box, other) ||
          isInside(other, owner) ||
          covered.has(content)
        )
          continue;
        if (other.layer !== layer && !hidesTop(surface, content)) continue;
        if (Math.max(widthOf(other.rect), heightOf(other.rect)) <= BADGE) continue;
        if (paintsOver(other, box)) {
          if (note(content, rect, other, common)) covered.add(content);
        } else if (isText && isField(other) && box.position === 'static')
          note(content, rect, other, common, 'text');
      }
    }
  }

  const lines = new Bands<{ content: Content; rect: Rect }>();
  for (const content of contents.filter((each) => each.isText && !covered.has(each))) {
    for (const rect of content.seen) {
      for (const { content: earlier, rect: other } of lines.near(rect)) {
        const common = intersect(rect, other);
        const sharesOwner = earlier.owner === content.owner;
        if (
          isEmpty(common) ||
          earlier.layer !== content.layer ||
          (sharesOwner && !isCard(content.owner)) ||
          earlier.text === content.text
        )
          continue;
        // Faint letters are an ornament behind the text.
        if (shareLines(earlier.box, content.box) || Math.min(earlier.box.opacity, content.box.opacity) < 0.4)
          continue;
        faults.doubtful.add(content);
        const smaller = heightOf(other) < heightOf(rect) ? other : rect;
        note(earlier, smaller, sharesOwner ? content.box : content.owner, common, 'text');
      }
      lines.add(rect, { content, rect });
    }
  }
}
