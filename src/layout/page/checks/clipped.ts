// Content that is cut off, where no scrolling reaches it.

import { hash } from '../../../collections/hash.ts';
import { scrollRangeOf } from '../../../runtime/built-in.ts';
import type { Rect } from '../../sample.ts';
import { type Box, blockOf, boxesUpTo, isOutOfFlow } from '../boxes.ts';
import { type Content, isField, isText } from '../content.ts';
import { CLIPPED_ON_PURPOSE, type Cut, isButtonBesidePanel } from '../excuses/clipped.ts';
import { excuseOf } from '../excuses/excuse.ts';
import { kindOf } from '../names.ts';
import { cutOf, isSideways, type Port, SIDES, type Side, scrolls } from '../ports.ts';
import { centreOf, heightOf, type Point, unionOf, widthOf } from '../rects.ts';
import type { Scene } from '../scene.ts';
import { checkField } from './fields.ts';

/** Of one subject, so many pieces of content are put to the browser. */
const MAX_TRIES = 4;

/** How much of the content may be missing on a side before anybody minds. */
function toleranceOf({ kind, rects, slack }: Content, side: Side): number {
  const [first] = rects as [Rect];
  if (isSideways(side) && (kind === 'text' || kind === 'value')) return Math.min(slack, widthOf(first) / 2);
  return (isSideways(side) ? widthOf(first) : heightOf(first)) * (kind === 'logo' ? 0.1 : 0.25);
}

/** A point that far in from the content's outermost edge on that side. */
function pointAt(content: Content, side: Side, inset: number): Point {
  const sign = side === 'left' || side === 'top' ? 1 : -1;
  const rect = content.rects.reduce((a, b) => (sign * b[side] < sign * a[side] ? b : a));
  const [x, y] = centreOf(rect);
  return isSideways(side) ? [rect[side] + sign * inset, y] : [x, rect[side] + sign * inset];
}

/** Whether one line, or the control, is partly there and partly not. */
function isCutThrough({ rects, port }: Content, side: Side): boolean {
  return rects.some((rect) => {
    const amount = cutOf(rect, side, port)?.amount ?? 0;
    return amount > 2 && amount < (isSideways(side) ? widthOf(rect) : heightOf(rect)) - 2;
  });
}

/** A row of like boxes behind a window may be a carousel that nothing gives away, so it needs a size that shows it whole. */
function isRowOfCards({ between, side, port }: Cut): boolean {
  if (!isSideways(side) || port.isViewport) return false;
  return between.some(
    ({ parent, element, rect, display }) =>
      !display.startsWith('table') &&
      heightOf(rect) >= 60 &&
      (parent?.children.filter(
        (each) => Math.abs(each.rect.top - rect.top) < 2 && kindOf(each.element) === kindOf(element),
      ).length ?? 0) > 1,
  );
}

const keyOfWhole = ({ path, element }: Box): number => hash(path, `whole ${element.getAttribute('class')}`);

/** What stands beyond the top or the bottom of the window in a box that is fixed can never be scrolled to. */
const isBeyondWindow = ({ port, side, between }: Cut): boolean =>
  !port.outer && !isSideways(side) && between.some(({ position }) => position === 'fixed');

function needsOf(cut: Cut, scene: Scene): number[] {
  const { content, by, isCutThrough } = cut;
  const isLarge = heightOf(content.rects[0] as Rect) > 56 && isText(content);
  const isHidden = !content.seen.length && !isCutThrough;
  const isWindow = !!by && (isRowOfCards(cut) || (isHidden && heightOf(by.rect) < innerHeight));
  if (isWindow) return [content.key, keyOfWhole(by)];
  if (isHidden && isButtonBesidePanel(cut)) return [content.key];
  const isOpened = scene.isOpened(content.box) && (cut.port.isViewport || (!!by && !scene.isOpened(by)));
  const isPlain = (isCutThrough && content.kind !== 'logo' && !isLarge) || isBeyondWindow(cut) || isOpened;
  return isPlain ? [] : [content.key];
}

/** The outermost box that sticks out with the content, or else the one whose lines hold it. */
function subjectOf({ between, port, side, content }: Cut): Box {
  if (content.box.svg) return content.box.svg;
  const sticking = between.filter(
    (box) =>
      box.parent?.parent &&
      box.display !== 'contents' &&
      (cutOf(box.rect, side, box.port)?.port ?? null) === port,
  );
  const outermost = sticking.find(isOutOfFlow) ?? sticking.at(-1);
  return outermost && outermost.display !== 'inline' ? outermost : blockOf(content.owner);
}

const shapedPortAround = (port: Port | null): Port | null =>
  !port || port.isShaped ? port : shapedPortAround(port.outer);

/** What is in a box that sticks moves with the page only until that has stuck, and again at the end of its parent. */
function cutBySticking(
  { bottom }: Rect,
  { box: { sticky }, port: { scroller } }: Content,
): ReturnType<typeof cutOf> {
  const top = Number.parseFloat(sticky?.style.top ?? '');
  if (!sticky?.parent || Number.isNaN(top) || !scroller.outer || sticky.port.scroller !== scroller)
    return null;
  const [, [furthest]] = scroller.shifts;
  const { element, rect } = sticky.parent;
  const end = element === scroller.element ? Number.POSITIVE_INFINITY : rect.bottom + furthest;
  const atEnd = Math.min(
    Math.max(scroller.rect.top + top, sticky.rect.top + furthest),
    end - heightOf(sticky.rect),
  );
  const amount = atEnd + bottom - sticky.rect.top - scroller.rect.bottom;
  return amount > 1 ? { port: scroller, amount } : null;
}

/** A list that has been squeezed to a slit still scrolls, but shows no whole row. */
function checkSlit(content: Content, scene: Scene): void {
  const { scroller } = content.port;
  const by = !scroller.isViewport && scrolls(scroller, 1) && scene.boxOf(scroller.element);
  const amount = 2 * heightOf(content.rects[0] as Rect) - heightOf(scroller.rect);
  if (by && amount > 0 && scrollRangeOf(scroller.element, 'Height') > heightOf(scroller.rect))
    scene.faults.push({ code: 'clipped', content, other: by, subject: by, amount, needs: [] });
}

export function checkClipping(scene: Scene, isHarmless: (pixels: number) => boolean): void {
  const cutting = new Set<Box>();
  const tries = new Map<Box, number>();

  /** Returns whether the content has been dealt with. */
  function judge(content: Content, side: Side, port: Port, amount: number): boolean {
    if (port.isViewport && isSideways(side) && isHarmless(amount)) return false;
    const by = port.isViewport ? undefined : scene.boxOf(port.element);
    const between = boxesUpTo(content.box, by);
    const isShape = amount === 0;
    const cut = {
      content,
      side,
      port,
      by,
      between,
      opened: scene.opened,
      isCutThrough: isShape || isCutThrough(content, side),
    };
    const tolerance = toleranceOf(content, side);
    const isThere = (inset: number): boolean => !!scene.hits.at(content, pointAt(content, side, inset));
    // Where a shape leaves nothing of it, the shape is there to hide it.
    if (isShape && (isThere(tolerance) || !scene.hits.at(content, centreOf(content.rects[0] as Rect))))
      return false;
    const subject = subjectOf(cut);
    const tried = tries.get(subject) ?? 0;
    if (by && amount > tolerance) cutting.add(by);
    scene.doubtful.add(content);
    if (tried >= MAX_TRIES && content.kind !== 'control' && content.owner === content.box) return true;
    if (excuseOf(CLIPPED_ON_PURPOSE, cut)) return false;
    const isSlight = !isShape && amount <= tolerance;
    if (!isSlight && scene.hits.isSpent) {
      scene.cannotTell(content, 'is cut off', 'the page has too many candidates');
      return true;
    }
    if (!isSlight && !isShape && isThere(tolerance)) {
      scene.doubtful.delete(content);
      return false;
    }
    const needs = needsOf(cut, scene);
    if (!isSlight && !needs.length) tries.set(subject, tried + 1);
    const most = widthOf(unionOf(content.rects)) + heightOf(unionOf(content.rects));
    scene.faults.push({
      code: 'clipped',
      content,
      other: by,
      subject,
      amount: Math.min(amount || tolerance, most),
      needs,
      isSideways: isSideways(side),
      detail: by === content.owner ? 'its own box' : undefined,
      isSlight,
    });
    return !isSlight;
  }

  for (const content of scene.readable) {
    if (!scene.isJudged(content)) continue;
    if (isField(content.box)) checkField(content, scene);
    if (content.kind === 'value') continue;
    if (content.kind === 'text' && scene.opened.length) checkSlit(content, scene);
    const whole = unionOf(content.rects);
    const shaped = content.kind === 'text' && content.seen.length ? shapedPortAround(content.port) : null;
    for (const side of SIDES) {
      const cut =
        cutOf(whole, side, content.port) ?? (side === 'bottom' ? cutBySticking(whole, content) : null);
      const isNearShape =
        !!shaped &&
        isSideways(side) &&
        (whole.top - shaped.rect.top < 60 ||
          shaped.rect.bottom - whole.bottom < 60 ||
          getComputedStyle(shaped.element).clipPath !== 'none');
      if (cut ? judge(content, side, cut.port, cut.amount) : isNearShape && judge(content, side, shaped, 0))
        break;
    }
  }
  const cutKeys = new Set([...cutting].map(keyOfWhole));
  for (const box of scene.boxes)
    if (box.inner !== box.port && !cutKeys.has(keyOfWhole(box))) scene.sound.add(keyOfWhole(box));
}
