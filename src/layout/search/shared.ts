// What the pages of one template have in common, so that it is opened, confirmed and explained once.

import { BoundedMap } from '../../collections/maps.ts';
import type { Link } from '../sample.ts';
import type { Explanation } from './explain.ts';
import type { Span } from './sweep.ts';
import type { View } from './tab.ts';

/** What a control and those in it have shown. */
export interface OpenedResult {
  views: { view: View; spans: Span[] }[];
  links: Link[];
  /** The URLs of the links that show while it is open. */
  shownLinks: string[];
}

/** A long run must take no more memory than a short one. */
const MAX_ENTRIES = 1000;

/** Each key starts with what stands for the page's sheets. An entry only spares work, and changes no result. */
export class Shared {
  /** Null where the result may depend on the rest of the page. */
  readonly opened = new BoundedMap<string, Promise<OpenedResult | null>>(MAX_ENTRIES);
  /** The widths at which a finding has started or ended. */
  readonly edges = new BoundedMap<string, number[]>(MAX_ENTRIES);
  readonly confirmed = new BoundedMap<string, true>(MAX_ENTRIES);
  readonly explained = new BoundedMap<string, Explanation>(MAX_ENTRIES);
}

export const keyOfSpan = (
  sheets: string,
  { state, height, opened }: View,
  { finding, widths }: Span,
): string =>
  JSON.stringify([
    sheets,
    state.label,
    height,
    opened.map(({ key }) => key),
    finding.key,
    finding.amount,
    finding.text,
    finding.elements,
    widths,
  ]);
