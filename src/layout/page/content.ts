// What a visitor reads or uses: text, controls and logos.

import { hash } from '../../collections/hash.ts';
import type { Rect } from '../sample.ts';
import type { Box } from './boxes.ts';
import { colourOf } from './colours.ts';
import { textOf } from './names.ts';
import type { Port } from './ports.ts';
import { heightOf, intersect, isEmpty, unionOf, widthOf } from './rects.ts';

export interface Content {
  /** The box that holds the text, or is the control. */
  box: Box;
  /** The box that people know it by: the control around it, or else `box`. */
  owner: Box;
  /** A `value` is the text in a field, or the label of an `<input>` that is a button. */
  kind: 'text' | 'value' | 'control' | 'logo';
  text: string;
  /** The same at every width and in every load. */
  key: number;
  /** For text, the part of each line that has ink. */
  rects: Rect[];
  /** What the clips leave of them. */
  seen: Rect[];
  /** About the width of a letter. */
  slack: number;
  port: Port;
  /** What to ask where it is once something has been scrolled, and its answer before that. */
  node: Text | null;
  origin: Rect;
}

const CONTROL = /^(?:a|button|input|select|textarea|summary)$/;
const FIELD = /^(?:input|select|textarea)$/;
const WITH_VALUE = /^(?:text|email|search|tel|url|number|submit|button|reset)$/;
/** The share of the font size that letters fill, in the middle of their line. */
const INK = 0.7;
const MIN_FONT_SIZE = 5;
/** Below this opacity, nothing can be read. */
export const FAINT = 0.1;

export const isField = ({ tag }: Box): boolean => FIELD.test(tag);

export const isText = ({ kind }: Content): boolean => kind === 'text' || kind === 'value';

export const isPressable = ({ tag, element }: Box): boolean =>
  CONTROL.test(tag) && (tag !== 'a' || element.hasAttribute('href'));

function controlAround(box: Box): Box | undefined {
  for (let each: Box | null = box, depth = 0; each && depth < 4; each = each.parent, depth++)
    if (CONTROL.test(each.tag)) return each;
  return undefined;
}

const hasText = (box: Box): boolean =>
  box.texts.length > 0 || box.children.some((child) => !child.isLeftOut && hasText(child));

/** A link that is a whole card or row is known by what is in it. */
export const isCard = (box: Box): boolean =>
  !isField(box) && (heightOf(box.rect) > 100 || (hasText(box) && widthOf(box.rect) > 320));

const isOutlined = ({ style }: Box): boolean =>
  style.borderLeftWidth !== '0px' &&
  style.borderTopWidth !== '0px' &&
  colourOf(style.borderLeftColor)[3] > 0.5;

const hasFace = (box: Box): boolean =>
  isField(box) || colourOf(box.background.backgroundColor)[3] > 0.5 || isOutlined(box);

/** A plain link is its text. Any other control is a thing of its own. */
function isControl(box: Box): boolean {
  const { rect, display } = box;
  if (!isPressable(box) || Math.min(widthOf(rect), heightOf(rect)) < 8 || isCard(box)) return false;
  return isField(box) || (display !== 'inline' && (hasFace(box) || !hasText(box)));
}

/** A link around an icon may be far wider than what is seen of it. */
function faceOf(box: Box): Rect {
  const leavesOf = (each: Box): Rect[] =>
    each.children.length && each.tag !== 'svg'
      ? each.children.flatMap(leavesOf)
      : each.isLeftOut || isEmpty(each.rect)
        ? []
        : [each.rect];
  const leaves = widthOf(box.rect) > 64 && !hasFace(box) ? leavesOf(box) : [];
  return leaves.length ? intersect(unionOf(leaves), box.rect) : box.rect;
}

/** A small picture in the flow is there to be seen whole. */
const isLogo = ({ element, tag, position, rect }: Box): boolean =>
  tag === 'img' &&
  position === 'static' &&
  (element as HTMLImageElement).naturalWidth > 0 &&
  element.getAttribute('alt') !== '' &&
  heightOf(rect) >= 16 &&
  heightOf(rect) <= 100 &&
  widthOf(rect) <= 240;

/** Text that is indented out of its box stands in for a picture or an icon. */
function isIndentedAway(style: CSSStyleDeclaration): boolean {
  const indent = Math.abs(Number.parseFloat(style.textIndent));
  return indent >= 100 || (indent > 0 && indent >= Number.parseFloat(style.width) - 1);
}

/** An icon font draws such a word as one sign. It shows as letters only where that font has not loaded. */
const isNameOfIcon = ({ data, parentElement }: Text): boolean =>
  /^\s*[a-z\d_]+\s*$/.test(data) &&
  /material-(?:icons|symbols)/.test(parentElement?.getAttribute('class') ?? '');

function inkOf({ left, right, top, bottom }: Rect, fontSize: number, isUpright = true): Rect {
  const margin = Math.max(0, ((isUpright ? bottom - top : right - left) - fontSize * INK) / 2);
  return isUpright
    ? { left, right, top: top + margin, bottom: bottom - margin }
    : { top, bottom, left: left + margin, right: right - margin };
}

let canvas: OffscreenCanvasRenderingContext2D | undefined;

export function widthOfText(text: string, style: CSSStyleDeclaration): number {
  canvas ??= new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;
  canvas.font = `${style.fontStyle} ${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
  return canvas.measureText(style.textTransform === 'uppercase' ? text.toUpperCase() : text).width;
}

/** Where the text of an `<input>` would be if nothing cut it. No range reaches it, so a canvas measures it. */
function valueRectOf({ element, style, rect }: Box): Rect {
  const { value, clientLeft, clientTop } = element as HTMLInputElement;
  const width = widthOfText(value, style);
  const padding = (side: string): number => Number.parseFloat(style.getPropertyValue(`padding-${side}`));
  const [from, to] = [rect.left + clientLeft + padding('left'), rect.right - clientLeft - padding('right')];
  const isAtEnd =
    /right|end/.test(style.textAlign) || (style.direction === 'rtl' && style.textAlign === 'start');
  const left = from + Math.max(0, to - from - width) * (style.textAlign === 'center' ? 0.5 : isAtEnd ? 1 : 0);
  const [top, bottom] = [rect.top + clientTop + padding('top'), rect.bottom - clientTop - padding('bottom')];
  return { left, right: left + width, top, bottom };
}

export const isButtonInput = ({ element }: Box): boolean =>
  /^(?:submit|button|reset)$/.test((element as HTMLInputElement).type);

export function contentIn(boxes: Box[]): Content[] {
  const all: Content[] = [];
  const counts = new Map<number, number>();
  const range = document.createRange();
  function add(
    box: Box,
    kind: Content['kind'],
    text: string,
    rects: Rect[],
    slack = 6,
    node?: Text,
    origin = box.rect,
  ): void {
    const port = node ? box.inner : box.port;
    const alike = hash(box.path, kind + text);
    const count = counts.get(alike) ?? 0;
    counts.set(alike, count + 1);
    const seen = rects.map((rect) => intersect(rect, port.clip)).filter((rect) => !isEmpty(rect));
    const owner = controlAround(box) ?? box;
    all.push({
      box,
      owner,
      kind,
      text,
      key: hash(alike, `${count}`),
      rects,
      seen,
      slack,
      port,
      node: node ?? null,
      origin,
    });
  }
  for (const box of boxes) {
    const { element, style, texts, tag } = box;
    if (box.isLeftOut || !(texts.length || CONTROL.test(tag) || tag === 'img') || !box.isVisible) continue;
    if (isLogo(box)) add(box, 'logo', (element.getAttribute('alt') ?? '').trim().slice(0, 80), [box.rect]);
    const { value, type } = (tag === 'input' ? element : {}) as Partial<HTMLInputElement>;
    const isOwnControl = isControl(box);
    // What a visitor has typed, or a page has filled in for them, is not for a report.
    const label = !isField(box)
      ? ''
      : isButtonInput(box)
        ? value
        : (element.getAttribute('aria-label') ?? element.getAttribute('placeholder'));
    if (isOwnControl)
      add(box, 'control', isField(box) ? (label ?? '').slice(0, 80) : textOf(element), [faceOf(box)]);
    const hasValue = isOwnControl && !!value && WITH_VALUE.test(type ?? '');
    const fontSize = texts.length || hasValue ? Number.parseFloat(style.fontSize) : 0;
    if (fontSize < MIN_FONT_SIZE || isIndentedAway(style)) continue;
    const slack = Math.max(3, fontSize * 0.4);
    if (hasValue) {
      const ink = inkOf(valueRectOf(box), fontSize);
      add(
        box,
        'value',
        (label ?? '').slice(0, 80),
        [isButtonInput(box) ? ink : intersect(ink, box.rect)],
        slack,
      );
    }
    for (const node of texts) {
      if (isNameOfIcon(node)) continue;
      range.selectNodeContents(node);
      const given = [...range.getClientRects()];
      const lines = given.filter((rect) => rect.width > 1 && rect.height > 1);
      const [first] = lines;
      if (!first) continue;
      const isUpright = first.height <= 2.2 * fontSize || style.writingMode === 'horizontal-tb';
      // With `zoom` or a scale, the letters are as much smaller as their line.
      const size = Math.min(fontSize, isUpright ? first.height : first.width);
      const inks = lines.map((line) => inkOf(line, size, isUpright));
      add(box, 'text', node.data.trim().slice(0, 80), inks, slack, node, given[0]);
    }
  }
  return all;
}
