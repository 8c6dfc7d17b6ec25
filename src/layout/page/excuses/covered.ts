// Content that a page covers, crosses or takes the clicks from on purpose.

import { closest, matches } from '../../../runtime/built-in.ts';
import { type Box, blockOf, boxesUpTo, isInside, isOutOfFlow } from '../boxes.ts';
import { colourOf } from '../colours.ts';
import { type Content, isCard, isField } from '../content.ts';
import { closeButtonIn, kindOf, wordsOn } from '../names.ts';
import { areaOf, heightOf, intersect, widthOf } from '../rects.ts';
import { rootOf } from '../tree.ts';
import {
  descendantsOf,
  type Excuses,
  isInToast,
  isMoving,
  isPopupElement,
  isShifted,
  isTurned,
  says,
} from './excuse.ts';

/** An open menu or drawer with no role is known by its control, or by how it floats above the page. */
function isPopup(box: Box): boolean {
  const { element, style } = box;
  if (isPopupElement(element) && boxesUpTo(box).some(isOutOfFlow)) return true;
  const id = element.getAttribute('id');
  const isControlled =
    matches(
      element,
      '[aria-expanded=true] ~ *, :has(> [aria-expanded=true]) + *, details[open] > :not(summary)',
    ) ||
    (!!id && !!rootOf(element).querySelector(`[aria-expanded=true][aria-controls~="${CSS.escape(id)}"]`));
  if (isControlled) return isOutOfFlow(box) || box.port.scroller.outer === null;
  if (!isOutOfFlow(box)) return false;
  return (
    /modal|backdrop|drawer|offcanvas|dropdown|sub-?menu|flyout|popover|popup|tooltip|lightbox/i.test(
      wordsOn(element),
    ) ||
    (box.position === 'absolute' && style.boxShadow !== 'none' && Number(style.zIndex) >= 100)
  );
}

/** Content with something on it. */
export interface Covered {
  content: Content;
  cover: Box;
}

/** The boxes around the cover that are not around the content too. */
const ownBoxesOf = ({ cover, content }: Covered): Box[] =>
  boxesUpTo(cover).filter((box) => !isInside(content.box, box));

/** No side of a badge is longer. */
const BADGE = 28;

const hidesWord = ({ rect }: Box, { kind, text, rects: [line] }: Content): boolean =>
  kind === 'text' &&
  /[\p{L}\p{N}]{2}/u.test(text) &&
  !!line &&
  areaOf(intersect(rect, line)) > areaOf(line) * 0.4;

/** A small thing to press, with no words, in the top corner that faces the page. */
const isCloseIconOf = (drawer: Box, { rect, style, element }: Box): boolean =>
  style.cursor === 'pointer' &&
  areaOf(rect) > 0 &&
  widthOf(rect) <= 48 &&
  rect.bottom < drawer.rect.top + 70 &&
  (drawer.rect.left < 1 ? drawer.rect.right - rect.right : rect.left - drawer.rect.left) < 32 &&
  !/\p{L}/u.test(element.textContent ?? '');

export const COVERED_ON_PURPOSE: Excuses<Covered> = {
  'a notice that passes': isInToast,

  'a part of the same control': ({ content: { owner }, cover }) => isInside(cover, owner) && !isCard(owner),

  'a part of a picture': ({ content: { box }, cover }) => box.svg !== cover.svg && !!(box.svg ?? cover.svg),

  'a further level of a drawer': (covered) => {
    const drawer = boxesUpTo(covered.content.box).find(({ position }) => position === 'fixed');
    return (
      !!drawer &&
      isInside(covered.cover, drawer) &&
      ownBoxesOf(covered).some(
        ({ position, rect, element }) =>
          position === 'absolute' && areaOf(rect) > 0.9 * areaOf(drawer.rect) && !!element.querySelector('a'),
      )
    );
  },

  'a pane that is put behind the page': ({ content: { box } }) =>
    box.style.pointerEvents === 'none' && boxesUpTo(box).some(({ style }) => Number(style.zIndex) < 0),

  'a button that waits behind its card': ({ content, cover }) => {
    const own = boxesUpTo(content.box).find((box) => box.parent === cover.parent);
    return (
      own?.position === 'absolute' &&
      own.style.transitionDuration !== '0s' &&
      areaOf(intersect(own.rect, cover.rect)) > 0.98 * areaOf(own.rect)
    );
  },

  'a badge': ({ cover, content }) =>
    Math.max(widthOf(cover.rect), heightOf(cover.rect)) <= BADGE &&
    (!cover.texts.length || (boxesUpTo(cover).slice(0, 3).some(isOutOfFlow) && !hidesWord(cover, content))),

  'an open menu or dialog': (covered) =>
    ownBoxesOf(covered).some(
      (box) =>
        isPopup(box) ||
        (box.position === 'fixed' &&
          !!box.element.querySelector(':scope > [role=dialog], :scope > * > [role=dialog]')),
    ),

  'a drawer that starts open': (covered) =>
    ownBoxesOf(covered).some(
      (box) =>
        box.position === 'fixed' &&
        heightOf(box.rect) > innerHeight * 0.9 &&
        /all|transform|translate/.test(box.style.transitionProperty) &&
        box.style.transitionDuration !== '0s' &&
        descendantsOf(box).some((each) => isCloseIconOf(box, each)),
    ),

  'a notice that can be dismissed': (covered) =>
    ownBoxesOf(covered).some(
      (box) =>
        says(/cookie|consent|gdpr|toast|snackbar|devtools|nextjs-portal|dev-toolbar/i)(box) ||
        (box.position === 'fixed' &&
          (matches(box.element, '[role=alert], [role=status]') ||
            (heightOf(box.rect) < innerHeight * 0.4 && !!closeButtonIn(box.element)) ||
            /\bcookies\b/i.test(box.element.textContent?.slice(0, 500) ?? ''))),
    ),

  'hidden from screen readers too': ({ content }) => !!closest(content.box.element, '[aria-hidden=true]'),

  'a stack of avatars or cards': (covered) => {
    const top = ownBoxesOf(covered).at(-1);
    const twin = top?.parent?.children.find((each) => isInside(covered.content.box, each));
    return (
      !!top &&
      !!twin &&
      kindOf(top.element) === kindOf(twin.element) &&
      (says(/avatar|slide|carousel|stack/i)(top) ||
        (widthOf(top.rect) < 80 && Number.parseFloat(top.style.borderTopLeftRadius) >= 12))
    );
  },

  'a field with something in it': ({ content: { box, kind }, cover }) =>
    kind === 'control' &&
    isField(box) &&
    !isField(cover) &&
    !!box.parent &&
    isInside(cover, box.parent.parent ?? box.parent) &&
    (cover.tag === 'label' || areaOf(intersect(cover.rect, box.rect)) > 0.8 * areaOf(cover.rect)) &&
    ownBoxesOf({ content: { box } as Content, cover }).some((each) => isOutOfFlow(each) || isShifted(each)),

  'on the move': (covered) =>
    [
      ...ownBoxesOf(covered),
      ...boxesUpTo(covered.content.box).filter((box) => !isInside(covered.cover, box)),
    ].some(isMoving),

  'turned text': ({ content }) => boxesUpTo(content.box).some(isTurned),
};

/** Two texts in one place. */
export const CROSSED_ON_PURPOSE: Excuses<[Content, Content]> = {
  'lines that are set close': ([a, b]) => blockOf(a.box) === blockOf(b.box),
  'a shadow or an outline of the same text': ([a, b]) => a.text === b.text,
  'faint letters behind the text': (both) =>
    both.some(({ box }) => box.opacity * colourOf(box.style.webkitTextFillColor)[3] < 0.4),
  'a sign, and no word': (both) =>
    both.some(
      ({ text, kind, box }) => kind === 'text' && (!/[\p{L}\p{N}]/u.test(text) || says(/icon|symbol/i)(box)),
    ),
  'turned text': (both) => both.some(({ box }) => boxesUpTo(box).some(isTurned)),
};

/** A control whose clicks go to the cover. */
export const DIVERTED_ON_PURPOSE: Excuses<Covered> = {
  'it is switched off': ({ content: { owner } }) =>
    matches(owner.element, ':disabled, [aria-disabled=true], [tabindex="-1"]'),
  'its own label': ({ content: { owner }, cover }) =>
    boxesUpTo(cover).some(
      ({ element, tag }) => tag === 'label' && (element as HTMLLabelElement).control === owner.element,
    ),
  'a clear field takes the click for it': ({ cover }) => isField(cover) && cover.opacity < 0.1,
  'the link of its card': ({ content: { owner }, cover }) =>
    boxesUpTo(cover).some(
      ({ element, tag }) =>
        tag === 'a' &&
        (owner.tag !== 'a'
          ? matches(element, '.stretched-link')
          : element.getAttribute('href') === owner.element.getAttribute('href')),
    ),
};
