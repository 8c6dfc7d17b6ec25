import type { Build, BuiltDefinition, SheetError } from '../analysis/facts.ts';
import type { Location } from '../report/report.ts';
import type { Excerpt } from '../report/snapshot.ts';
import type { PageSheet } from './page-sheet.ts';

export interface BuildsRead {
  /** The builds that each sheet came from. A sheet that is not here is left to the next reader. */
  builds: Map<PageSheet, Build[]>;
  sheetErrors: SheetError[];
}

/** Finds out which names a compiled sheet was written with: from marks, from source maps or from token files. */
export interface BuildReader {
  /** Starts to fetch what it needs for these sheets. Returns what there is to wait for. */
  load?(sheets: PageSheet['sheet'][]): Promise<void>[];
  /** A cheap test of whether `read` could find anything for the sheet, which spares reading the whole page. */
  mayTell(sheet: PageSheet['sheet']): boolean;
  /** `known` has the definitions that the user has supplied, for those that this reader can't find. */
  read(sheets: PageSheet[], known: ReadonlyMap<string, BuiltDefinition>): BuildsRead;
  /** The authored text at a location, if this reader has it. */
  excerpt(location: Location, sheets: PageSheet[]): Excerpt | null;
}

export const keptBy = ({ sheet }: PageSheet): Set<string> =>
  new Set(sheet.definitions.map(({ name }) => name));
