import * as v from 'valibot';
import type { AuthoredRule, Build, BuiltDefinition, Occurrence } from '../../analysis/facts.ts';
import { getOrInsert } from '../../collections/maps.ts';
import { MARKS_VERSION, type MarkedRange, type MarksData, marksDataIn, marksIn } from '../../query/marks.ts';
import { parseDefinitionQuery, parseQueryList } from '../../query/parse.ts';
import { decodeBase64 } from '../../read/base64.ts';
import { type ReadFailure, tooLarge } from '../../read/download.ts';
import type { SheetText } from '../../read/sheet-text.ts';
import { LIMITS } from '../../report/limits.ts';
import type { Location } from '../../report/report.ts';
import type { Excerpt } from '../../report/snapshot.ts';
import { type PageSheet, startOf } from '../page.ts';
import { type BuildReader, type BuildsRead, keptBy } from './build-reader.ts';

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
});

const damaged = (failure: string): ReadFailure => ({ failure, kind: 'response' });

/** Marks come from the page, so nothing in them is taken on trust. */
function decode(encoded: string): MarksData | ReadFailure {
  if (encoded.length > LIMITS.marksSize) return tooLarge(LIMITS.marksSize);
  try {
    const json = JSON.parse(decodeBase64(encoded));
    if (json.version > MARKS_VERSION) return damaged('a later release of the plugin wrote them');
    return v.parse(DataSchema, json, { abortEarly: true });
  } catch {
    return damaged('they are damaged');
  }
}

const locationIn = (
  { files }: MarksData,
  [file, line, column, endLine = line, endColumn = column]: MarkedRange,
): Location | null =>
  files[file] === undefined ? null : { url: files[file], line, column, endLine, endColumn };

/** What the PostCSS plugin has left in the sheets. */
export class Marks implements BuildReader {
  readonly #records = new WeakMap<SheetText, Map<string, MarksData | ReadFailure>>();

  mayTell({ content }: PageSheet['sheet']): boolean {
    return !!content?.source.text.includes('cmd-');
  }

  read(sheets: PageSheet[]): BuildsRead {
    const read: BuildsRead = { builds: new Map(), sheetErrors: [] };
    // A bundler can put the data and its rules into different sheets.
    const records = new Map(sheets.flatMap((sheet) => [...this.#dataOf(sheet)]));
    const definitionsOf = definitionSharer();
    const parsed = new Map<string, AuthoredRule['list']>();

    for (const sheet of sheets) {
      const kept = keptBy(sheet);
      const builds = new Map<MarksData, Build>();
      let failure: ReadFailure | undefined;
      const open = (id: string): MarksData | null => {
        const data = records.get(id) ?? damaged('the rules are marked, but their record is missing');
        if ('failure' in data) failure ??= data;
        else if (!builds.has(data))
          builds.set(data, { ...definitionsOf(data), compiledRules: [], lost: [], kept });
        return 'failure' in data ? null : data;
      };
      for (const id of this.#dataOf(sheet).keys()) open(id);

      const parts = new Map<MarksData['uses'][number], { data: MarksData; rules: Occurrence[] }>();
      for (const { query: marked, occurrence: compiled } of sheet.rules) {
        for (const { id, index } of marksIn(marked)) {
          const data = open(id);
          const use = data?.uses[index];
          if (!data || !use) {
            failure ??= damaged('they are damaged');
            continue;
          }
          getOrInsert(parts, use, () => ({ data, rules: [] as Occurrence[] })).rules.push(compiled);
        }
      }
      for (const [[query, ...range], { data, rules }] of parts) {
        const list = getOrInsert(parsed, query, () => parseQueryList(query));
        addCompiledRules(
          builds.get(data) as Build,
          { list, location: locationIn(data, range), preprocessed: false },
          rules,
        );
      }
      if (builds.size) read.builds.set(sheet, [...builds.values()]);
      if (failure) read.sheetErrors.push({ kind: 'unreadable-marks', failure, location: startOf(sheet) });
    }
    return read;
  }

  /** Marks don't hold the file, only its definitions and queries. */
  excerpt(location: Location, sheets: PageSheet[]): Excerpt | null {
    for (const [, data] of sheets.flatMap((sheet) => [...this.#dataOf(sheet)])) {
      if ('failure' in data) continue;
      const lines = [
        ...data.definitions.map(([name, query, , ...range]) => ({
          range,
          rule: `@custom-media ${name} ${query};`,
        })),
        ...data.uses.map(([query, ...range]) => ({ range, rule: `@media ${query} { … }` })),
      ];
      const found = lines.find(({ range }) => {
        const at = locationIn(data, range);
        return at?.url === location.url && at.line === location.line && at.column === location.column;
      });
      if (found) return { firstLine: location.line, firstColumn: location.column, lines: [found.rule] };
    }
    return null;
  }

  #dataOf({ sheet }: PageSheet): Map<string, MarksData | ReadFailure> {
    const source = sheet.content?.source;
    if (!source) return new Map();
    const records =
      this.#records.get(source) ??
      new Map(marksDataIn(source.text).map(({ id, encoded }) => [id, decode(encoded)]));
    this.#records.set(source, records);
    return records;
  }
}

/** Adds all the rules that the compiler made of one authored rule. With `preserve`, some of them still have the names that others lost. */
function addCompiledRules({ compiledRules, inForce }: Build, block: AuthoredRule, rules: Occurrence[]): void {
  const wasCompiled = rules.some(({ list }) => !list.names.length);
  const left = new Set(
    rules.flatMap(({ list }) => list.names).filter((name) => !wasCompiled || !inForce.has(name)),
  );
  const chain = [block];
  for (const compiled of rules) {
    const { names } = compiled.list;
    if (names.length && !names.some((name) => left.has(name))) compiled.repeated = true;
    compiledRules.push({ compiled, chain, merged: [], left });
  }
}

/** With global data, every file has the same definitions. They become the same objects. */
function definitionSharer(): (data: MarksData) => Pick<Build, 'written' | 'inForce'> {
  const definitions = new Map<string, BuiltDefinition>();
  const tables = new Map<string, Pick<Build, 'written' | 'inForce'>>();
  return (data) => {
    const keys = data.definitions.map(
      ([name, query, , file, line, column]) => `${name} ${query} ${data.files[file]} ${line} ${column}`,
    );
    const whole = `${keys} ${data.definitions.map(([, , wins]) => wins)}`;
    const known = tables.get(whole);
    if (known) return known;
    const inForce = new Map<string, BuiltDefinition>();
    const written = data.definitions.map(([name, query, wins, ...range], index) => {
      const key = keys[index] as string;
      const definition = definitions.get(key) ?? {
        name,
        origin: 'build',
        query,
        list: parseDefinitionQuery(query),
        location: locationIn(data, range),
        inferred: false,
      };
      definitions.set(key, definition);
      if (wins) inForce.set(name, definition);
      return definition;
    });
    tables.set(whole, { written, inForce });
    return { written, inForce };
  };
}
