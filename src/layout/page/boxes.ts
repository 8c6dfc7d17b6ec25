// The boxes of a document as it is laid out now.

import { hash } from '../../collections/hash.ts';
import { builtIn, isElement, matches, tagOf } from '../../runtime/built-in.ts';
import type { Rect } from '../sample.ts';
import { innerPortOf, isOutOfSight, type Port, pagePortOf, viewportOwner } from './ports.ts';
import { areaOf, heightOf, intersect, widthOf } from './rects.ts';
import { ancestryOf, flatChildrenOf, isRendered, rootsOf } from './tree.ts';

export type Background = Pick<CSSStyleDeclaration, 'backgroundColor' | 'backgroundImage' | 'backgroundSize'>;

export interface Box {
  element: Element;
  tag: string;
  style: CSSStyleDeclaration;
  display: string;
  position: string;
  /** Several checks need these, and each read of a computed style takes time. */
  background: Background;
  isVisible: boolean;
  rect: Rect;
  parent: Box | null;
  children: Box[];
  texts: Text[];
  /** Its place in the document, and that of its last descendant. */
  order: number;
  lastOrder: number;
  /** Stands for the tags on the way to it. */
  path: number;
  /** The port through which it is seen, and the one through which its content is. */
  port: Port;
  inner: Port;
  /** The nearest box with `position: sticky`, which may be this one. */
  sticky?: Box;
  /** The `<svg>` around it. */
  svg?: Box;
  /** With that of its ancestors. */
  opacity: number;
  /** It isn't there to be read: it is ignored, or hidden on purpose. */
  isLeftOut: boolean;
  isIgnored: boolean;
}

/** Beyond this, the rest of the page is left out. */
export const MAX_BOXES = 60_000;

const { ELEMENT_NODE, TEXT_NODE } = Node;

export const REPLACED = /^(?:img|svg|video|canvas|iframe|object|embed)$/;
const WITHOUT_CHILDREN = /^(?:select|textarea|video|canvas|object|math)$/;

export const isInside = (box: Box, outer: Box): boolean =>
  box.order >= outer.order && box.order <= outer.lastOrder;

export const isOutOfFlow = ({ position }: Box): boolean => position === 'absolute' || position === 'fixed';

export const isFixedOrSticky = ({ position }: Box): boolean => position === 'fixed' || position === 'sticky';

export const isTransformed = ({ style }: Box): boolean =>
  !/^(?:none|matrix\(1, 0, 0, 1, 0, 0\))$/.test(style.transform) || style.translate !== 'none';

/** From side to side. A parent is often less tall than a button in its corner. */
export const liesInParent = ({ rect, parent }: Box): boolean =>
  !!parent &&
  areaOf(intersect(rect, parent.rect)) > areaOf(rect) / 2 &&
  widthOf(intersect(rect, parent.rect)) > widthOf(rect) - 1;

/** From a box out to another, without that one. */
export function boxesUpTo(box: Box, outer?: Box | null): Box[] {
  const boxes: Box[] = [];
  for (let each: Box | null = box; each && each !== outer; each = each.parent) boxes.push(each);
  return boxes;
}

/** The box whose lines hold the text of this one. */
export const blockOf = (box: Box): Box =>
  /^(?:inline|contents)$/.test(box.display) && box.parent && box.parent.tag !== 'svg'
    ? blockOf(box.parent)
    : box;

/** These boxes and all around them. */
export function filledBy(boxes: Box[]): Set<Box> {
  const filled = new Set<Box>();
  for (const box of boxes)
    for (let each: Box | null = box; each && !filled.has(each); each = each.parent) filled.add(each);
  return filled;
}

/** In CSS pixels. A narrower row may be a sidebar that has been folded down to its icons. */
const MIN_ROW = 200;

/** It is to end in an ellipsis where room is short, and the rest of its row has left no room even for that. */
export function isSqueezed(box: Box): boolean {
  const { element, rect, style, opacity } = box;
  if (
    widthOf(rect) > 1.6 * Number.parseFloat(style.fontSize) ||
    heightOf(rect) < 10 ||
    !opacity ||
    style.maxWidth === '0px'
  )
    return false;
  const row = boxesUpTo(box)
    .slice(1, 4)
    .find(({ display }) => /flex|grid/.test(display));
  const first = builtIn(element, 'firstElementChild');
  return (
    !!row &&
    widthOf(row.rect) >= MIN_ROW &&
    [style, first && getComputedStyle(first)].some((each) => each?.textOverflow === 'ellipsis')
  );
}

/** For screen readers only, folded away, or shut out by the page. */
function isHiddenOnPurpose(box: Box): boolean {
  const { element, style, rect, port, inner, tag } = box;
  const isFolded =
    inner !== port &&
    ((widthOf(inner.rect) <= 2 && !isSqueezed(box)) ||
      heightOf(inner.rect) <= 2 ||
      isOutOfSight(rect, port) ||
      /^(?:inset\([^)]*(?:50|100)%|circle\(0)/.test(style.clipPath));
  return (
    isFolded ||
    (isOutOfFlow(box) && style.clip !== 'auto' && style.clip !== '') ||
    (heightOf(rect) < 40 && style.contentVisibility === 'hidden') ||
    tag === 'marquee' ||
    element.hasAttribute('inert')
  );
}

/** The upright labels of a chart. Its shapes are one picture. */
const labelsIn = (svg: Element): Element[] =>
  [
    ...svg.querySelectorAll<SVGGraphicsElement>(
      ':is(text, foreignObject):not(:is(defs, symbol, mask, clipPath, pattern, foreignObject) *)',
    ),
  ].filter((label) => isRendered(label) && !label.getCTM()?.b);

function childrenOf({ element, tag }: Box): Iterable<Node> {
  if (tag === 'svg') return labelsIn(element);
  if (WITHOUT_CHILDREN.test(tag)) return [];
  return tag === 'details' && !element.hasAttribute('open')
    ? element.querySelectorAll(':scope > summary')
    : flatChildrenOf(element);
}

/** The browser tells the containing block of a positioned box, as its `offsetParent`. */
function portAround(element: Element, position: string, parent: Box, page: Port): Port {
  if (position !== 'absolute' && position !== 'fixed') return parent.inner;
  const block = builtIn(element as HTMLElement, 'offsetParent');
  if (block === undefined) return parent.inner;
  const box = boxesUpTo(parent).find((each) => each.element === block);
  if (box && (box.tag !== 'body' || box.position !== 'static')) return box.inner;
  return position === 'fixed' ? (page.outer as Port) : page;
}

/**
 * In the order of the document, the root element first. With `only`, it has just those elements, with all that is
 * around them and in them.
 */
export function boxesOf(owner: Document, ignore: readonly string[], only?: Element[]): Box[] {
  rootsOf(owner);
  const boxes: Box[] = [];
  const [page, overflowOwner] = [pagePortOf(owner), viewportOwner(owner)];
  const ignored = ignore.join();
  const onTheWay = only && new Set(only.flatMap(ancestryOf));

  function visit(element: Element, parent: Box | null, isWanted: boolean): void {
    if (!isWanted && !onTheWay?.has(element)) return;
    const style = getComputedStyle(element);
    const { display } = style;
    if (display === 'none' || boxes.length >= MAX_BOXES) return;
    const { position, backgroundColor, backgroundImage } = style;
    const backgroundSize = backgroundImage === 'none' ? 'auto' : style.backgroundSize;
    const tag = tagOf(element);
    const port = parent ? portAround(element, position, parent, page) : page;
    const isIgnored = !!parent?.isIgnored || (!!ignored && matches(element, ignored));
    const box: Box = {
      element,
      tag,
      style,
      display,
      position,
      background: { backgroundColor, backgroundImage, backgroundSize },
      isVisible: style.visibility === 'visible',
      rect: display === 'contents' && parent ? parent.rect : element.getBoundingClientRect(),
      parent,
      children: [],
      texts: [],
      order: boxes.length,
      lastOrder: boxes.length,
      path: hash(parent?.path ?? 0, tag),
      port,
      inner: port,
      opacity: Number(style.opacity) * (parent?.opacity ?? 1),
      isLeftOut: false,
      isIgnored,
    };
    if (parent && element !== overflowOwner) box.inner = innerPortOf(box);
    box.sticky = position === 'sticky' ? box : parent?.sticky;
    box.svg = parent?.tag === 'svg' ? parent : parent?.svg;
    box.isLeftOut = !!parent?.isLeftOut || isIgnored || isHiddenOnPurpose(box);
    boxes.push(box);
    parent?.children.push(box);
    const wantsAll = isWanted || !!only?.includes(element);
    for (const node of childrenOf(box)) {
      const { nodeType } = node;
      if (nodeType === TEXT_NODE) {
        if (/\S/.test((node as Text).data)) box.texts.push(node as Text);
      } else if (nodeType === ELEMENT_NODE || isElement(node)) visit(node as Element, box, wantsAll);
    }
    box.lastOrder = boxes.length - 1;
  }

  visit(owner.documentElement, null, !only);
  return boxes;
}
