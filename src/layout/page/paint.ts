// What an element paints, which hit testing doesn't tell.

import { getOrInsert } from '../../collections/maps.ts';
import { tagOf } from '../../runtime/built-in.ts';
import { type Colour, colourOf } from './colours.ts';
import type { Point } from './rects.ts';

/** Above this, nothing can be read through it. */
export const OPAQUE = 0.8;
/** A box that is no thicker than this, in CSS pixels, is a line, and no background. */
const LINE = 4;
const THUMBNAIL = 32;

/** The colours of a background that is made of gradients. Null for a picture. */
export function stopsOf(backgroundImage: string): Colour[] | null {
  if (backgroundImage.includes('url(')) return null;
  return (backgroundImage.match(/\b(?:rgba?|color|(?:ok)?l(?:ab|ch))\([^()]*\)/g) ?? []).map(colourOf);
}

function hasOpaqueBackground(style: CSSStyleDeclaration): boolean {
  if (style.backgroundClip === 'text' || style.mixBlendMode !== 'normal' || style.maskImage !== 'none')
    return false;
  if (colourOf(style.backgroundColor)[3] > OPAQUE) return true;
  const { backgroundImage, backgroundSize } = style;
  if (backgroundImage === 'none') return false;
  const stops = stopsOf(backgroundImage);
  return stops
    ? /^(?:auto|cover|\d{3,}%(?: auto| \d{3,}%)?$)/.test(backgroundSize) &&
        stops.every((stop) => stop[3] > OPAQUE)
    : backgroundSize === 'cover' && /\.jpe?g\b/i.test(backgroundImage);
}

/** Its `::before` and `::after`, where they are positioned and more than a line. */
export const positionedPartsOf = (element: Element): CSSStyleDeclaration[] =>
  ['::before', '::after']
    .map((part) => getComputedStyle(element, part))
    .filter(
      (style) =>
        style.content !== 'none' &&
        style.display !== 'none' &&
        style.position !== 'static' &&
        ![style.width, style.height].some((side) => Number.parseFloat(side) <= LINE),
    );

export const isOpaquePart = (style: CSSStyleDeclaration): boolean =>
  Number(style.opacity) > OPAQUE && style.visibility === 'visible' && hasOpaqueBackground(style);

const thumbnails = new WeakMap<Element, Uint8ClampedArray | null>();

/** Null for a picture of another origin, whose pixels can't be read. */
function alphaOf(image: HTMLImageElement, [x, y]: Point): number | null {
  const pixels = getOrInsert(thumbnails, image, () => {
    try {
      const context = new OffscreenCanvas(THUMBNAIL, THUMBNAIL).getContext('2d');
      context?.drawImage(image, 0, 0, THUMBNAIL, THUMBNAIL);
      return context?.getImageData(0, 0, THUMBNAIL, THUMBNAIL).data ?? null;
    } catch {
      return null;
    }
  });
  if (!pixels) return /\.jpe?g\b/i.test(image.currentSrc) ? 1 : null;
  const { left, top, width, height } = image.getBoundingClientRect();
  const cell = (share: number): number => Math.min(THUMBNAIL - 1, Math.max(0, Math.floor(share * THUMBNAIL)));
  return (pixels[4 * (cell((y - top) / height) * THUMBNAIL + cell((x - left) / width)) + 3] ?? 0) / 255;
}

/**
 * Whether an element that was hit at a point hides what is under it there. Null if that can't be told. An element
 * that `isAround` the content is most often hit by way of its `::before` or `::after`.
 */
export function hidesAt(element: Element, point: Point, isAround: boolean): boolean | null {
  const { left, top, right, bottom } = element.getBoundingClientRect();
  const isOnBox = point[0] >= left && point[0] <= right && point[1] >= top && point[1] <= bottom;
  const style = getComputedStyle(element);
  if (isOnBox && !isAround && hasOpaqueBackground(style)) return true;
  const tag = tagOf(element);
  if (tag === 'img' && (element as HTMLImageElement).naturalWidth && style.objectFit !== 'contain') {
    const alpha = alphaOf(element as HTMLImageElement, point);
    return alpha === null ? null : alpha > OPAQUE && style.mixBlendMode === 'normal';
  }
  if (tag === 'video') return true;
  if (tag === 'iframe') return null;
  const parts = positionedPartsOf(element);
  if (!parts.length) return isOnBox && isAround && hasOpaqueBackground(style);
  const fills = (part: CSSStyleDeclaration): boolean =>
    Number.parseFloat(part.width) >= right - left - LINE &&
    Number.parseFloat(part.height) >= bottom - top - LINE;
  return isAround || !isOnBox
    ? parts.every(isOpaquePart)
    : parts.some((part) => isOpaquePart(part) && fills(part));
}
