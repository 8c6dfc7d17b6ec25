// What the inspector tells the search for layout problems of a page's style rules.

import type { Location } from './report.ts';
import type { Interval } from './snapshot.ts';

/** Stands for `:hover` or `:focus-within` in the copy of a rule, until it is known which element is to have that. */
export const HOVERED = ':-hovered';

/** The rules that show something with no script. */
export interface Toggles {
  /** `subject` is what has to be hovered or hold the focus, and `shows` is what the rule then styles. */
  hover: { subject: string; shows: string; css: string }[];
  /** Selectors of checkboxes. */
  checked: string[];
}

export interface StylesInUse {
  /** The boundaries at which some rule changes for an element of this page. */
  boundaries: number[];
  /** The queries of such rules, with the definitions of their names, and the most that each changes. */
  queries: { text: string; changes: 'layout' | 'colour' | 'animation' }[];
  toggles: Toggles;
  /** Dark themes by a class or an attribute. With `isOfRoot`, the selector says that it is the root's or the body's. */
  themes: { name: string; value: string; isOnBody: boolean; isOfRoot: boolean }[];
}

/** A rule that matches an element. It can't leave the page. */
export interface MatchedRule {
  style: CSSStyleDeclaration;
  /** The part of its selector list that matches. */
  selector: string;
  /** Whether its media queries hold now. */
  applies: boolean;
  /** As the sheet's text has them. */
  declarations(): { property: string; value: string }[];
  /** Where a declaration was authored. */
  locate(property: string): Promise<Location | null>;
  /** Its media queries as authored, and the widths at which they hold. */
  query(): { text: string; location: Location | null; widths: Interval[] | null } | null;
}
