import { compiledNames } from '../../analysis/compiled/compiler.ts';
import type { AuthoredRule, Build, BuiltDefinition, Occurrence } from '../../analysis/facts.ts';
import { MARKS_DATA_MISSING } from '../../analysis/facts.ts';
import { getOrInsert, groupBy } from '../../collections/maps.ts';
import { parseDefinitionQuery, parseQueryList } from '../../query/parse.ts';
import type { Location } from '../../report/report.ts';
import type { ReadFailure, SheetText } from '../../report/sheet-result.ts';
import type { Excerpt } from '../../report/snapshot.ts';
import { compiledConstant } from '../../states/terms.ts';
import { type BuildReader, type BuildsRead, keptBy } from '../build-reader.ts';
import { Inference } from '../inference.ts';
import { inferredRules } from '../inferred-rules.ts';
import { type PageSheet, startOf } from '../page-sheet.ts';
import { damaged, decode, locationIn, withoutStale } from './decode.ts';
import { type MarksData, marksDataIn, marksIn } from './format.ts';

/** What the PostCSS or Vite plugin has left in the sheets. */
export class Marks implements BuildReader {
  readonly #records = new WeakMap<SheetText, Map<string, MarksData | ReadFailure>>();

  mayTell({ content }: PageSheet['sheet']): boolean {
    return !!content?.source.text.includes('cmd-');
  }

  read(sheets: PageSheet[], known: ReadonlyMap<string, BuiltDefinition>): BuildsRead {
    const read: BuildsRead = { builds: new Map(), sheetErrors: [] };
    // A bundler can put the data and its rules into different sheets.
    const records = withoutStale(new Map(sheets.flatMap((sheet) => [...this.#dataOf(sheet)])));
    const inferred = new Map<string, BuiltDefinition>();
    const definitionsOf = definitionSharer();
    const parsed = new Map<string, AuthoredRule['list']>();

    for (const sheet of sheets) {
      const kept = keptBy(sheet);
      const builds = new Map<MarksData, Build>();
      let failure: ReadFailure | undefined;
      const open = (id: string): MarksData | null => {
        const data = records.get(id) ?? damaged(MARKS_DATA_MISSING);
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
      for (const [{ infer }, build] of builds) {
        const unmarked = { ...sheet, rules: sheet.rules.filter(({ query }) => !marksIn(query).length) };
        if (infer) build.compiledRules.push(...inferredRules(unmarked, new Inference(build.inForce)));
        addUnrecorded(build, known, inferred);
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

/**
 * A compiler may have had definitions that the plugin wasn't shown. They are taken from a token file, or else from a
 * rule whose whole query was the name. `inferred` has those that other builds have found that way.
 */
function addUnrecorded(
  build: Build,
  known: ReadonlyMap<string, BuiltDefinition>,
  inferred: Map<string, BuiltDefinition>,
): void {
  const lacking = build.compiledRules.filter((each) =>
    compiledNames(each).some((name) => !build.inForce.has(name)),
  );
  if (!lacking.length) return;
  const queries = new Map<string, string>();
  for (const [block, [only, other]] of groupBy(lacking, ({ chain }) => chain[0])) {
    const text = only?.compiled.list.text ?? '';
    if (!other && block?.list.root.kind === 'feature')
      queries.set(block.list.root.name, `${compiledConstant(text) ?? text}`);
  }
  const inferredFor = (name: string): BuiltDefinition => {
    const fresh: BuiltDefinition = {
      name,
      origin: 'build',
      query: '',
      list: null,
      location: null,
      inferred: true,
    };
    const [definition, query] = [getOrInsert(inferred, name, () => fresh), queries.get(name)];
    return query && !definition.list
      ? Object.assign(definition, { query, list: parseDefinitionQuery(query) })
      : definition;
  };
  const inForce = new Map(build.inForce);
  const names = new Set(lacking.flatMap(compiledNames));
  for (const name of names) {
    const definition = getOrInsert(inForce, name, () => known.get(name) ?? inferredFor(name));
    for (const other of definition.list?.names ?? []) if (known.has(other)) names.add(other);
  }
  build.inForce = inForce;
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
