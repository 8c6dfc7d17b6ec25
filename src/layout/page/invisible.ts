// Text that is there to be read, and can't be seen.

import { closest } from '../../runtime/built-in.ts';
import { type Box, FAR, isInside } from './boxes.ts';
import { colourOf, contrastOf, distance, hexOf, over } from './colours.ts';
import { type Content, FAINT, type Faults } from './content.ts';
import type { Surface } from './overlap.ts';
import { type Bands, heightOf, intersect, isEmpty, widthOf } from './rects.ts';

/** Text with less contrast than the first can't be read, and text with more than the second surely can. */
const CONTRAST = { invisible: 1.3, sound: 2 };
/** Colours that differ by this much in one channel can be told apart, even if they are equally light. */
const OTHER_HUE = 70;
/** A box that is no thicker than this, in CSS pixels, is a line, and no background. */
const LINE = 4;

/** Something other than plain colours decides how the text looks. */
function hasEffects(box: Box): boolean {
  if (box.style.textShadow !== 'none' || Number.parseFloat(box.style.webkitTextStrokeWidth) > 0) return true;
  let isBehind = true;
  for (let each: Box | null = box; each; each = each.parent) {
    const { style, element } = each;
    if (style.filter !== 'none' || style.mixBlendMode !== 'normal' || style.boxShadow.includes('inset'))
      return true;
    const paints = (part: string): boolean => {
      const { content, position, width, height, backgroundColor, backgroundImage } = getComputedStyle(
        element,
        part,
      );
      return (
        content !== 'none' &&
        position !== 'static' &&
        ![width, height].some((side) => Number.parseFloat(side) <= LINE) &&
        (colourOf(backgroundColor)[3] > 0 || backgroundImage !== 'none')
      );
    };
    if (isBehind && (paints('::before') || paints('::after'))) return true;
    isBehind &&= colourOf(style.backgroundColor)[3] < 1;
  }
  return false;
}

/** The box whose background is behind the text. */
function groundOf(box: Box): Box {
  return box.parent && colourOf(box.style.backgroundColor)[3] < 1 ? groundOf(box.parent) : box;
}

export function checkVisibility(
  contents: Content[],
  surfaces: Bands<Surface>,
  withColours: boolean,
  faults: Faults,
): void {
  // A picture that is fixed over the window's height is behind whatever is scrolled into view.
  const middle = { left: 0, right: 0, top: innerHeight / 2, bottom: innerHeight / 2 };
  const fixed = [...surfaces.near(middle)]
    .filter(({ box, rect }) => box.layer?.position === 'fixed' && heightOf(rect) >= innerHeight * 0.9)
    .map((surface) => {
      const sides = widthOf(surface.rect) >= innerWidth * 0.9 ? { left: -FAR, right: FAR } : surface.rect;
      return { ...surface, rect: { ...sides, top: -FAR, bottom: FAR } };
    });
  for (const content of contents) {
    const { box, seen, isText } = content;
    const [rect] = seen;
    if (box.opacity < FAINT && isText && rect)
      faults.all.push({ code: 'invisible', content, other: undefined, amount: 1, isTransparent: true });
    const { backdrop, style } = box;
    if (!isText || !rect || !backdrop || !withColours || box.opacity < FAINT) continue;
    const fill = colourOf(style.webkitTextFillColor || style.color);
    const colour = over(fill, backdrop);
    const contrast = contrastOf(colour, backdrop);
    if (contrast > CONTRAST.sound || distance(colour, backdrop) > OTHER_HUE) continue;
    const ground = groundOf(box);
    // Another box may lie between the text and the background of its ancestors.
    const isOnOther = [...surfaces.near(rect), ...fixed].some(
      (surface) =>
        !isInside(box, surface.box) &&
        !isEmpty(intersect(rect, surface.rect)) &&
        (isInside(surface.box, ground) || box.layer),
    );
    if (isOnOther || hasEffects(box)) continue;
    faults.doubtful.add(content);
    const isOutside =
      ground.element !== document.body && ground.parent && isEmpty(intersect(rect, ground.rect));
    const isMeant = !fill[3] || !!closest(box.element, ':disabled, [aria-disabled=true], [aria-hidden=true]');
    if (contrast < CONTRAST.invisible && !isMeant && !isOutside && /[\p{L}\p{N}]/u.test(content.text))
      faults.all.push({
        code: 'invisible',
        content,
        other: undefined,
        amount: content.text.length,
        detail: `${hexOf(colour)} on ${hexOf(backdrop)}`,
      });
  }
}
