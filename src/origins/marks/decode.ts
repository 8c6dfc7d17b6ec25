// The data in marks, as the page gives it.

import * as v from 'valibot';
import { groupBy } from '../../collections/maps.ts';
import { decodeBase64 } from '../../download/base64.ts';
import { tooLarge } from '../../download/download.ts';
import { LIMITS } from '../../report/limits.ts';
import type { Location } from '../../report/report.ts';
import type { ReadFailure } from '../../report/sheet-result.ts';
import { MARKS_VERSION, type MarkedRange, type MarksData } from './format.ts';

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const range = [count, count, count, v.optional(count), v.optional(count)] as const;
const text = v.pipe(v.string(), v.maxLength(100_000));

const DataSchema: v.GenericSchema<MarksData> = v.object({
  version: v.literal(MARKS_VERSION),
  files: v.array(text),
  definitions: v.pipe(
    v.array(v.tuple([text, text, v.picklist([0, 1]), ...range])),
    v.maxLength(LIMITS.definitions),
  ),
  uses: v.array(v.tuple([text, ...range])),
  infer: v.optional(v.literal(1)),
});

export const damaged = (failure: string): ReadFailure => ({ failure, kind: 'response' });

/** Marks come from the page, so nothing in them is taken on trust. */
export function decode(encoded: string): MarksData | ReadFailure {
  if (encoded.length > LIMITS.marksSize) return tooLarge(LIMITS.marksSize);
  try {
    const json = JSON.parse(decodeBase64(encoded));
    if (json.version > MARKS_VERSION) return damaged('a later release of the plugin wrote them');
    return v.parse(DataSchema, json, { abortEarly: true });
  } catch {
    return damaged('they are damaged');
  }
}

export const locationIn = (
  { files }: MarksData,
  [file, line, column, endLine = line, endColumn = column]: MarkedRange,
): Location | null =>
  files[file] === undefined ? null : { url: files[file], line, column, endLine, endColumn };

/**
 * After an edit, a dev server's page can hold a sheet twice: as it was rendered on the server, and as it is now.
 * Where records were made from the same files, each earlier one takes the definitions and positions of the last.
 */
export function withoutStale(
  records: Map<string, MarksData | ReadFailure>,
): Map<string, MarksData | ReadFailure> {
  const current = new Map(records);
  const whole = [...records].flatMap(([id, data]) => ('failure' in data ? [] : { id, data }));
  for (const copies of groupBy(whole, ({ data }) => JSON.stringify(data.files)).values()) {
    const { definitions, uses } = (copies.at(-1) as (typeof copies)[number]).data;
    const names = new Set(definitions.map(([name]) => name));
    for (const { id, data } of copies.slice(0, -1)) {
      // Two `<style>` elements of one component have the same files too, and the same definitions or none in common.
      if (`${data.definitions}` === `${definitions}` || !data.definitions.some(([name]) => names.has(name)))
        continue;
      const newer = groupBy(uses, ([query, file]) => `${file} ${query}`);
      current.set(id, {
        ...data,
        definitions: [...data.definitions.filter(([name]) => !names.has(name)), ...definitions],
        uses: data.uses.map((use) => [...(newer.get(`${use[1]} ${use[0]}`)?.shift() ?? use)]),
      });
    }
  }
  return current;
}
