// The boxes of a page as it is laid out now, each with what its ancestors do to it.

import { builtIn, isElement, matches, scrollRangeOf, tagOf } from '../../runtime/built-in.ts';
import type { Rect } from '../sample.ts';
import { type Colour, colourOf, over } from './colours.ts';
import { hash, type ShadowOf } from './names.ts';
import { heightOf, intersect, isEmpty, widthOf } from './rects.ts';

export type Side = keyof Rect;

/** The part of the page that a visitor can see or scroll to, and for each side the box that ends it. */
export interface Clip extends Rect {
  by: Partial<Record<Side, Box>>;
}

/** What a box hands down. A positioned box takes this from its containing block, and not from its parent. */
export interface Surroundings {
  clip: Clip;
  /** The nearest box that moves against the rest: it scrolls, is fixed or sticky, or is a popup. */
  layer: Box | null;
  /** Some box around it keeps it from widening the page. */
  isContained: boolean;
}

export interface Box extends Surroundings {
  element: Element;
  style: CSSStyleDeclaration;
  display: string;
  position: string;
  rect: Rect;
  parent: Box | null;
  children: Box[];
  texts: Text[];
  /** Its place in the document, and that of its last descendant. */
  order: number;
  lastOrder: number;
  /** Stands for the tags and ids on the way to it. */
  path: number;
  /** For what is in its flow. */
  inner: Surroundings;
  isTransformed: boolean;
  /** With that of its ancestors. */
  opacity: number;
  /** It isn't there to be read: it is for screen readers, folded away, ignored, or on the move for ever. */
  isLeftOut: boolean;
  /** The colour behind its content. Null on a picture. */
  backdrop: Colour | null;
  /** For each stacking context around it, and last for the nearest positioned box: the z-index and the order. */
  stack: number[];
}

/** Beyond this, the rest of the page is left out. */
export const MAX_BOXES = 60_000;

export const FAR = Number.POSITIVE_INFINITY;
export const REPLACED = /^(?:img|svg|video|canvas|iframe|object|embed)$/;
const WITHOUT_CHILDREN = /^(?:select|textarea|svg|video|canvas|object|math)$/;
const POPUP =
  'dialog, [popover], [role=dialog], [role=menu], [role=listbox], [role=tooltip], [aria-expanded=true] + *, details > *';

/** An open menu or drawer with no role is known by how it floats above the page. */
const isPopup = (element: Element, { boxShadow, zIndex }: CSSStyleDeclaration): boolean =>
  matches(element, POPUP) || (boxShadow !== 'none' && Number(zIndex) >= 100);

export const isInside = (box: Box, outer: Box): boolean =>
  box.order >= outer.order && box.order <= outer.lastOrder;

/** These boxes and all around them. */
export function filledBy(boxes: Box[]): Set<Box> {
  const filled = new Set<Box>();
  for (const box of boxes)
    for (let each: Box | null = box; each && !filled.has(each); each = each.parent) filled.add(each);
  return filled;
}

/** The viewport takes its overflow from the root element, or else from the body. */
export function viewportOwner(): Element {
  const { documentElement: root, body } = document;
  const { overflowX, overflowY } = getComputedStyle(root);
  return overflowX === 'visible' && overflowY === 'visible' && body ? body : root;
}

function childrenOf(element: Element, style: CSSStyleDeclaration, shadowOf: ShadowOf): Iterable<Node> {
  if (WITHOUT_CHILDREN.test(element.localName) || style.contentVisibility === 'hidden') return [];
  if (element.localName === 'details' && !element.hasAttribute('open'))
    return element.querySelectorAll(':scope > summary');
  const assigned = element.localName === 'slot' ? (element as HTMLSlotElement).assignedNodes() : [];
  return assigned.length ? assigned : builtIn(shadowOf(element) ?? element, 'childNodes');
}

/** What a box's own `overflow` leaves of its content. Whatever a visitor can scroll to counts as seen. */
function innerOf(box: Box, overflowX: string, overflowY: string): Surroundings {
  const { element, rect } = box;
  const clip = { ...box.clip, by: { ...box.clip.by } };
  let { layer } = box;
  for (const [overflow, start, end, size] of [
    [overflowX, 'left', 'right', 'Width'],
    [overflowY, 'top', 'bottom', 'Height'],
  ] as const) {
    if (overflow === 'visible') continue;
    if (/auto|scroll/.test(overflow) && scrollRangeOf(element, size) > 0) {
      [clip[start], clip[end], layer] = [-FAR, FAR, box];
      continue;
    }
    if (rect[start] >= clip[start]) [clip[start], clip.by[start]] = [rect[start], box];
    if (rect[end] <= clip[end]) [clip[end], clip.by[end]] = [rect[end], box];
  }
  return { clip, layer, isContained: box.isContained || overflowX !== 'visible' };
}

/** What scrolling the page can reach, and what stays in view of a fixed box. */
function viewportClips(owner: Element): { page: Clip; fixed: Clip } {
  const { clientWidth } = document.scrollingElement ?? document.documentElement;
  const fixed = { left: 0, right: clientWidth, top: -FAR, bottom: FAR, by: {} };
  const page = { ...fixed, top: -scrollY };
  if (/hidden|clip/.test(getComputedStyle(owner).overflowX)) return { page, fixed };
  const isRightToLeft = getComputedStyle(document.body ?? owner).direction === 'rtl';
  return {
    fixed,
    page: {
      ...page,
      left: isRightToLeft ? -FAR : -scrollX,
      right: isRightToLeft ? clientWidth - scrollX : FAR,
    },
  };
}

function canvasColour(): Colour {
  const { colorScheme } = getComputedStyle(document.documentElement);
  const schemes =
    colorScheme === 'normal'
      ? (document.querySelector('meta[name=color-scheme]')?.getAttribute('content') ?? '')
      : colorScheme;
  const isDark =
    schemes.includes('dark') &&
    (!schemes.includes('light') || matchMedia('(prefers-color-scheme: dark)').matches);
  return isDark ? [18, 18, 18, 1] : [255, 255, 255, 1];
}

/** In the order of the document, the root element first. */
export function boxesOf(shadowOf: ShadowOf, ignore: readonly string[]): Box[] {
  const boxes: Box[] = [];
  const owner = viewportOwner();
  const clips = viewportClips(owner);
  const leftOut = ['[inert]', ...ignore].join();

  /** `context` is the stack of the nearest stacking context. */
  function visit(
    element: Element,
    parent: Box | null,
    absolute: Surroundings,
    fixed: Surroundings | null,
    context: number[],
  ): void {
    const style = getComputedStyle(element);
    const { display, position, overflowX, overflowY, zIndex } = style;
    if (display === 'none' || boxes.length >= MAX_BOXES) return;
    const rect = display === 'contents' && parent ? parent.rect : element.getBoundingClientRect();
    const isOutOfFlow = position === 'absolute' || position === 'fixed';
    const isFixed = position === 'fixed' && !fixed;
    const around = isFixed
      ? { clip: clips.fixed, layer: null, isContained: true }
      : ((position === 'fixed' ? fixed : isOutOfFlow ? absolute : parent?.inner) ?? absolute);
    const opacity = Number(style.opacity);
    const isTransformed = style.transform !== 'none' || style.translate !== 'none';
    const hasIndex = zIndex !== 'auto' && (position !== 'static' || /flex|grid/.test(parent?.display ?? ''));
    const isContext =
      hasIndex || isTransformed || opacity < 1 || position === 'fixed' || position === 'sticky';
    const below = parent ? parent.backdrop : canvasColour();
    const background = colourOf(style.backgroundColor);
    const clipsContent =
      (overflowX !== 'visible' || overflowY !== 'visible') &&
      element !== owner &&
      !!parent &&
      !/^(?:inline|contents|table-row.*)$/.test(display);
    const order = boxes.length;
    const box: Box = {
      clip: around.clip,
      layer: around.layer,
      isContained: around.isContained,
      inner: around,
      element,
      style,
      display,
      position,
      rect,
      parent,
      children: [],
      texts: [],
      order,
      lastOrder: order,
      path: hash(parent?.path ?? 0, tagOf(element)),
      isTransformed,
      opacity: opacity * (parent?.opacity ?? 1),
      isLeftOut:
        !!parent?.isLeftOut ||
        (clipsContent &&
          (Math.min(widthOf(rect), heightOf(rect)) <= 2 || isEmpty(intersect(rect, around.clip)))) ||
        (isOutOfFlow && style.clip !== 'auto' && style.clip !== '') ||
        /^(?:inset\([^)]*(?:50|100)%|circle\(0|polygon\((?:0px 0px(?:, |\))){3})/.test(style.clipPath) ||
        (isTransformed &&
          style.backfaceVisibility === 'hidden' &&
          style.transform.startsWith('matrix3d(-')) ||
        style.animationIterationCount.includes('infinite') ||
        element.localName === 'marquee' ||
        matches(element, leftOut),
      backdrop:
        style.backgroundImage !== 'none'
          ? null
          : background[3] === 1
            ? background
            : below && over(background, below),
      stack:
        isContext || position !== 'static'
          ? [...context, hasIndex ? Number(zIndex) : 0, order]
          : (parent?.stack ?? []),
    };
    if (isFixed || position === 'sticky' || (isOutOfFlow && isPopup(element, style))) box.layer = box;
    box.inner = clipsContent ? innerOf(box, overflowX, overflowY) : box;
    boxes.push(box);
    parent?.children.push(box);

    const holdsAbsolute = position !== 'static' || isTransformed;
    for (const node of childrenOf(element, style, shadowOf)) {
      if (isElement(node))
        visit(
          node,
          box,
          holdsAbsolute ? box.inner : absolute,
          isTransformed ? box.inner : fixed,
          isContext ? box.stack : context,
        );
      else if (node.nodeType === Node.TEXT_NODE && /\S/.test((node as Text).data))
        box.texts.push(node as Text);
    }
    box.lastOrder = boxes.length - 1;
  }

  visit(document.documentElement, null, { clip: clips.page, layer: null, isContained: false }, null, []);
  return boxes;
}
