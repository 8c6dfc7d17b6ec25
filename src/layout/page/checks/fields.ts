// Text that its own field cuts off. No range reaches into a field, so its width is worked out.

import type { Rect } from '../../sample.ts';
import { type Box, isOutOfFlow } from '../boxes.ts';
import { type Content, isButtonInput, widthOfText } from '../content.ts';
import { areaOf, beyond, intersect, unionOf } from '../rects.ts';
import type { Fault, Scene } from '../scene.ts';

/** In ems. A field with less room than this shows no word. A longer text in a wider field is ordinary. */
const MIN_ROOM = 2.5;

function addCut(content: Content, scene: Scene, fault: Pick<Fault, 'amount' | 'needs' | 'isSlight'>): void {
  scene.doubtful.add(content);
  scene.faults.push({ ...fault, code: 'clipped', content, subject: content.box, detail: 'its own box' });
}

/** A button's label is cut by the button itself. */
function checkLabel(content: Content, scene: Scene): void {
  const { box, rects, slack } = content;
  const room = {
    ...unionOf([box.rect]),
    right: box.rect.right - Number.parseFloat(box.style.paddingRight) / 2,
  };
  const amount = beyond(rects[0] as Rect, room, 'right');
  if (amount <= 1 || box.style.textOverflow !== 'clip' || !/^(?:pre|nowrap)$/.test(box.style.whiteSpace))
    return;
  addCut(content, scene, { amount, needs: [], isSlight: amount <= slack });
}

/** A search field may be folded down to its icon until it has the focus. */
const isFolded = ({ tag, style, background, parent, rect }: Box): boolean =>
  tag === 'input' &&
  (background.backgroundImage !== 'none' ||
    style.cursor === 'pointer' ||
    style.transitionProperty.includes('width') ||
    !!parent?.children.some((each) => isOutOfFlow(each) && areaOf(intersect(each.rect, rect)) > 0));

function checkRoom(content: Content, scene: Scene): void {
  const { box } = content;
  const { element, style } = box;
  const [left = 0, right = 0, em = 0] = [style.paddingLeft, style.paddingRight, style.fontSize].map(
    Number.parseFloat,
  );
  const room = Math.max(0, element.clientWidth - left - right);
  if (room >= MIN_ROOM * em || isFolded(box)) return;
  const { selectedOptions, placeholder = '' } = element as Partial<HTMLSelectElement & HTMLInputElement>;
  const amount = widthOfText(selectedOptions?.[0]?.label ?? placeholder, style) - room;
  if (amount < 1.5 * em) return;
  addCut(content, scene, { amount, needs: [content.key] });
}

export function checkField(content: Content, scene: Scene): void {
  if (content.kind === 'value' && isButtonInput(content.box)) checkLabel(content, scene);
  else if (content.kind === 'control' && content.seen.length) checkRoom(content, scene);
}
