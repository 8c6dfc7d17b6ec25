// What pages do on purpose. Each excuse has a name and the evidence that it takes, and covers only its own kind of fault.

import { getOrInsert } from '../../collections/maps.ts';
import { closest, matches } from '../../runtime/built-in.ts';
import {
  type Box,
  blockOf,
  boxesUpTo,
  isInside,
  isOutOfFlow,
  isSqueezed,
  isTransformed,
  liesInParent,
} from './boxes.ts';
import { colourOf } from './colours.ts';
import { type Content, isCard, isField, isText } from './content.ts';
import { watchOf } from './loading/status.ts';
import { closeButtonIn, kindOf, wordsOn } from './names.ts';
import { isSideways, type Port, pagePortOf, type Side, scrolls } from './ports.ts';
import { areaOf, beyond, heightOf, intersect, widthOf } from './rects.ts';
import { ancestryOf, documentOf, isPinned, rootOf } from './tree.ts';

type Excuses<Evidence> = Record<string, (evidence: Evidence) => boolean>;

/** The name of the first excuse that holds. */
export const excuseOf = <Evidence>(excuses: Excuses<Evidence>, evidence: Evidence): string | undefined =>
  Object.keys(excuses).find((name) => excuses[name]?.(evidence));

const says =
  (words: RegExp) =>
  ({ element }: Box): boolean =>
    words.test(wordsOn(element));

/** The rectangle around turned text says little of where its letters are. */
const isTurned = ({ style }: Box): boolean =>
  /^matrix\([^,]*, (?!0,)|^matrix3d/.test(style.transform) || !/^(?:none|0deg)$/.test(style.rotate);

/** It is on the move: an animation never ends, or a script or the scrolling drives it. */
function isMoving({ element, style }: Box): boolean {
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

const PLACED_BY_SCRIPT =
  '[data-popper-placement], [data-radix-popper-content-wrapper], [data-side][data-align]';
const POPUP = `dialog, [popover], [role=dialog], [role=alertdialog], [role=menu], [role=listbox], [role=tooltip], ${PLACED_BY_SCRIPT}`;

export const isPopupElement = (element: Element): boolean => matches(element, POPUP);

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

const descendantsOf = ({ children }: Box): Box[] =>
  children.flatMap((each) => [each, ...descendantsOf(each)]);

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

const isShifted = ({ style, position }: Box): boolean =>
  Number.parseFloat(style.marginLeft) < -40 ||
  Number.parseFloat(style.marginRight) < -40 ||
  (position === 'relative' && Math.abs(Number.parseFloat(style.left)) > 40);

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

/** It is gone after a few seconds, so no two samples would agree on it. */
const isInToast = ({ content: { box } }: { content: Content }): boolean =>
  !box.port.scroller.outer &&
  boxesUpTo(box)
    .slice(0, 6)
    .some(says(/toast|snackbar/i));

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

export const INVISIBLE_ON_PURPOSE: Excuses<Content> = {
  'switched off or hidden': ({ box }) =>
    !!closest(box.element, ':disabled, [aria-disabled=true], [aria-hidden=true], .disabled'),
  'clear letters': ({ box }) => !colourOf(box.style.webkitTextFillColor)[3],
  'a sign, and no word': ({ text }) => !/[\p{L}\p{N}]/u.test(text),
  'a spoiler or a skeleton': ({ box }) =>
    boxesUpTo(box)
      .slice(0, 3)
      .some(says(/spoiler|skeleton|placeholder/i)),
};
