import { addTo } from '../../src/collections/maps.ts';
import type { Row } from '../../src/report/snapshot.ts';
import { showFile } from '../wording.ts';

/** A file with this many names that no rule depends on is taken for a library. */
const LIBRARY_SIZE = 10;

/** The definitions of each library that no rule depends on, by the name of its file. */
export function unusedByLibrary(rows: Row[], relevant: ReadonlySet<string>): Map<string, Row[]> {
  const byFile = new Map<string, Row[]>();
  for (const row of rows)
    if (row.location && !relevant.has(row.id)) addTo(byFile, showFile(row.location), row);
  return new Map([...byFile].filter(([, unused]) => unused.length >= LIBRARY_SIZE));
}
