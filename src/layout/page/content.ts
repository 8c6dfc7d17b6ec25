// What a visitor reads or uses: text, controls and logos.

import { classesOf, idOf } from '../../runtime/built-in.ts';
import type { Finding, Rect } from '../sample.ts';
import type { Box, Surroundings } from './boxes.ts';
import { colourOf } from './colours.ts';
import { hash, kindOf, nameOf } from './names.ts';
import { heightOf, intersect, isEmpty, widthOf } from './rects.ts';

export interface Content extends Surroundings {
  /** The box that holds the text, or is the control. */
  box: Box;
  /** The box that people know it by: the control around it, or else `box`. */
  owner: Box;
  isText: boolean;
  text: string;
  /** The same at every width and in every load. */
  key: number;
  /** For text, the part of each line that has ink. */
  rects: Rect[];
  /** What the clip leaves of them. */
  seen: Rect[];
  /** About the width of a letter. */
  slack: number;
}

/** Something wrong with one piece of content. `other` covers, cuts or fails to hold it. */
export interface Fault extends Pick<Finding, 'code' | 'amount' | 'detail' | 'isTransparent'> {
  content: Content;
  other: Box | undefined;
  /** What must be sound elsewhere, besides the content itself. */
  needs?: number[];
}

/** What the checks of one sample have found. */
export class Faults {
  readonly all: Fault[] = [];
  /** Content that is touched too little to report, and so is no evidence of a sound width either. */
  readonly doubtful = new Set<Content>();
  /** Keys that are sound here, besides those of the content. */
  readonly sound = new Set<number>();
}

const CONTROL = /^(?:a|button|input|select|textarea|summary)$/;
const FIELD = /^(?:input|select|textarea)$/;
/** The share of the font size that letters fill, in the middle of their line. */
const INK = 0.7;
const MIN_FONT_SIZE = 5;
/** Below this opacity, nothing can be read. */
export const FAINT = 0.1;

export const isField = ({ element }: Box): boolean => FIELD.test(element.localName);

function controlAround(box: Box): Box | undefined {
  for (let each: Box | null = box, depth = 0; each && depth < 4; each = each.parent, depth++)
    if (CONTROL.test(each.element.localName)) return each;
  return undefined;
}

const hasText = (box: Box): boolean =>
  box.texts.length > 0 || box.children.some((child) => !child.isLeftOut && hasText(child));

/** A link that is a whole card or row is known by what is in it. */
export const isCard = (box: Box): boolean =>
  !isField(box) && (heightOf(box.rect) > 100 || (hasText(box) && widthOf(box.rect) > 320));

/** A plain link is its text. Any other control is a thing of its own. */
function isControl(box: Box): boolean {
  const { element, style, rect, display } = box;
  if (!CONTROL.test(element.localName) || Math.min(widthOf(rect), heightOf(rect)) < 8) return false;
  if (element.localName === 'a' && !element.hasAttribute('href')) return false;
  if (isCard(box)) return false;
  return (
    isField(box) || (display !== 'inline' && (colourOf(style.backgroundColor)[3] > 0.5 || !hasText(box)))
  );
}

/** A small picture in the flow is there to be seen whole. */
const isLogo = ({ element, position, rect }: Box): boolean =>
  element.localName === 'img' &&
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

function inkOf({ left, right, top, bottom }: Rect, fontSize: number): Rect {
  const margin = Math.max(0, (bottom - top - fontSize * INK) / 2);
  return { left, right, top: top + margin, bottom: bottom - margin };
}

export function contentIn(boxes: Box[]): Content[] {
  const all: Content[] = [];
  const counts = new Map<number, number>();
  const range = document.createRange();
  const add = (box: Box, isText: boolean, text: string, rects: Rect[], slack: number): void => {
    const { clip, layer, isContained } = isText ? box.inner : box;
    const kind = hash(box.path, text);
    const count = counts.get(kind) ?? 0;
    counts.set(kind, count + 1);
    const seen = rects.map((rect) => intersect(rect, clip)).filter((rect) => !isEmpty(rect));
    const owner = controlAround(box) ?? box;
    all.push({
      box,
      owner,
      isText,
      text,
      key: hash(kind, `${count}`),
      rects,
      seen,
      slack,
      clip,
      layer,
      isContained,
    });
  };
  for (const box of boxes) {
    const { element, style, texts } = box;
    const mayHold = texts.length || CONTROL.test(element.localName) || element.localName === 'img';
    if (box.isLeftOut || !mayHold || style.visibility !== 'visible') continue;
    if (isLogo(box)) add(box, false, (element.getAttribute('alt') ?? '').trim().slice(0, 80), [box.rect], 6);
    if (isControl(box)) {
      const label =
        element.getAttribute('aria-label') ??
        element.getAttribute('placeholder') ??
        (isField(box) ? '' : element.textContent);
      add(box, false, (label ?? '').trim().slice(0, 80), [box.rect], 6);
    }
    const fontSize = texts.length ? Number.parseFloat(style.fontSize) : 0;
    if (fontSize < MIN_FONT_SIZE || isIndentedAway(style)) continue;
    const isUpright = style.writingMode === 'horizontal-tb';
    for (const node of texts) {
      range.selectNodeContents(node);
      const lines = [...range.getClientRects()].filter((rect) => rect.width > 1 && rect.height > 1);
      // The rectangle around turned text says little of where its letters are.
      if (!lines.length || !isUpright || (lines[0] as DOMRect).height > 2.2 * fontSize) continue;
      add(
        box,
        true,
        node.data.trim().slice(0, 80),
        lines.map((line) => inkOf(line, fontSize)),
        Math.max(3, fontSize * 0.4),
      );
    }
  }
  return all;
}

const MAX_NEEDS = 30;

/** One finding for each cause. Copies of one component count as one. */
export function findingsOf(faults: Fault[]): Finding[] {
  const findings = new Map<string, Finding>();
  for (const { code, content, other, amount, detail, needs = [], isTransparent } of faults) {
    const cause =
      other &&
      kindOf(other.element) + (classesOf(other.element).length || idOf(other.element) ? '' : other.path);
    const key = `${code} ${isTransparent ? 'transparent' : (detail ?? '')} ${cause ?? content.owner.path}`;
    const known = findings.get(key);
    const all = known?.needs ?? [];
    if (all.length < MAX_NEEDS) all.push([content.key, ...needs]);
    if (known && known.amount >= amount) continue;
    const boxes = other && other !== content.owner ? [content.owner, other] : [content.owner];
    const elements = boxes.map(({ element }) => element);
    findings.set(key, {
      code,
      key,
      // Only the worst of each cause is ever named.
      get elements() {
        return elements.map(nameOf);
      },
      text: content.text,
      amount,
      detail,
      needs: all,
      isTransparent,
    });
  }
  return [...findings.values()].map((finding) => ({ ...finding, amount: Math.round(finding.amount) }));
}
