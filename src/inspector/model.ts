import { FEATURE_NAMES, FEATURES, type FeatureName } from '../features.ts';
import type { Explanation, Problem } from '../protocol.ts';
import { isCustomName } from '../query/ast.ts';
import { parseQueryList } from '../query/parse.ts';
import { compile, isDefined } from '../resolve/compile.ts';
import { toQuery } from '../resolve/condition.ts';
import { explain } from '../resolve/explain.ts';
import type { Evaluator } from '../runtime/evaluator.ts';
import { type Definitions, listDefinitions } from './definitions.ts';
import { createEntry, type Entry, emulate, Names } from './entries.ts';
import { type Page, type PageScope, readPage } from './page.ts';
import { checkDefinitions, checkLoops, checkOrder } from './problems/definitions.ts';
import { ProblemList } from './problems/problem-list.ts';
import { checkSheets } from './problems/sheets.ts';
import { checkMaps } from './problems/source-maps.ts';
import { checkReadings, type Reading, type Surroundings } from './problems/uses.ts';
import { type Build, readBuilds } from './source-maps/build.ts';
import type { MapLibrary } from './source-maps/library.ts';
import { listBuilds } from './source-maps/listing.ts';
import { Viewport } from './viewport.ts';

/** All that is known of the page at one moment. It holds until the evaluator changes or the viewport is outdated. */
export class Model {
  readonly viewport: Viewport;
  readonly page: Page;
  readonly builds: Build[];
  readonly entries: Entry[];
  readonly problems: Problem[];
  private readonly definitions: Definitions;
  private readonly documentNames: Names;

  constructor(
    private readonly evaluator: Evaluator,
    library: MapLibrary,
  ) {
    const { environment } = evaluator;
    const { emulation } = environment;
    const problems = new ProblemList();
    const viewport = new Viewport(evaluator.shared.natives.matchMedia);
    const page = readPage(evaluator);
    const definitions = listDefinitions(page, environment, viewport);
    this.viewport = viewport;
    this.page = page;
    this.definitions = definitions;
    this.documentNames = this.namesOf(page.scopes[0] as PageScope);
    this.builds = readBuilds([...page.sheets.keys()], library, environment, emulation);
    this.entries = [
      ...definitions.entries,
      ...listBuilds(this.builds, { live: definitions.entries, emulation, viewport, problems }),
    ];
    this.addEmulated();
    this.identify();

    for (const { use, list, scope } of page.occurrences) {
      for (const name of list.names) {
        const uses = this.namesOf(scope).find(name)?.definition.uses;
        if (uses && uses.at(-1) !== use) uses.push(use);
      }
    }
    checkReadings(this.readings(), this.surroundings(), problems);
    checkLoops(page, definitions, problems);
    checkSheets(page, evaluator, problems);
    checkMaps(page, library, problems);
    checkOrder(page, definitions, problems);
    checkDefinitions(this.entries, definitions, problems);
    this.problems = problems.sorted();
  }

  environment(withEmulation: boolean): Record<FeatureName, string> {
    const { environment } = this.evaluator;
    const read = (name: FeatureName): string =>
      (withEmulation ? environment.feature(name) : environment.ownFeature(name)) ??
      FEATURES[name].values.find((value) => this.viewport.matches(`(${name}: ${value})`)) ??
      FEATURES[name].fallback;
    return Object.fromEntries(FEATURE_NAMES.map((name) => [name, read(name)])) as Record<FeatureName, string>;
  }

  /** Explains a query in the document's scope. Names that only a source map has count here: nothing is styled by it. */
  explain(text: string): Explanation {
    const query = text
      .trim()
      .replace(/^@media\b\s*/i, '')
      .replace(/\s*\{\s*\}?$/, '');
    const list = parseQueryList(query);
    const live = this.documentNames;
    const built = new Map<string, Entry>();
    for (const entry of this.entries) {
      const { name, origin, status } = entry.definition;
      if (origin === 'source-map' && status !== 'overridden' && !live.find(name)) built.set(name, entry);
    }
    const names = new Names(
      {
        environment: live.context.environment,
        meaningOf: (feature) => {
          const meaning = live.context.meaningOf(feature);
          return isDefined(meaning)
            ? meaning
            : (built.get(feature.name)?.names.context.meaningOf(feature) ?? meaning);
        },
      },
      live,
    );
    for (const [name, entry] of built) names.own.set(name, entry);

    const problems = new ProblemList();
    checkReadings(
      [{ list, names, location: null, owner: null, isRule: false, typed: true }],
      this.surroundings(),
      problems,
    );
    const resolved = toQuery(compile(list.root, true, names.context));
    const tree = explain(list, names, this.viewport.now);
    return { query, resolved, matches: tree.value === true, tree, problems: problems.sorted() };
  }

  private namesOf(scope: PageScope): Names {
    return this.definitions.names.get(scope) as Names;
  }

  /** Lists the names that exist only because they are emulated. */
  private addEmulated(): void {
    const { emulation } = this.evaluator.environment;
    for (const [name, value] of Object.entries(emulation)) {
      if (!isCustomName(name)) continue;
      const standIn = this.entries.find(({ definition }) => definition.name === name && definition.emulated);
      const entry =
        standIn ??
        createEntry(
          { name, origin: 'emulation', status: 'active', query: JSON.stringify(value) },
          null,
          this.documentNames,
        );
      if (!standIn) {
        emulate(entry, emulation, () => null);
        this.entries.push(entry);
      }
      if (!this.documentNames.own.get(name)?.definition.emulated) this.documentNames.own.set(name, entry);
    }
  }

  private identify(): void {
    const counts = new Map<string, number>();
    // Counted from the end, so that the definition in force keeps its id when an earlier one comes or goes.
    for (const { definition } of this.entries.toReversed()) {
      const key = `${definition.name} ${definition.scope ?? ''}`;
      const count = counts.get(key) ?? 0;
      counts.set(key, count + 1);
      definition.id = `${key} ${count}`;
    }
  }

  private readings(): Reading[] {
    const readings: Reading[] = [];
    for (const [{ definition, names }, { list, written }] of this.definitions.placed) {
      const { name, location, status } = definition;
      if (!written.flaw)
        readings.push({ list, names, location, owner: name, isRule: false, lost: status === 'overridden' });
    }
    for (const { definition, names, list } of this.entries) {
      if (list && definition.origin === 'script')
        readings.push({ list, names, location: null, owner: definition.name, isRule: false });
    }
    const uses = this.page.occurrences.map(
      ({ use, list, scope }): Reading => ({
        list,
        names: this.namesOf(scope),
        location: use.location,
        owner: null,
        isRule: use.kind !== 'script',
      }),
    );
    return [...uses, ...readings];
  }

  private surroundings(): Surroundings {
    return {
      entries: this.entries,
      isDisabled: (entry) => this.definitions.placed.get(entry)?.off === 'disabled',
      hasUnreadableSheets: [...this.page.sheets.keys()].some(({ failure }) => failure),
    };
  }
}
