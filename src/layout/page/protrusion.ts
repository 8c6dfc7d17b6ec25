// Content that runs out of the visible box which holds it.

import type { Rect } from '../sample.ts';
import type { Box, Side } from './boxes.ts';
import { beyond, isSideways, SIDES } from './clipped.ts';
import { colourOf, distance } from './colours.ts';
import { type Content, type Faults, isField } from './content.ts';
import { hash } from './names.ts';
import { heightOf } from './rects.ts';

/** Backgrounds that differ by less than this in every channel look like one. */
const VISIBLE_DIFFERENCE = 6;

/** The sides on which a visitor can see where the box ends. */
function edgesOf({ style, backdrop, parent, display, element }: Box): Side[] {
  // The background of the body fills the window, whatever its box.
  if (!parent || element === document.body || /^(?:inline|contents|table-row.*)$/.test(display)) return [];
  const stands =
    backdrop && parent.backdrop
      ? distance(backdrop, parent.backdrop) >= VISIBLE_DIFFERENCE
      : colourOf(style.backgroundColor)[3] > 0.2;
  if (stands || /gradient/.test(style.backgroundImage) || style.backgroundSize === 'cover') return SIDES;
  if (style.borderStyle === 'none') return [];
  const hasBorder = (side: Side): boolean =>
    Number.parseFloat(style.getPropertyValue(`border-${side}-width`)) > 0 &&
    colourOf(style.getPropertyValue(`border-${side}-color`))[3] > 0.05;
  const edges = SIDES.filter(hasBorder);
  // One line is a rule, and no box.
  return edges.length > 1 ? edges : [];
}

/** Its author has put it where it is, so leaving the box around it is no accident. */
const isPlaced = ({ position, isTransformed, style }: Box): boolean =>
  position === 'absolute' ||
  position === 'fixed' ||
  isTransformed ||
  (position === 'relative' && Math.abs(Number.parseFloat(style.top)) > 4) ||
  Number.parseFloat(style.marginTop) < -4;

export function checkProtrusion(contents: Content[], faults: Faults): void {
  const known = new Map<Box, Side[]>();
  const edges = (box: Box): Side[] => known.get(box) ?? (known.set(box, edgesOf(box)).get(box) as Side[]);
  for (const content of contents) {
    const { box, isText, seen, slack, layer } = content;
    // A field with no edges of its own, such as one for a file, is larger than what is seen of it.
    if (!seen.length || (!isText && isField(box) && !edges(box).length)) continue;
    const between: Box[] = isText ? [] : [box];
    let holder = isText ? box : box.parent;
    for (; holder && holder !== layer && !edges(holder).length; holder = holder.parent) between.push(holder);
    // What scrolls in a box is always outside it.
    if (!holder || (holder === layer && holder.inner !== holder)) continue;
    const { rect: bounds } = holder;
    const reach = (side: Side): number => Math.max(...seen.map((rect) => beyond(rect, bounds, side)));
    const isFar = (side: Side): boolean =>
      reach(side) > (isSideways(side) ? slack : heightOf(seen[0] as Rect) * (isText ? 0.5 : 0.25));
    const held = hash(content.key, `in ${holder.path}`);
    const side = edges(holder).find(isFar);
    if (edges(holder).every((each) => reach(each) <= 1)) faults.sound.add(held);
    else if (side && !between.some(isPlaced))
      faults.all.push({ code: 'protrusion', content, other: holder, amount: reach(side), needs: [held] });
  }
}
