// Content that runs out of the visible box which holds it.

import { hash } from '../../../collections/hash.ts';
import { getOrInsert } from '../../../collections/maps.ts';
import type { Rect } from '../../sample.ts';
import { backdropOf } from '../backdrop.ts';
import { type Box, boxesUpTo, isOutOfFlow, isTransformed } from '../boxes.ts';
import { colourOf, distance } from '../colours.ts';
import { isField } from '../content.ts';
import { isSideways, SIDES, type Side } from '../ports.ts';
import { beyond, centreOf, heightOf, unionOf } from '../rects.ts';
import type { Scene } from '../scene.ts';

/** Backgrounds that differ by less than this in every channel look like one. */
const VISIBLE_DIFFERENCE = 6;

function hasDistinctBackground(box: Box, parent: Box): boolean {
  const { background } = box;
  const [own, around] = [backdropOf(box), backdropOf(parent)];
  if (own && around) return distance(own, around) >= VISIBLE_DIFFERENCE;
  return (
    colourOf(background.backgroundColor)[3] > 0.2 ||
    /gradient/.test(background.backgroundImage) ||
    background.backgroundSize === 'cover'
  );
}

/** One that is blurred, and so lies all around. */
const hasShadow = ({ style: { boxShadow } }: Box): boolean =>
  boxShadow !== 'none' &&
  [...boxShadow.matchAll(/(\w+\([^)]*\)) \S+ \S+ ([\d.]+)px \S+?px(?! inset)/g)].some(
    ([, colour = '', blur]) => Number(blur) >= 2 && colourOf(colour)[3] > 0.04,
  );

/** As a dialog does, whose backdrop is no box around it. */
function floatsOverPage({ background }: Box, parent: Box): boolean {
  if (colourOf(background.backgroundColor)[3] < 1) return false;
  const paints = (each: Box): boolean => colourOf(each.background.backgroundColor)[3] > 0;
  const next = boxesUpTo(parent).find((each) => paints(each) || each.position === 'fixed');
  return !!next && !paints(next) && heightOf(next.rect) >= innerHeight;
}

/** The sides on which a visitor can see where the box ends. */
function edgesOf(box: Box): Side[] {
  const { style, parent, display, tag } = box;
  // The background of the body fills the window, whatever its box.
  if (!parent || tag === 'body' || /^(?:inline|contents|table-row.*)$/.test(display)) return [];
  if (hasDistinctBackground(box, parent) || hasShadow(box) || floatsOverPage(box, parent)) return SIDES;
  if (style.borderWidth === '0px') return [];
  const hasBorder = (side: Side): boolean =>
    Number.parseFloat(style.getPropertyValue(`border-${side}-width`)) > 0 &&
    colourOf(style.getPropertyValue(`border-${side}-color`))[3] > 0.05;
  const edges = SIDES.filter(hasBorder);
  // One line is a rule, and no box.
  return edges.length > 1 ? edges : [];
}

/** Its author has put it where it is, so leaving the box around it is no accident. */
const isPlaced = (box: Box): boolean =>
  isOutOfFlow(box) ||
  isTransformed(box) ||
  (box.position === 'relative' && Math.abs(Number.parseFloat(box.style.top)) > 4) ||
  Number.parseFloat(box.style.marginTop) < -4;

export function checkProtrusion(scene: Scene): void {
  const known = new Map<Box, Side[]>();
  const edges = (box: Box): Side[] => getOrInsert(known, box, edgesOf);
  for (const content of scene.readable) {
    const { box, kind, seen, slack, port } = content;
    if (!seen.length || kind === 'logo' || kind === 'value' || box.svg || !scene.isJudged(content)) continue;
    // A field with no edges of its own, such as one for a file, is larger than what is seen of it.
    if (isField(box) && !edges(box).length) continue;
    const between: Box[] = kind === 'text' ? [] : [box];
    let holder = kind === 'text' ? box : box.parent;
    // What scrolls in a box is always outside it.
    for (; holder?.port.scroller === port.scroller && !edges(holder).length; holder = holder.parent)
      between.push(holder);
    if (holder?.port.scroller !== port.scroller) continue;
    const [whole, bounds] = [unionOf(seen), holder.rect];
    const reach = (side: Side): number => beyond(whole, bounds, side);
    const held = hash(content.key, `in ${holder.path}`);
    const sides = edges(holder).filter((each) => reach(each) > 1);
    if (!sides.length) scene.sound.add(held);
    if (!sides.length || between.some(isPlaced)) continue;
    const isFar = (side: Side): boolean =>
      reach(side) > (isSideways(side) ? slack : heightOf(seen[0] as Rect) * (kind === 'text' ? 0.5 : 0.25));
    const side = sides.find(isFar);
    if (side && !scene.hits.isSpent && !scene.hits.at(content, centreOf(seen[0] as Rect))) continue;
    // Letters that cross a side of their box are plain to see. A box that ends too early may be a mere band of colour.
    const isPlain =
      !!side &&
      kind === 'text' &&
      isSideways(side) &&
      reach(side) > 2 * slack &&
      reach(side) < whole.right - whole.left &&
      !between.some(({ style }) => /^-/.test(style.marginLeft) || /^-/.test(style.marginRight));
    scene.faults.push({
      code: 'protrusion',
      content,
      other: holder,
      subject: holder,
      amount: reach(side ?? (sides[0] as Side)),
      needs: isPlain ? [] : [content.key, held],
      isSlight: !side,
    });
  }
}
