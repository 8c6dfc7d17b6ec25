// Scrollports and clips, as far as boxes tell. This only proposes what to ask the browser: see hit-test.ts.

import { builtIn, scrollPositionOf, scrollRangeOf, tagOf } from '../../runtime/built-in.ts';
import type { Rect } from '../sample.ts';
import { heightOf, intersect, isEmpty, widthOf } from './rects.ts';

export type Side = keyof Rect;
export type Axis = 0 | 1;

export const SIDES: Side[] = ['left', 'right', 'top', 'bottom'];
const AXES = [
  { start: 'left', end: 'right', size: 'Width' },
  { start: 'top', end: 'bottom', size: 'Height' },
] as const;

export const isSideways = (side: Side): boolean => side === 'left' || side === 'right';

const FAR = Number.POSITIVE_INFINITY;
const EVERYWHERE: Rect = { left: -FAR, top: -FAR, right: FAR, bottom: FAR };

type Shift = [least: number, most: number];

/** Something through which content is seen: the window, the page in it, or a box that clips or scrolls. */
export interface Port {
  /** What clips and scrolls. For the window and the page, it is the scrolling element. */
  element: Element;
  isViewport: boolean;
  /** Endless along an axis on which it doesn't clip. */
  rect: Rect;
  /** For each axis, how far a visitor's scrolling can move the content from where it is. */
  shifts: [Shift, Shift];
  /** It clips to a shape, so content can be cut within `rect` too. */
  isShaped: boolean;
  outer: Port | null;
  /** The nearest port that scrolls, or else the window. All that shares it keeps its distances. */
  scroller: Port;
  /** What is left of the content by the ports up to there. */
  clip: Rect;
}

export const scrolls = ({ shifts }: Pick<Port, 'shifts'>, axis: Axis): boolean =>
  shifts[axis][0] < shifts[axis][1];

function portOf(
  given: Pick<Port, 'isViewport' | 'element' | 'rect' | 'shifts' | 'outer' | 'isShaped'>,
): Port {
  const { rect, outer, isViewport } = given;
  const port = given as Port;
  port.clip = intersect(rect, outer?.clip ?? EVERYWHERE);
  for (const axis of [0, 1] as const)
    if (scrolls(port, axis)) Object.assign(port.clip, { [AXES[axis].start]: -FAR, [AXES[axis].end]: FAR });
  port.scroller = outer && !isViewport && !scrolls(port, 0) && !scrolls(port, 1) ? outer.scroller : port;
  return port;
}

/** Positions are negative where a scroller starts at its right or at its bottom. */
function shiftOf(element: Element, axis: Axis, isReversed: boolean): Shift {
  const range = scrollRangeOf(element, AXES[axis].size);
  if (range <= 0) return [0, 0];
  const position = scrollPositionOf(element)[axis];
  return position < 0 || (!position && isReversed)
    ? [position, position + range]
    : [position - range, position];
}

function isReversed(
  { direction, writingMode, display, flexDirection }: CSSStyleDeclaration,
  axis: Axis,
): boolean {
  const flips = display.endsWith('flex') && flexDirection === (axis ? 'column-reverse' : 'row-reverse');
  return axis ? flips : flips !== (direction === 'rtl' || writingMode.endsWith('-rl'));
}

/** The viewport takes its overflow from the root element, or else from the body. */
export function viewportOwner({ documentElement: root, body }: Document): Element {
  const { overflowX, overflowY } = getComputedStyle(root);
  return overflowX === 'visible' && overflowY === 'visible' && body ? body : root;
}

/** The port of all that scrolls with the page. Its `outer` is that of fixed boxes. */
export function pagePortOf(owner: Document): Port {
  const element = owner.scrollingElement ?? owner.documentElement;
  const { overflowX, overflowY } = getComputedStyle(viewportOwner(owner));
  const style = getComputedStyle(owner.body ?? element);
  const rect = { left: 0, top: 0, right: element.clientWidth, bottom: element.clientHeight };
  const common = { isViewport: true, element, rect, isShaped: false };
  const shiftOn = (axis: Axis, overflow: string): Shift =>
    /hidden|clip/.test(overflow) ? [0, 0] : shiftOf(element, axis, !axis && isReversed(style, axis));
  const still: Shift = [0, 0];
  const fixed = portOf({ ...common, shifts: [still, still], outer: null });
  return portOf({ ...common, shifts: [shiftOn(0, overflowX), shiftOn(1, overflowY)], outer: fixed });
}

/** A corner with less of a radius than this can't cut a letter. */
const MIN_RADIUS = 24;

/** The port through which a box shows its content, or the one around it if it clips nothing. */
export function innerPortOf(box: {
  element: Element;
  style: CSSStyleDeclaration;
  display: string;
  rect: Rect;
  port: Port;
}): Port {
  const { element, style, display, port: outer } = box;
  const { overflow, clipPath, contain, contentVisibility } = style;
  const containsPaint =
    contentVisibility === 'auto' || (contain !== 'none' && /paint|content|strict/.test(contain));
  const isShaped = clipPath !== 'none';
  if (overflow === 'visible' && !containsPaint && !isShaped) return outer;
  if (
    !isShaped &&
    /^(?:inline|contents|table-row.*)$/.test(display) &&
    !(tagOf(element) === 'svg' && element.querySelector('text, foreignObject'))
  )
    return outer;
  const rect = { ...EVERYWHERE };
  const shifts = [style.overflowX, style.overflowY].map((value, index): Shift => {
    const axis = index as Axis;
    const { start, end } = AXES[axis];
    if (value !== 'visible' || containsPaint || isShaped)
      [rect[start], rect[end]] = [box.rect[start], box.rect[end]];
    return /auto|scroll/.test(value) ? shiftOf(element, axis, isReversed(style, axis)) : [0, 0];
  }) as Port['shifts'];
  const isRound =
    Number.parseFloat(style.borderTopLeftRadius) >= MIN_RADIUS && !builtIn(element, 'scrollTop');
  return portOf({ isViewport: false, element, rect, shifts, outer, isShaped: isShaped || isRound });
}

/** The part of a port into which it pays to scroll. One that nothing around it moves may be partly out of sight. */
export function usefulPartOf({ outer }: Port, rect: Rect, axis: Axis): [from: number, to: number] {
  const { start, end } = AXES[axis];
  const [from, to] = [
    Math.max(rect[start], outer?.clip[start] ?? -FAR),
    Math.min(rect[end], outer?.clip[end] ?? FAR),
  ];
  return from < to ? [from, to] : [rect[start], rect[end]];
}

/** How far a port moves a coordinate when it is scrolled to bring that to a share of its size. */
export function shiftTowards(port: Port, axis: Axis, coordinate: number, share = 0.5): number {
  if (!scrolls(port, axis)) return 0;
  const [from, to] = usefulPartOf(port, port.rect, axis);
  const [least, most] = port.shifts[axis];
  return Math.min(most, Math.max(least, from + (to - from) * share - coordinate));
}

/** The first port that one side of a rectangle stays outside of, however it is scrolled, and by how much. */
export function cutOf(rect: Rect, side: Side, inner: Port): { port: Port; amount: number } | null {
  const axis = isSideways(side) ? 0 : 1;
  let coordinate = rect[side];
  for (let port: Port | null = inner; port; port = port.outer) {
    coordinate += shiftTowards(port, axis, coordinate);
    const amount = side === AXES[axis].start ? port.rect[side] - coordinate : coordinate - port.rect[side];
    if (amount > 1) return { port, amount };
  }
  return null;
}

/** Whether nothing of a rectangle is left by the clips around it. */
export const isOutOfSight = (rect: Rect, { clip }: Port): boolean =>
  widthOf(rect) > 0 && heightOf(rect) > 0 && isEmpty(intersect(rect, clip));
