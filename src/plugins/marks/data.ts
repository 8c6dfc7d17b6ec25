import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { keyOfLocation } from '../../analysis/problems/problem-list.ts';
import { getOrInsert, groupBy } from '../../collections/maps.ts';
import {
  MARKS_ID_LENGTH,
  MARKS_VERSION,
  type MarkedRange,
  type MarksData,
} from '../../origins/marks/format.ts';
import type { Location } from '../../report/report.ts';
import type { DefinitionFact } from '../../resolve/definition-fact.ts';
import { pathIn } from './paths.ts';

/** What one run of a compiler was given. */
export interface CompilerInput extends Pick<MarksData, 'infer'> {
  definitions: DefinitionFact[];
  uses: { query: string; location: Location | null }[];
}

/** A file of definitions can reach the compiler twice: as global data, and by an import. The stronger copy stays. */
function withoutCopies(definitions: DefinitionFact[]): DefinitionFact[] {
  const copies = groupBy(definitions, (each) =>
    each.location ? each.written.name + each.list.text + keyOfLocation(each.location) : each,
  );
  return [...copies.values()].flatMap((all) => all.find(({ rank }) => rank === 0) ?? all.slice(0, 1));
}

/** The id is the same whenever the data is. `project` is the folder that paths are relative to. */
export function encodeMarks(
  { definitions, uses, infer }: CompilerInput,
  project: string,
): { id: string; encoded: string } {
  const indexes = new Map<string, number>();
  const rangeOf = (location: Location | null): MarkedRange => {
    // No file has this index, so the position counts as unknown.
    if (!location) return [Number.MAX_SAFE_INTEGER, 0, 0];
    const { url, line, column, endLine, endColumn } = location;
    return [getOrInsert(indexes, url, () => indexes.size), line, column, endLine, endColumn];
  };
  const entries: Pick<MarksData, 'definitions' | 'uses'> = {
    definitions: withoutCopies(definitions).map(({ written: { name, list }, rank, location }) => [
      name,
      list.text,
      rank === 0 ? 1 : 0,
      ...rangeOf(location),
    ]),
    uses: uses.map(({ query, location }) => [query, ...rangeOf(location)]),
  };
  const files = [...indexes.keys()].map((url) => pathIn(project, fileURLToPath(url)));
  const data: MarksData = { version: MARKS_VERSION, files, ...entries, infer };
  const encoded = Buffer.from(JSON.stringify(data)).toString('base64');
  return { id: createHash('sha256').update(encoded).digest('hex').slice(0, MARKS_ID_LENGTH), encoded };
}
