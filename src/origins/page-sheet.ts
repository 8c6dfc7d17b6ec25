// A sheet of the live page, as the inspector hands it to the readers of builds.

import type { Occurrence } from '../analysis/facts.ts';
import { START, type TextRange } from '../query/lines.ts';
import type { WrittenUse } from '../query/uses.ts';
import type { Location } from '../report/report.ts';
import type { DefinitionFact } from '../resolve/definition-fact.ts';
import type { SheetView } from '../runtime/view.ts';

/** What all locations in one sheet share. */
export type Place = Omit<Location, keyof TextRange>;

/** A `@media` rule, or an `@import` with a condition. */
export interface LiveRule {
  kind: 'rule' | 'import';
  /** As the sheet's text has it, or else as a script gave it. */
  query: string;
  /** Null for a rule that a script has inserted or edited. */
  written: WrittenUse | null;
  /** Null where the browser hides the rule, or has dropped it. */
  live: CSSMediaRule | CSSImportRule | null;
  dropped: boolean;
}

export interface PageSheet {
  sheet: SheetView;
  place: Place;
  /** Its own `media` condition, or that of its `@import`. */
  condition: Occurrence | null;
  rules: (LiveRule & { occurrence: Occurrence })[];
  definitions: DefinitionFact[];
}

export const startOf = ({ place }: Pick<PageSheet, 'place'>): Location => ({ ...place, ...START });
