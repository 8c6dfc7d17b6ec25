// Text that a page keeps from being seen on purpose.

import { closest } from '../../../runtime/built-in.ts';
import { boxesUpTo, isOutOfFlow } from '../boxes.ts';
import { colourOf } from '../colours.ts';
import type { Content } from '../content.ts';
import { type Excuses, says } from './excuse.ts';

export const INVISIBLE_ON_PURPOSE: Excuses<Content> = {
  'switched off or hidden': ({ box }) =>
    !!closest(box.element, ':disabled, [aria-disabled=true], [aria-hidden=true], .disabled'),
  'clear letters': ({ box }) => !colourOf(box.style.webkitTextFillColor)[3],
  'a sign, and no word': ({ text }) => !/[\p{L}\p{N}]/u.test(text),
  'a watermark': ({ box }) =>
    isOutOfFlow(box) && colourOf(box.style.webkitTextFillColor)[3] * box.opacity < 0.2,
  'a spoiler or a skeleton': ({ box }) =>
    boxesUpTo(box)
      .slice(0, 3)
      .some(says(/spoiler|skeleton|placeholder/i)),
};
