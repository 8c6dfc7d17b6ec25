// Content that a page cuts off on purpose.

import { getOrInsert } from '../../../collections/maps.ts';
import { closest, matches } from '../../../runtime/built-in.ts';
import {
  type Box,
  boxesUpTo,
  isInside,
  isOutOfFlow,
  isSqueezed,
  isTransformed,
  liesInParent,
} from '../boxes.ts';
import { colourOf } from '../colours.ts';
import { type Content, isText } from '../content.ts';
import { watchOf } from '../loading/status.ts';
import { kindOf } from '../names.ts';
import { isSideways, type Port, pagePortOf, type Side, scrolls } from '../ports.ts';
import { areaOf, beyond, heightOf, intersect, widthOf } from '../rects.ts';
import { ancestryOf, documentOf, isPinned } from '../tree.ts';
import {
  descendantsOf,
  type Excuses,
  isInToast,
  isMoving,
  isPopupElement,
  isShifted,
  isTurned,
  PLACED_BY_SCRIPT,
  says,
} from './excuse.ts';

/** Content that is cut off on one side. `between` are the boxes from the content out to the one that cuts it. */
export interface Cut {
  content: Content;
  side: Side;
  port: Port;
  by: Box | undefined;
  between: Box[];
  /** Some line or control is partly there. */
  isCutThrough: boolean;
  /** What has just been opened. */
  opened: readonly Element[];
}

const withCutter = ({ between, by }: Cut): Box[] => (by ? [...between, by] : between);

/** A closed menu may keep its borders and padding. So many pixels can show no line of text. */
const MAX_CLOSED = 12;

const fades = ({ element, style }: Box): boolean =>
  style.maskImage !== 'none' ||
  ['::after', '::before'].some((part) =>
    getComputedStyle(element, part).backgroundImage.includes('gradient'),
  );

const hoverScrollers = new WeakMap<Document, string[]>();

/** Whether a rule gives it a scrollbar only on hover. Tailwind says so in the name of the class. */
function scrollsOnHover(element: Element): boolean {
  const selectorsIn = (rules: CSSRuleList): string[] =>
    [...rules].flatMap((rule) => {
      const { selectorText = '', style, cssRules } = rule as Partial<CSSStyleRule>;
      if (selectorText.includes(':hover') && /auto|scroll|overlay/.test(style?.overflowY ?? ''))
        return selectorText.replaceAll(':hover', ':is(*)');
      return cssRules && !style ? selectorsIn(cssRules) : [];
    });
  const owner = documentOf(element);
  const selectors = getOrInsert(hoverScrollers, owner, () =>
    [...owner.styleSheets].flatMap((sheet) => {
      try {
        return selectorsIn(sheet.cssRules);
      } catch {
        // It is of another origin.
        return [];
      }
    }),
  );
  return matches(element, ['[class*="hover:overflow"]', ...selectors].join());
}

/** What closes a drawer may hang from its side, where a phone has no room. */
export const isButtonBesidePanel = ({ content, between, opened, port, side }: Cut): boolean =>
  content.kind === 'control' &&
  port.isViewport &&
  isSideways(side) &&
  between.some(({ element }) => opened.includes(element)) &&
  between.slice(0, 3).some((box) => box.position === 'absolute' && areaOf(box.rect) < 80 * 80);

/** Slides wait beside the window. Above or below it they are only if one of them is there now. */
const mayWaitItsTurn = ({ side, between, port }: Cut): boolean =>
  isSideways(side) ||
  between.some(
    ({ rect, parent, element }) =>
      widthOf(rect) > widthOf(intersect(port.rect, parent?.rect ?? rect)) * 0.6 &&
      beyond(rect, port.rect, side) > heightOf(rect) * 0.3 &&
      parent?.children.some(
        (each) =>
          each.element !== element &&
          kindOf(each.element) === kindOf(element) &&
          Math.abs(heightOf(each.rect) - heightOf(rect)) < 2,
      ),
  );

export const CLIPPED_ON_PURPOSE: Excuses<Cut> = {
  'a notice that passes': isInToast,

  'hidden from screen readers too': ({ content }) => !!closest(content.box.element, '[aria-hidden=true]'),

  // A chart takes a moment to follow its container, and that is judged by its box.
  'a part of a picture': ({ content: { box }, by, isCutThrough }) =>
    !!box.svg && !(by === box.svg && isCutThrough),

  'an ellipsis': (cut) =>
    isSideways(cut.side) &&
    !(cut.by && isSqueezed(cut.by)) &&
    withCutter(cut).some(
      ({ style, display }, index, all) =>
        style.textOverflow !== 'clip' &&
        style.overflowX !== 'visible' &&
        // Only a box with lines of its own draws one.
        !/flex|grid/.test(display) &&
        all.slice(0, index).every((inner) => /^(?:inline|contents)/.test(inner.display)),
    ),

  'a line clamp': (cut) =>
    !isSideways(cut.side) && withCutter(cut).some(({ style }) => !/^(?:none)?$/.test(style.webkitLineClamp)),

  'a closed menu': ({ by, isCutThrough }) =>
    !!by && !isCutThrough && !isSqueezed(by) && Math.min(widthOf(by.rect), heightOf(by.rect)) < MAX_CLOSED,

  'a closed submenu': ({ by, between, content }) =>
    by?.tag === 'li' && !content.seen.length && between.some(({ tag }) => tag === 'ul'),

  'a drawer or a caption that waits out of sight': (cut) =>
    !isButtonBesidePanel(cut) &&
    cut.between.some((box) => {
      const { port, side, opened } = cut;
      if (!(isOutOfFlow(box) || isTransformed(box) || isShifted(box))) return false;
      // It is where its parent has it, and goes out of sight only with that.
      if (!isTransformed(box) && box.position === 'absolute' && liesInParent(box)) return false;
      const share = areaOf(intersect(box.rect, port.clip)) / areaOf(box.rect);
      const isOpened = opened.some((root) => ancestryOf(root).includes(box.element));
      return (
        share < (isOpened ? 0.001 : isSideways(side) ? 0.35 : 0.15) ||
        (share < 0.98 && !isOpened && !port.isViewport && !isSideways(side) && isTransformed(box))
      );
    }),

  'a page that a drawer has pushed aside': ({ between, side, opened }) =>
    isSideways(side) &&
    between.some(
      (box) =>
        isTransformed(box) &&
        widthOf(box.rect) > innerWidth * 0.9 &&
        Math.abs(box.rect.left) > 100 &&
        opened.some((root) => root !== box.element && box.element.contains(root)),
    ),

  'a carousel': (cut) =>
    !cut.port.isViewport &&
    mayWaitItsTurn(cut) &&
    (withCutter(cut).some(
      (box) =>
        box.element.hasAttribute('aria-roledescription') ||
        says(/carousel|slide(?:r|s|show)?\b|swiper|slick|splide|glide|flickity|embla|marquee|ticker|reel/i)(
          box,
        ),
    ) ||
      cut.between.some(
        (box) =>
          box.children.length > 1 &&
          box.position !== 'fixed' &&
          !isPopupElement(box.element) &&
          (isTransformed(box) ||
            /(?:^|[\s;])(?:margin-)?left:/.test(box.element.getAttribute('style') ?? '')),
      )),

  'a ticker': ({ between }) => between.some(isMoving),

  'a script scrolls it': ({ by, side }) => {
    if (by?.style.overflowY !== 'hidden') return false;
    const isNamed = says(isSideways(side) ? /\bps\b|scrollbar|editor/i : /\bps\b|scroll|editor/i)(by);
    const watch = watchOf(documentOf(by.element));
    if (!watch?.isEarly) return isNamed;
    const hears = ({ element }: Box): boolean => watch.wheelTargets.has(element);
    return isNamed
      ? [...boxesUpTo(by).slice(0, 4), ...by.children].some(hears)
      : !isSideways(side) && hears(by);
  },

  'it scrolls under the pointer': ({ by, side }) => !!by && !isSideways(side) && scrollsOnHover(by.element),

  'it follows its control as the page scrolls': ({ between, side, port, content }) => {
    const popup = between.findLast(({ element }) => matches(element, PLACED_BY_SCRIPT));
    if (!popup || !port.isViewport || side !== 'bottom') return false;
    const owner = documentOf(content.box.element);
    const control = [...owner.querySelectorAll('[aria-haspopup][aria-expanded=true]')].at(-1);
    const anchor = control ?? popup.parent?.element;
    return scrolls(pagePortOf(owner), 1) && !(anchor && ancestryOf(anchor).some(isPinned));
  },

  'it fades out': ({ by }) => !!by && fades(by),

  'a summary': ({ by, side, isCutThrough, content }) => {
    if (!by || side !== 'bottom' || !isText(content)) return false;
    const controls = [...(by.parent?.element.querySelectorAll('a, button, label, summary') ?? [])];
    return (
      (by.style.maxHeight !== 'none' && !isCutThrough && content.seen.length > 0) ||
      controls.slice(-3).some((each) => /\b(?:more|expand|continue|show all)\b/i.test(each.textContent ?? ''))
    );
  },

  'a label behind an icon': ({ content: { owner, box, seen, kind }, port }) =>
    kind === 'text' &&
    !seen.length &&
    descendantsOf(owner).some(
      (child) =>
        !isInside(box, child) &&
        !child.texts.length &&
        areaOf(child.rect) > 0 &&
        areaOf(intersect(child.rect, port.clip)) > 0.9 * areaOf(child.rect) &&
        widthOf(port.rect) < 120,
    ),

  'a label in an icon': ({ by, content: { kind } }) =>
    kind === 'text' &&
    !!by &&
    Math.max(widthOf(by.rect), heightOf(by.rect)) <= 48 &&
    (by.style.backgroundImage !== 'none' || getComputedStyle(by.element, '::before').content !== 'none'),

  'clear letters': ({ content }) =>
    isText(content) &&
    !colourOf(content.box.style.webkitTextFillColor)[3] &&
    content.box.style.backgroundClip !== 'text',

  'turned text': (cut) => boxesUpTo(cut.content.box).some(isTurned),

  'an ornament': ({ content: { box }, between }) =>
    between.some(isOutOfFlow) &&
    (box.opacity * colourOf(box.style.color)[3] < 0.4 ||
      (box.style.pointerEvents === 'none' && box.style.userSelect === 'none')),

  'a cropped picture': ({ content: { kind, seen }, side, by }) =>
    kind === 'logo' && !(isSideways(side) && seen.length && (!by || widthOf(by.rect) >= innerWidth - 17)),
};
