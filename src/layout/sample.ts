// What passes between the page, which measures, and the search, which decides where.

import type { Location } from '../report/report.ts';

export const LAYOUT_CODES = [
  'overflow',
  'clipped',
  'overlap',
  'protrusion',
  'small-range',
  'invisible',
] as const;

export type LayoutCode = (typeof LAYOUT_CODES)[number];

/** From this width up a scrollbar takes room, as on a desktop. */
export const DESKTOP_WIDTH = 1024;

/** An element, for code and for people. */
export interface Named {
  /** Finds it. ` >>> ` leads into a shadow tree. */
  selector: string;
  /** Such as `button#pay`. */
  label: string;
}

/** Something that looks wrong at one width. It is a problem only if its content is sound somewhere else. */
export interface Finding {
  code: LayoutCode;
  /** The same at every width and in every load, and for all copies of one component. */
  key: string;
  /** The content first, and then what covers, cuts or fails to hold it. */
  elements: Named[];
  /** The start of the content's text. */
  text: string;
  /** How bad it is, in pixels. */
  amount: number;
  /** Words for the message, such as two colours. */
  detail?: string;
  /** It counts once every key in one of these lists has been sound in some sample. */
  needs: number[][];
  /** Pages hide text in this way on purpose, so it counts only in a state with reduced motion. */
  isTransparent?: boolean;
}

/** Where an element stands that has something to see in it. */
export type Extent = [key: number, parent: number, left: number, width: number, isBlock: boolean];

export interface Sample {
  findings: Finding[];
  /** The keys of what is sound here, without those that this document has given before. */
  sound: number[];
  /** On request: every block that is shown. */
  extents?: Extent[];
  /** What could not be looked at, such as a frame. */
  unseen: string[];
  hasScripts: boolean;
}

export interface MeasureOptions {
  /** The measuring waits until the page has this width. */
  width: number;
  ignore: readonly string[];
  withExtents?: boolean;
  /** False where the colours on the screen are not those that the visitor gets, as in print. */
  withColours: boolean;
}

/** In CSS pixels, from the corner of the viewport. */
export interface Rect {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** A rule that changes an element at a boundary. */
export interface RuleAtBoundary {
  query: string;
  location: Location;
  /** The query starts there, and doesn't end there. */
  holdsAbove: boolean;
}

/** The measuring script, as others call it. */
export interface LayoutHandle {
  measure(options: MeasureOptions): Promise<Sample>;
  /** What makes the page itself scroll sideways, as it is now. */
  overflow(): { pixels: number; element: Named } | null;
  /** Names blocks of the last sample that had extents. */
  nameExtents(keys: number[]): Named[];
  /** The nearest rule around the elements whose query starts or ends at this width. It needs the inspector. */
  ruleAt(boundary: number, selectors: string[]): RuleAtBoundary | null;
  /** Scrolls to the first element that is shown, and says where they all are. */
  reveal(selectors: string[]): Promise<Rect[]>;
  /** Outlines the elements for as long as the document lasts: the first with a solid line, the others dashed. */
  outline(selectors: string[]): void;
  /** Hides scrollbars at the widths of phones and tablets. */
  start(): void;
  /** Undoes `start`, and puts back the scroll positions of then. */
  stop(): void;
}
