// Text that is there to be read, and can't be seen.

import { tagOf } from '../../../runtime/built-in.ts';
import { backdropOf, canvasColourOf, paintedOver } from '../backdrop.ts';
import { blockOf, boxesUpTo, REPLACED } from '../boxes.ts';
import { type Colour, colourOf, contrastOf, distance, hexOf, over } from '../colours.ts';
import { type Content, FAINT, isText } from '../content.ts';
import { excuseOf } from '../excuses/excuse.ts';
import { INVISIBLE_ON_PURPOSE } from '../excuses/invisible.ts';
import { positionedPartsOf } from '../paint.ts';
import { centreOf, heightOf, type Point } from '../rects.ts';
import type { Scene } from '../scene.ts';
import type { Surfaces } from '../surfaces.ts';

/** Below the first, text has its background's colour. Below the second it can't be read, and above the third it surely can. */
const CONTRAST = { same: 1.25, invisible: 1.45, sound: 2 };
/** Colours that differ by this much in one channel can be told apart, even if they are equally light. */
const OTHER_HUE = 70;
/** Text that is taller than this, in CSS pixels, may be an ornament that is meant to be faint. */
const LARGE = 36;
/** Of text with the same colours and path, so much is put to the browser. */
const MAX_TRIES = 3;

const contrastOn = (fill: Colour, backdrop: Colour | null): number =>
  !backdrop || distance(over(fill, backdrop), backdrop) > OTHER_HUE
    ? Number.POSITIVE_INFINITY
    : contrastOf(over(fill, backdrop), backdrop);

const hasEffects = ({ box }: Content): boolean =>
  box.style.textShadow !== 'none' ||
  Number.parseFloat(box.style.webkitTextStrokeWidth) > 0 ||
  boxesUpTo(box).some(({ style }) => style.filter !== 'none' || style.mixBlendMode !== 'normal');

/** What the browser has under the text at that point. Null where more than plain colours is. */
function backdropAt(content: Content, point: Point, scene: Scene): Colour | null | undefined {
  // A bar that sticks may change its colours once the page is scrolled, which no script hears of here.
  scene.hits.scrollBack();
  const hit = scene.hits.at(content, point);
  if (!hit) return undefined;
  const { body, documentElement: root } = scene.owner;
  const stack = [content.box.element, ...hit.below].filter((each) => each !== body && each !== root);
  // The backgrounds of the root and the body fill the window, wherever their boxes end.
  const layers = [...stack, ...(body ? [body] : []), root];
  const lowest = layers.findIndex((each) => colourOf(getComputedStyle(each).backgroundColor)[3] === 1);
  let colour = canvasColourOf(scene.owner);
  for (const element of layers.slice(0, lowest + 1 || undefined).reverse()) {
    const style = getComputedStyle(element);
    const paintsParts = positionedPartsOf(element).some(
      ({ backgroundColor, backgroundImage }) =>
        colourOf(backgroundColor)[3] > 0 || backgroundImage !== 'none',
    );
    const isPicture = REPLACED.test(tagOf(element)) || element.namespaceURI !== root.namespaceURI;
    if (paintsParts || isPicture || /inset/.test(style.boxShadow) || style.backdropFilter !== 'none')
      return null;
    const { left, top, right, bottom } = element.getBoundingClientRect();
    const [x, y] = hit.point;
    const isOnIt =
      element === body || element === root || (x >= left && x <= right && y >= top && y <= bottom);
    // Text that has left its box is hit as that box all the same. That is for another check to tell.
    if (!isOnIt && colourOf(style.backgroundColor)[3] > 0) return undefined;
    const painted = paintedOver(style, colour);
    const opacity = Number(style.opacity);
    colour =
      painted && colour && opacity < 1 && element !== content.box.element
        ? over([painted[0], painted[1], painted[2], opacity], colour)
        : painted;
  }
  return colour;
}

export function checkVisibility(scene: Scene, surfaces: Surfaces, withColours: boolean): void {
  const tries = new Map<string, number>();
  for (const content of scene.contents) {
    const { box, seen } = content;
    const [rect] = seen;
    if (!rect || !isText(content) || box.svg || !scene.isJudged(content)) continue;
    const fault = { code: 'invisible', content, subject: blockOf(content.owner) } as const;
    if (box.opacity < FAINT)
      scene.faults.push({ ...fault, amount: 1, needs: [content.key], isTransparent: true });
    if (box.opacity < FAINT || !withColours) continue;
    const fill = colourOf(box.style.webkitTextFillColor);
    const others = box.port.scroller.outer ? surfaces.meeting(content, rect).map(([surface]) => surface) : [];
    const isLow = (backdrop: Colour | null): boolean => contrastOn(fill, backdrop) <= CONTRAST.sound;
    if (
      !isLow(backdropOf(box)) &&
      !others.some((each) => !each.isClear && !each.content && isLow(paintedOver(each.box.background, null)))
    )
      continue;
    const kind = `${box.path} ${fill}`;
    const tried = tries.get(kind) ?? 0;
    if (tried >= MAX_TRIES || scene.hits.isSpent || excuseOf(INVISIBLE_ON_PURPOSE, content)) {
      scene.doubtful.add(content);
      continue;
    }
    tries.set(kind, tried + 1);
    for (const surface of others) scene.hits.include(surface.box);
    const backdrop = hasEffects(content) ? null : backdropAt(content, centreOf(rect), scene);
    if (backdrop === null) scene.cannotTell(content, 'can be seen', 'a picture or an effect is behind it');
    // The page's own content may scroll under a bar that is clear.
    if (!backdrop || !isLow(backdrop) || (!box.port.scroller.outer && !isLow(backdropOf(box)))) continue;
    scene.doubtful.add(content);
    const contrast = contrastOn(fill, backdrop);
    const isPlain = contrast < CONTRAST.same && heightOf(rect) < LARGE;
    scene.faults.push({
      ...fault,
      amount: content.text.length,
      detail: `${hexOf(over(fill, backdrop))} on ${hexOf(backdrop)}`,
      needs: isPlain ? [] : [content.key],
      isSlight: contrast >= CONTRAST.invisible,
    });
  }
}
