// What the inspector tells the panel and the Elements pane.

import type { Definition, ExplainedTerm, Explanation, Location, Problem, Use, Value } from './report.ts';

export interface SnapshotRequest {
  /** The stamp of the listing that the panel holds. */
  stamp: string | null;
  /** The id of the selected definition. */
  selected: string | null;
  /** The query to try. */
  query: string;
  wait: boolean;
}

/** What the panel draws. The listing is large and changes seldom, so it is sent only when it has. */
export interface Snapshot {
  stamp: string;
  listing: Listing | null;
  /** The value of each row of the listing. */
  values: (Value | null)[];
  /** The same for its plain queries. */
  queryValues: boolean[];
  viewport: Sizes;
  detail: Detail | null;
  trial: Explanation | null;
}

/** The viewport as queries see it, and as it really is. */
export interface Sizes {
  width: number;
  height: number;
  realWidth: number;
  realHeight: number;
}

export interface ElementReport {
  /** Such as `p#intro.lead`. */
  element: string;
  blocks: ElementBlock[];
  /** How many blocks were left out. */
  more: number;
  /** How many sheets may have rules for it that the browser hides. */
  unreached: number;
  viewport: Sizes;
  isTop: boolean;
  reading: boolean;
}

/** One media rule that has something to say of an element. */
export interface ElementBlock {
  /** As authored, outermost first. */
  queries: string[];
  inferred: boolean;
  value: boolean | null;
  /** The terms that decide the value. */
  deciders: Pick<ExplainedTerm, 'text' | 'value' | 'note'>[];
  location: Location | null;
  widths: Interval[] | null;
  /** The changes to the emulation that would make it apply. Null if it does, or if none would. */
  cure: Cure | null;
  /** A nested rule has the selectors around it first. */
  rules: { selectors: string[]; declarations: string; blocks: string[]; beaten?: Beaten }[];
}

/** The declarations of a rule that never win, and the later rule that beats them. */
export interface Beaten {
  properties: string[];
  selector: string;
  query: string;
  location: Location | null;
}

/** Changes to the emulation. Null lets go of a name. */
export type Cure = Record<string, Value | null>;

/** The elements that the rules of one row match. */
export interface MatchedElements {
  /** The key names the element until the next list is made. */
  elements: { key: number; name: string; isRendered: boolean }[];
  /** How many were left out. */
  more: number;
  /** How many sheets may have such rules that the browser hides. */
  unreached: number;
}

/** An outline goes after this many milliseconds unless it is asked for again, so that closing DevTools leaves none. */
export const OUTLINE_LIFE = 2000;

export interface Row extends Omit<Definition, 'uses' | 'value'> {
  useCount: number;
  /** The widths at which it is true, if it depends on the width. */
  widths: Interval[] | null;
}

export interface QueryRow {
  id: string;
  query: string;
  /** Of its first use. */
  location: Location | null;
  useCount: number;
  widths: Interval[] | null;
}

export interface Listing {
  url: string;
  /** Without emulation. */
  environment: Record<string, string | number | null>;
  rows: Row[];
  queries: QueryRow[];
  /** The features that the page's queries test, with how many rules each moves. Most first. */
  features: { name: string; rules: number }[];
  problems: Problem[];
  /** For each name that the page's CSS compares with a value, those values. */
  suggestions: { name: string; values: (number | string)[] }[];
  /** The evaluator started after the page's scripts, and may have missed what they did. */
  late: boolean;
  /** Sheets or source maps are still being read. */
  reading: boolean;
  hasSourceMaps: boolean;
}

/** In CSS pixels. `to` is null for no upper bound. */
export interface Interval {
  from: number;
  to: number | null;
  includesFrom: boolean;
  includesTo: boolean;
  /** Each end as it was written, such as `30em`. */
  fromText?: string;
  toText?: string;
}

export interface Detail {
  id: string;
  tree: ExplainedTerm | null;
  /** The first of its uses. The row has their number. Those that share a line have the first selector of their rules. */
  uses: (Use & { selector?: string })[];
}

export interface Excerpt {
  firstLine: number;
  /** The column at which each line was cut, from 1. More than 1 for minified text. */
  firstColumn: number;
  lines: string[];
}
