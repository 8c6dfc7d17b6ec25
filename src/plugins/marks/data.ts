import { createHash } from 'node:crypto';
import {
  MARKS_ID_LENGTH,
  MARKS_VERSION,
  type MarkedRange,
  type MarksData,
} from '../../origins/marks/format.ts';
import type { TextRange } from '../../query/lines.ts';
import { pathIn } from './paths.ts';

/** Where a rule was written. */
export interface Origin extends TextRange {
  file: string;
}

export interface MarkedDefinition {
  name: string;
  query: string;
  wins: boolean;
  origin: Origin | null;
}

/** What one run of a compiler was given. */
export interface CompilerInput extends Pick<MarksData, 'infer'> {
  definitions: MarkedDefinition[];
  uses: { query: string; origin: Origin | null }[];
}

/** The id is the same whenever the data is. `project` is the folder that paths are relative to. */
export function encodeMarks(
  { definitions, uses, infer }: CompilerInput,
  project: string,
): { id: string; encoded: string } {
  const indexes = new Map<string, number>();
  const rangeOf = (origin: Origin | null): MarkedRange => {
    // No file has this index, so the position counts as unknown.
    if (!origin) return [Number.MAX_SAFE_INTEGER, 0, 0];
    if (!indexes.has(origin.file)) indexes.set(origin.file, indexes.size);
    return [indexes.get(origin.file) as number, origin.line, origin.column, origin.endLine, origin.endColumn];
  };
  const entries: Pick<MarksData, 'definitions' | 'uses'> = {
    definitions: definitions.map(({ name, query, wins, origin }) => [
      name,
      query,
      wins ? 1 : 0,
      ...rangeOf(origin),
    ]),
    uses: uses.map(({ query, origin }) => [query, ...rangeOf(origin)]),
  };
  const files = [...indexes.keys()].map((file) => pathIn(project, file));
  const data: MarksData = { version: MARKS_VERSION, files, ...entries, infer };
  const encoded = Buffer.from(JSON.stringify(data)).toString('base64');
  return { id: createHash('sha256').update(encoded).digest('hex').slice(0, MARKS_ID_LENGTH), encoded };
}
