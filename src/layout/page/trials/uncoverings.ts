// The CSS that is worth a trial where one box lies on another's content.

import { type Box, boxesUpTo, isInside, isOutOfFlow } from '../boxes.ts';
import { heightOf, widthOf } from '../rects.ts';
import { isFloatingButton } from './cause.ts';
import type { Candidate, Trial } from './trial.ts';

export function uncoverings({ fault, victim, scene }: Trial): Candidate[] {
  const { subject: cover, detail } = fault;
  const own = boxesUpTo(victim).filter((box) => !isInside(cover, box));
  const [part, body] = [own.at(-1), scene.boxes.find(({ tag }) => tag === 'body')];
  const all: Candidate[] = [];
  const add = (box: Box | undefined, declarations: string, rank: number): unknown =>
    box && all.push({ box, declarations, rank });
  const raised = own.findLast(isOutOfFlow) ?? (detail === 'clicks' ? own[0] : undefined);
  const highest = Math.max(0, ...boxesUpTo(cover).map(({ style }) => Number(style.zIndex) || 0));
  if (detail !== 'text' && (scene.opened.length || detail === 'clicks'))
    for (const box of [raised, ...own.filter(({ style }) => style.zIndex !== 'auto'), part])
      add(box, `${box?.position === 'static' ? 'position: relative; ' : ''}z-index: ${highest + 1}`, -0.5);
  if (cover.position === 'fixed' && part) {
    const { rect } = cover;
    const [width, height] = [Math.ceil(widthOf(rect)), Math.ceil(heightOf(rect))];
    if (height > innerHeight * 0.8) add(part, `margin-${rect.left < 1 ? 'left' : 'right'}: ${width}px`, 0.2);
    else if (rect.top < innerHeight - rect.bottom)
      for (const box of [part, body]) add(box, `padding-top: ${Math.ceil(rect.bottom)}px`, 0.2);
    else
      for (const box of [boxesUpTo(victim).find(({ tag }) => tag === 'footer'), body, part])
        add(
          box,
          `padding-bottom: ${Math.ceil(innerHeight - rect.top)}px`,
          (isFloatingButton(cover) ? -1 : 0.2) + (box === body ? 0.5 : 0),
        );
    if (heightOf(rect) < innerHeight / 2 && !isFloatingButton(cover)) add(cover, 'position: sticky', 1.4);
  } else if (part && cover.rect.top < part.rect.top) {
    const pixels = Math.ceil(cover.rect.bottom - part.rect.top + Number.parseFloat(part.style.marginTop));
    add(part, `margin-top: ${pixels}px`, 1.5);
  }
  if (cover.position === 'absolute' && !scene.opened.length) {
    const side =
      cover.rect.left + cover.rect.right > victim.rect.left + victim.rect.right - 2 ? 'right' : 'left';
    for (const box of boxesUpTo(victim).slice(0, 4)) {
      const room = side === 'right' ? box.rect.right - cover.rect.left : cover.rect.right - box.rect.left;
      if (room > 0 && room < widthOf((box.parent ?? box).rect) / 2 && box.display !== 'inline')
        add(box, `padding-${side}: ${Math.ceil(room) + 4}px`, -0.3);
    }
  }
  for (const box of [cover, ...own]) if (box.position === 'absolute') add(box, 'position: static', 1.8);
  return all;
}
