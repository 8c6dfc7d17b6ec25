// What a visitor sees of the page at its present size.

import { hash } from '../../collections/hash.ts';
import { siblingsOf } from '../../runtime/built-in.ts';
import type { Extent, MeasureOptions } from '../sample.ts';
import { type Box, filledBy, REPLACED } from './boxes.ts';
import { checkClipping } from './checks/clipped.ts';
import { checkVisibility } from './checks/invisible.ts';
import { checkOverflow } from './checks/overflow.ts';
import { checkOverlap } from './checks/overlap.ts';
import { checkProtrusion } from './checks/protrusion.ts';
import { FAINT } from './content.ts';
import { heightOf, intersect, isEmpty, widthOf } from './rects.ts';
import { Scene, type SceneOptions } from './scene.ts';
import { Surfaces } from './surfaces.ts';
import { evaluatorOf, frameDocumentOf } from './tree.ts';

/** A browser shrinks a page to fit the paper, and pages count on that. Down to this scale it does no harm. */
const HARMLESS_SCALE = 0.8;

const isPrint = (): boolean => evaluatorOf(document)?.view.emulation().media === 'print';

export const shrinksToFit = (excess: number): boolean =>
  isPrint() && innerWidth / (innerWidth + excess) >= HARMLESS_SCALE;

export type CheckOptions = SceneOptions & Pick<MeasureOptions, 'withColours'>;

/** Runs each check on one document. A new check is one more line here. */
export function check(owner: Document, options: CheckOptions): Scene {
  const scene = new Scene(owner, options);
  // A small frame that scrolls is like a table that scrolls in its wrapper.
  const isPage = owner.documentElement.clientWidth > innerWidth * 0.6;
  try {
    if (isPage && !options.only) checkOverflow(scene, options.ignore, shrinksToFit);
    const surfaces = new Surfaces(scene.boxes);
    checkClipping(scene, shrinksToFit);
    checkOverlap(scene, surfaces, !isPrint());
    checkProtrusion(scene);
    checkVisibility(scene, surfaces, options.withColours);
  } finally {
    scene.hits.end();
  }
  return scene;
}

export const framesIn = ({ boxes }: Scene): Box[] =>
  boxes.filter(
    ({ tag, rect, isLeftOut, opacity, isVisible }) =>
      tag === 'iframe' &&
      !isLeftOut &&
      opacity >= FAINT &&
      isVisible &&
      Math.min(widthOf(rect), heightOf(rect)) > 20,
  );

/** The same for the page, and for each frame of its origin that it shows. */
export function checkAll(options: CheckOptions, owner = document): Scene[] {
  const scene = check(owner, options);
  const frames = framesIn(scene).flatMap((frame) => {
    const inner = (!options.opened.length || scene.isOpened(frame)) && frameDocumentOf(frame.element);
    return inner ? checkAll({ ...options, opened: [] }, inner) : [];
  });
  return [scene, ...frames];
}

/** Each block that is shown, by a key that counts hidden siblings too. `named` gets their elements. */
export function extentsOf({ boxes, readable }: Scene, named: Map<number, Element>): Extent[] {
  const pictures = boxes.filter(
    (box) => REPLACED.test(box.tag) && !box.isLeftOut && !isEmpty(intersect(box.rect, box.port.clip)),
  );
  const filled = filledBy([...readable.flatMap(({ box, seen }) => (seen.length ? box : [])), ...pictures]);
  const keys = new Map<Box | null, number>();
  const indexes = new Map<Element, number>();
  return [...filled]
    .sort((a, b) => a.order - b.order)
    .map((box): Extent => {
      const { element, parent, tag } = box;
      if (!indexes.has(element)) siblingsOf(element).forEach((each, index) => void indexes.set(each, index));
      const parentKey = keys.get(parent) ?? 0;
      const key = hash(parentKey, `${tag} ${indexes.get(element)}`);
      keys.set(box, key);
      named.set(key, element);
      return [key, parentKey];
    });
}

/** The same for two looks at which all that is shown has the same place and size from side to side. */
export const shapeOf = ({ boxes }: Scene): number =>
  boxes.reduce(
    (sum, { rect, isLeftOut }) => (isLeftOut ? sum : hash(sum, `${[rect.left, rect.right].map(Math.round)}`)),
    0,
  );
