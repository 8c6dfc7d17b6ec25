// Content that is covered, runs into other text or loses its clicks, where no scrolling frees it.

import { getOrInsert } from '../../../collections/maps.ts';
import { idOf } from '../../../runtime/built-in.ts';
import type { Rect } from '../../sample.ts';
import { type Box, blockOf, boxesUpTo, isFixedOrSticky, isInside, isOutOfFlow } from '../boxes.ts';
import { type Content, isField, isPressable, isText } from '../content.ts';
import { COVERED_ON_PURPOSE, CROSSED_ON_PURPOSE, DIVERTED_ON_PURPOSE } from '../excuses/covered.ts';
import { excuseOf } from '../excuses/excuse.ts';
import type { Hit } from '../hit-test.ts';
import { hidesAt, OPAQUE, positionedPartsOf } from '../paint.ts';
import { areaOf, centreOf, heightOf, type Point, widthOf } from '../rects.ts';
import type { Fault, Scene } from '../scene.ts';
import type { Surface, Surfaces } from '../surfaces.ts';

/** Of one cover and its copies, so many victims are enough. One that is slight or needs a sound width counts a quarter. */
const MAX_VICTIMS = 6;
/** Of what was opened, so many pieces are tried with nothing to propose them: the cover may scroll by itself. */
const MAX_UNPROPOSED = 30;

/** Whether enough of it is met for a visitor to mind. */
const isMuch = (content: Content, rect: Rect, common: Rect): boolean =>
  isText(content)
    ? widthOf(common) > content.slack && heightOf(common) > heightOf(rect) * 0.3
    : areaOf(common) > areaOf(rect) * 0.12 && Math.min(widthOf(common), heightOf(common)) > content.slack;

/** The nearest box that can be stacked by itself. All the content in it is on one side of another box. */
const stackedBoxOf = (box: Box): Box =>
  box.position === 'static' && box.parent ? stackedBoxOf(box.parent) : box;

/** The outermost box that has the cover and not the content, up to one that is placed by itself. */
function subjectOf(cover: Box, { box }: Content): Box {
  const own = boxesUpTo(cover).filter((each) => !isInside(box, each));
  return own.find((each) => isOutOfFlow(each) || each.position === 'sticky') ?? cover;
}

const keyOfCopies = ({ path, element }: Box): string =>
  `${path} ${idOf(element)} ${element.getAttribute('class')}`;

class OverlapCheck {
  readonly #scene: Scene;
  /** For each surface, the boxes whose content has turned out to be in front of it. */
  readonly #inFront = new Map<Box, Set<Box>>();
  readonly #victims = new Map<string, number>();
  readonly #faulty = new Set<Content>();

  constructor(scene: Scene) {
    this.#scene = scene;
  }

  isFaulty(content: Content): boolean {
    return this.#faulty.has(content);
  }

  /** Whether something opaque lies on a part of the content. */
  checkCover(content: Content, rect: Rect, common: Rect, surface?: Surface): void {
    const scene = this.#scene;
    if (surface && this.#isSettled(surface.box, content)) return;
    if (surface && excuseOf(COVERED_ON_PURPOSE, { content, cover: surface.box })) return;
    if (surface) scene.hits.include(surface.box);
    const hit = this.#hitAt(content, centreOf(common), (each) => !this.#coverIn(each, content));
    const cover = hit && this.#coverIn(hit, content);
    if (!cover) {
      if (surface && hit?.below.includes(surface.box.element) && !surface.isPart)
        getOrInsert(this.#inFront, surface.box, () => new Set<Box>()).add(stackedBoxOf(content.box));
      return;
    }
    const subject = subjectOf(cover, content);
    const isAllCovered = (): boolean =>
      [content.rects[0], content.rects.at(-1)].every((each, index) => {
        const { left, right, top, bottom } = each as Rect;
        const point: Point = index ? [right - 2, bottom - 2] : [left + 2, top + 2];
        const other = scene.hits.at(content, point);
        return !other || !!this.#coverIn(other, content);
      });
    // A slide or a caption that is always wholly behind another box is waiting for its turn.
    const isPlain = scene.isOpened(content.box) || isFixedOrSticky(subject) || !isAllCovered();
    this.#add(
      content,
      { other: cover, subject, needs: isPlain ? [] : [content.key] },
      rect,
      common,
      surface?.box,
    );
  }

  /** Whether the clicks on a control go to something else. */
  checkClicks(content: Content, rect: Rect, common: Rect, surface: Surface): void {
    const { hits } = this.#scene;
    const { owner } = content;
    if (areaOf(common) < areaOf(rect) * 0.6 || this.#isSettled(surface.box, content)) return;
    if (hits.clickThrough.has(content.box.element) || content.box.style.pointerEvents === 'none') return;
    const takerIn = ({ above }: Hit): Box | undefined => {
      const top = above.find((element) => !hits.clickThrough.has(element));
      const taker = top && this.#scene.boxOf(top);
      if (!taker || taker.isIgnored || isInside(taker, owner)) return undefined;
      // Chromium's stack can list a box above its own content. Only a `::before` or an `::after` of it can be there.
      if (isInside(owner, taker) && !positionedPartsOf(taker.element).length) return undefined;
      const covered = { content, cover: taker };
      return excuseOf(DIVERTED_ON_PURPOSE, covered) || excuseOf(COVERED_ON_PURPOSE, covered)
        ? undefined
        : taker;
    };
    const hit = this.#hitAt(content, centreOf(rect), (each) => !takerIn(each));
    const taker = hit && takerIn(hit);
    if (taker)
      this.#add(
        content,
        { other: taker, subject: subjectOf(taker, content), needs: [], detail: 'clicks' },
        rect,
        common,
        surface.box,
      );
    else if (hit?.below.includes(surface.box.element))
      getOrInsert(this.#inFront, surface.box, () => new Set<Box>()).add(stackedBoxOf(content.box));
  }

  /** Whether two texts, or a text and a field, can both be seen in one place. */
  checkCrossing(
    content: Content,
    rect: Rect,
    common: Rect,
    { box, content: other, rect: otherRect }: Surface,
  ): void {
    const scene = this.#scene;
    if (other && (this.isFaulty(other) || excuseOf(CROSSED_ON_PURPOSE, [content, other]))) return;
    if (excuseOf(COVERED_ON_PURPOSE, { content, cover: box })) return;
    if (other && excuseOf(COVERED_ON_PURPOSE, { content: other, cover: content.box })) return;
    scene.hits.include(box);
    const crosses = ({ above, below, point }: Hit): boolean => {
      const stack = [...above, content.box.element, ...below];
      const lower = Math.max(above.length, stack.indexOf(box.element));
      return (
        stack.includes(box.element) &&
        !stack.slice(0, lower).some((element) => hidesAt(element, point, false) !== false)
      );
    };
    const hit = this.#hitAt(content, centreOf(common), (each) => !crosses(each));
    if (!hit || !crosses(hit)) return;
    const smaller = other && heightOf(otherRect) < heightOf(rect) ? otherRect : rect;
    const named = other && other.owner !== content.owner ? other.owner : box;
    const fault = {
      other: named,
      subject: named.svg ?? blockOf(named),
      needs: other ? [] : [content.key],
      detail: 'text',
    };
    this.#add(content, fault, smaller, common);
    if (other) scene.doubtful.add(other);
  }

  #isSettled(surface: Box, content: Content): boolean {
    if (this.#inFront.get(surface)?.has(stackedBoxOf(content.box))) return true;
    const hasEnough = (this.#victims.get(keyOfCopies(surface)) ?? 0) >= MAX_VICTIMS;
    // What has not been looked at is no evidence of a sound width.
    if (hasEnough) this.#scene.doubtful.add(content);
    return hasEnough;
  }

  #hitAt(content: Content, point: Point, isGood: (hit: Hit) => boolean): Hit | null {
    if (!this.#scene.hits.isSpent) return this.#scene.hits.at(content, point, isGood);
    this.#scene.cannotTell(content, 'is covered', 'the page has too many candidates');
    return null;
  }

  /** The lowest of the opaque boxes over the content, which is the outermost. */
  #coverIn({ above, point }: Hit, content: Content): Box | undefined {
    const scene = this.#scene;
    for (const element of above.toReversed()) {
      const cover = scene.boxOf(element);
      if (!cover || cover.isIgnored || cover.opacity <= OPAQUE) continue;
      const hides = hidesAt(element, point, isInside(content.box, cover));
      if (hides === false || excuseOf(COVERED_ON_PURPOSE, { content, cover })) continue;
      if (hides) return cover;
      scene.cannotTell(content, 'is covered', `the pixels of the ${cover.tag} on it can't be read`);
    }
    return undefined;
  }

  #add(
    content: Content,
    fault: Pick<Fault, 'other' | 'subject' | 'needs' | 'detail'>,
    rect: Rect,
    common: Rect,
    surface?: Box,
  ): void {
    const isSlight = !isMuch(content, rect, common);
    this.#scene.doubtful.add(content);
    this.#scene.faults.push({
      ...fault,
      code: 'overlap',
      content,
      amount: Math.sqrt(areaOf(common)),
      isSlight,
    });
    if (!isSlight) this.#faulty.add(content);
    if (!surface) return;
    const [key, weight] = [keyOfCopies(surface), isSlight || fault.needs.length ? 0.25 : 1];
    this.#victims.set(key, (this.#victims.get(key) ?? 0) + weight);
  }
}

export function checkOverlap(scene: Scene, surfaces: Surfaces, withClicks: boolean): void {
  const check = new OverlapCheck(scene);
  const contents = scene.readable.filter(({ kind }) => kind !== 'logo');
  for (const content of contents)
    for (const rect of isText(content) ? content.seen : [])
      surfaces.add({ box: content.box, rect, content }, content.port);
  let unproposed = scene.opened.length ? MAX_UNPROPOSED : 0;
  const crossings: Parameters<OverlapCheck['checkCrossing']>[] = [];

  for (const content of contents.filter((each) => scene.isJudged(each))) {
    const takesClicks =
      withClicks && isPressable(content.owner) && content.kind !== 'value' && content.seen.length === 1;
    for (const rect of content.seen) {
      const meetings = surfaces.meeting(content, rect);
      for (const [surface, common] of meetings) {
        if (check.isFaulty(content) || surface.content === content) continue;
        const isBesideField =
          content.kind === 'text' &&
          isField(surface.box) &&
          !surface.isClear &&
          content.box.position === 'static' &&
          !boxesUpTo(content.box).some((box) => isOutOfFlow(box) && !isInside(surface.box, box));
        if (isText(content) && (surface.content || isBesideField))
          crossings.push([content, rect, common, surface]);
        if (!surface.content && !surface.isClear && content.kind !== 'value')
          check.checkCover(content, rect, common, surface);
      }
      if (!check.isFaulty(content) && unproposed-- > 0) check.checkCover(content, rect, rect);
      for (const [surface, common] of takesClicks ? meetings : [])
        if (!surface.content && !check.isFaulty(content)) check.checkClicks(content, rect, common, surface);
    }
  }
  for (const crossing of crossings) if (!check.isFaulty(crossing[0])) check.checkCrossing(...crossing);
}
