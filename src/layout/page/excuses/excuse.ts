// What pages do on purpose. Each excuse has a name and the evidence that it takes, and covers only its own kind of fault.
// This file has the evidence that several tables of them use.

import { matches } from '../../../runtime/built-in.ts';
import { type Box, boxesUpTo } from '../boxes.ts';
import type { Content } from '../content.ts';
import { wordsOn } from '../names.ts';

export type Excuses<Evidence> = Record<string, (evidence: Evidence) => boolean>;

/** The name of the first excuse that holds. */
export const excuseOf = <Evidence>(excuses: Excuses<Evidence>, evidence: Evidence): string | undefined =>
  Object.keys(excuses).find((name) => excuses[name]?.(evidence));

export const says =
  (words: RegExp) =>
  ({ element }: Box): boolean =>
    words.test(wordsOn(element));

/** The rectangle around turned text says little of where its letters are. */
export const isTurned = ({ style }: Box): boolean =>
  /^matrix\([^,]*, (?!0,)|^matrix3d/.test(style.transform) || !/^(?:none|0deg)$/.test(style.rotate);

/** It is on the move: an animation never ends, or a script or the scrolling drives it. */
export function isMoving({ element, style }: Box): boolean {
  if (
    /translate|matrix/.test(element.getAttribute('style') ?? '') &&
    style.position !== 'fixed' &&
    !isPopupElement(element)
  )
    return true;
  return element
    .getAnimations()
    .some(
      ({ effect, playState }) =>
        playState !== 'finished' &&
        (effect as KeyframeEffect)
          .getKeyframes()
          .some((frame) =>
            /transform|translate|left|right|top|margin|width|height/.test(`${Object.keys(frame)}`),
          ),
    );
}

export const PLACED_BY_SCRIPT =
  '[data-popper-placement], [data-radix-popper-content-wrapper], [data-side][data-align]';
const POPUP = `dialog, [popover], [role=dialog], [role=alertdialog], [role=menu], [role=listbox], [role=tooltip], ${PLACED_BY_SCRIPT}`;

export const isPopupElement = (element: Element): boolean => matches(element, POPUP);

export const descendantsOf = ({ children }: Box): Box[] =>
  children.flatMap((each) => [each, ...descendantsOf(each)]);

/** It is gone after a few seconds, so no two samples would agree on it. */
export const isInToast = ({ content: { box } }: { content: Content }): boolean =>
  !box.port.scroller.outer &&
  boxesUpTo(box)
    .slice(0, 6)
    .some(says(/toast|snackbar/i));

export const isShifted = ({ style, position }: Box): boolean =>
  Number.parseFloat(style.marginLeft) < -40 ||
  Number.parseFloat(style.marginRight) < -40 ||
  (position === 'relative' && Math.abs(Number.parseFloat(style.left)) > 40);
