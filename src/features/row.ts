// What a row of the table of features can say. table.ts has the rows.

interface Common {
  /** For the panel. */
  label: string;
  /** It is about the viewport, so emulating it leaves frames alone: each has a viewport of its own. */
  ofViewport?: boolean;
  /** Other names that browsers or drafts have for it. */
  aliases?: readonly string[];
}

export interface DiscreteFeature extends Common {
  /** A media type is written bare, as in `@media print`. */
  type: 'discrete' | 'media-type';
  values: readonly (string | number)[];
  /** What an ordinary visitor has: a desktop browser with a mouse, and no preferences. */
  ordinary: string | number;
  /** The value for which `(feature)` alone is false, if there is one. */
  falsy?: string | number;
  /** Each value also matches those before it. */
  cumulative?: boolean;
  /** For a feature about all input devices: the one about the primary device, whose value it matches too. */
  primary?: string;
}

export interface RangeFeature extends Common {
  type: 'range';
  unit: 'px' | 'dppx' | 'integer' | 'ratio';
  ordinary: number;
  /** For a ratio: the two features that it follows from. It can't be emulated by itself. */
  of?: readonly [string, string];
  /** It is 0 while this other feature is emulated above 0, unless it is emulated too. */
  excludedBy?: string;
}

export type Feature = DiscreteFeature | RangeFeature;
