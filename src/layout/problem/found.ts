// A problem as the search gives it, before it is put into words.

import type { BoundarySide, Cause, Location } from '../../report/report.ts';
import type { Cure, Finding } from '../sample.ts';
import type { Span, Widths } from '../search/sweep.ts';
import type { View } from '../search/tab.ts';
import { type Identity, idOf } from './identity.ts';

/** The queries at whose boundary a problem starts or ends. `both` and `neither` are for a small range. */
export interface Start {
  kind: 'starts' | 'ends' | 'both' | 'neither';
  sides: BoundarySide[];
  /** The query holds where the problem is. */
  holds?: boolean;
  /** The width, if the problem has several stretches. */
  width?: number;
  /** The rule that uses the name. */
  rule?: { location: Location | null };
}

/** One finding of a problem, as a baseline keeps it. */
export interface Part extends Identity {
  id: string;
  text: string;
  /** The state, the height and the depth of opening in which it shows. Empty for an ordinary visitor. */
  view: string;
  widths: Widths;
  amount: number;
  count: number;
  /** Selectors, by which a report without ids knows it. */
  elements: string[];
}

export interface Found {
  view: View;
  /** The finding that stands for it, and all that have its cause. */
  span: Span;
  members: Finding[];
  parts: Part[];
  widths: Widths;
  /** Sampled widths without it, clearest first. */
  soundWidths: number[];
  start: Start | null;
  cause: Cause | null;
  /** The cure as CSS to copy, and as it was tried. */
  cure: string | null;
  trial: Cure | null;
  isKnown: boolean;
}

export function partOf({ finding, widths }: Span, { state, height, opened }: View): Part {
  const { code, place, text, amount, count, elements } = finding;
  // A label can change with the names of the layouts, and what is emulated can't.
  const changes = Object.entries(state.changes).map(([name, value]) => `${name}: ${value}`);
  const view = [
    ...changes,
    state.theme && `theme ${state.theme.value}`,
    height && 'short window',
    opened.length && 'opened',
  ];
  return {
    id: idOf(finding),
    code,
    place,
    text,
    view: view.filter(Boolean).join(', '),
    widths,
    amount,
    count,
    elements: elements.map(({ selector }) => selector),
  };
}
