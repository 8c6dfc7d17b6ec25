import { addTo } from '../collections/maps.ts';
import { isCustomName } from '../query/ast.ts';
import { parseQueryList } from '../query/parse.ts';
import type { Explanation, Problem, Report } from '../report/report.ts';
import { compile, isDefined } from '../resolve/compile.ts';
import { toQuery } from '../resolve/condition.ts';
import { type Compilation, compilationsOf, compiledNames } from './compiled/compiler.ts';
import { listBuilds } from './compiled/listing.ts';
import { type Definitions, listDefinitions } from './definitions.ts';
import { createEntry, type Entry, emulate, isBuilt, Names, valueOfEntry } from './entries.ts';
import { environmentOf } from './environment.ts';
import { explain } from './explain.ts';
import type { CompiledRule, Facts, Occurrence, QueryTester, Scope } from './facts.ts';
import { checkBreakpoints } from './problems/breakpoints.ts';
import { checkDefinitions, checkLoops, checkOrder } from './problems/definitions.ts';
import { checkDependence } from './problems/dependence.ts';
import { checkNeverMatching } from './problems/never-matches.ts';
import { ProblemList } from './problems/problem-list.ts';
import type { CheckContext, QueryCheck } from './problems/query-checks.ts';
import { checkSheetErrors } from './problems/sheets.ts';
import { checkQueries, checkUnsupportedUses } from './problems/uses.ts';
import { listQueries, type PlainQuery } from './queries.ts';
import { Resolvers } from './resolvers.ts';

/** A compiled rule's authored form, with the names that it is read in. */
export interface Authorship {
  compiledRule: CompiledRule;
  build: Compilation;
  names: Names;
}

/** All that follows from the facts. It holds for as long as they and the tester's answers do. */
export class Analysis {
  readonly facts: Facts;
  readonly entries: Entry[];
  readonly scopes: Resolvers;
  /** For each rule that a build compiled from names. */
  readonly authorships = new Map<Occurrence, Authorship[]>();
  readonly #tester: QueryTester;
  readonly #definitions: Definitions;
  /** Does the part of the work that `states()` and `breakpoints()` have no use for. */
  readonly #finish: () => { problems: Problem[]; queries: PlainQuery[] };
  #finished: { problems: Problem[]; queries: PlainQuery[] } | undefined;

  constructor(facts: Facts, tester: QueryTester) {
    const problems = new ProblemList();
    const scopes = new Resolvers(facts, tester);
    const { emulation, environment } = scopes;
    const definitions = listDefinitions(facts, scopes, tester);
    const builds = compilationsOf(facts.builds, environment, emulation);
    const built = listBuilds(builds, { live: definitions.entries, emulation, tester, problems });
    this.facts = facts;
    this.scopes = scopes;
    this.#tester = tester;
    this.#definitions = definitions;
    this.entries = [...definitions.entries, ...built.entries];
    this.#addEmulated();
    this.#identify();

    for (const [build, names] of built.names) {
      for (const compiledRule of build.compiledRules.filter((each) => compiledNames(each).length)) {
        const authorship = { compiledRule, build, names };
        addTo(this.authorships, compiledRule.compiled, authorship);
      }
    }
    const occurrences = facts.occurrences.filter(({ repeated }) => !repeated);
    for (const { use, list, scope } of occurrences) {
      for (const name of list.names) {
        const uses = this.namesOf(scope).find(name)?.definition.uses;
        if (uses && uses.at(-1) !== use) uses.push(use);
      }
    }
    this.#finish = () => {
      const unnamed = occurrences.filter((each) => !this.authorships.has(each));
      const queries = listQueries(unnamed, this.outermost.context, problems);

      checkQueries(this.#checks(occurrences), this.#context(), problems);
      checkUnsupportedUses(facts.unsupportedUses, problems);
      checkLoops(
        new Map([
          ...facts.scopes.map((scope) => [scopes.resolverOf(scope), this.namesOf(scope)] as const),
          ...[...built.names].map(([{ forced }, names]) => [forced, names] as const),
        ]),
        problems,
      );
      checkSheetErrors(facts, problems);
      checkNeverMatching(occurrences, this.entries, (scope) => this.namesOf(scope), problems);
      checkBreakpoints(this.entries, definitions, facts, problems);
      checkDependence(facts, scopes, problems);
      checkOrder(occurrences, definitions, facts.scopes, problems);
      checkDefinitions(this.entries, definitions, facts, problems);
      return { queries, problems: problems.sorted(facts.from.kind === 'files') };
    };
  }

  get problems(): Problem[] {
    this.#finished ??= this.#finish();
    return this.#finished.problems;
  }

  get queries(): PlainQuery[] {
    this.#finished ??= this.#finish();
    return this.#finished.queries;
  }

  /** The names of the document, or of the project. */
  get outermost(): Names {
    return this.namesOf(this.facts.scopes[0] as Scope);
  }

  namesOf(scope: Scope): Names {
    return this.#definitions.names.get(scope) as Names;
  }

  report(): Report {
    const { matches } = this.#tester;
    return {
      version: 1,
      url: this.facts.url,
      environment: environmentOf(this.facts, matches, this.scopes.emulation),
      definitions: this.entries.map((entry) => ({
        ...entry.definition,
        value: valueOfEntry(entry, matches),
      })),
      queries: this.queries.map(({ list, resolved, uses }) => ({
        query: list.text,
        value: matches(resolved),
        uses,
      })),
      problems: this.problems,
      frames: [],
    };
  }

  /** Explains a query in the outermost scope. Names that only a build had count here: nothing is styled by it. */
  explain(text: string, matches: QueryTester['matches']): Explanation {
    const query = text
      .trim()
      .replace(/^@media\b\s*/i, '')
      .replace(/\s*\{\s*\}?$/, '');
    const list = parseQueryList(query);
    const names = this.everyName();
    const problems = new ProblemList();
    const check = { list, names, location: null, owner: null, isRule: false, typed: true };
    checkQueries([check], this.#context(), problems);
    const resolved = toQuery(compile(list.root, true, names.context));
    const tree = explain(list, names, matches);
    return { query, resolved, matches: tree.value === true, tree, problems: problems.sorted(false) };
  }

  /** The outermost names, and those that only a build had. */
  everyName(): Names {
    const live = this.outermost;
    const names: Names = new Names(
      {
        environment: live.context.environment,
        meaningOf: (feature) => {
          const meaning = live.context.meaningOf(feature);
          return isDefined(meaning)
            ? meaning
            : (names.own.get(feature.name)?.names.context.meaningOf(feature) ?? meaning);
        },
      },
      live,
    );
    for (const entry of this.entries) {
      const { name, status } = entry.definition;
      if (isBuilt(entry) && status !== 'overridden' && !live.find(name)) names.own.set(name, entry);
    }
    return names;
  }

  /** Lists the names that exist only because they are emulated. */
  #addEmulated(): void {
    const { emulation } = this.scopes;
    const { outermost } = this;
    for (const [name, value] of Object.entries(emulation)) {
      if (!isCustomName(name)) continue;
      let entry = this.entries.find(({ definition }) => definition.name === name && definition.emulated);
      if (!entry) {
        const query = JSON.stringify(value);
        entry = createEntry({ name, origin: 'emulation', status: 'active', query }, null, outermost);
        emulate(entry, emulation, () => null);
        this.entries.push(entry);
      }
      if (!outermost.own.get(name)?.definition.emulated) outermost.own.set(name, entry);
    }
  }

  #identify(): void {
    const counts = new Map<string, number>();
    // Counted from the end, so that the definition in force keeps its id when an earlier one comes or goes.
    for (const { definition } of this.entries.toReversed()) {
      const key = `${definition.name} ${definition.scope ?? ''}`;
      const count = counts.get(key) ?? 0;
      counts.set(key, count + 1);
      definition.id = `${key} ${count}`;
    }
  }

  #checks(occurrences: Occurrence[]): QueryCheck[] {
    const checks = occurrences.map(
      ({ use, list, scope, dropped, sameContent, isMoved }): QueryCheck => ({
        list,
        names: this.namesOf(scope),
        location: use.location,
        owner: null,
        isRule: use.kind !== 'script',
        beforeBuild: dropped,
        isMoved,
        hasSameContent: !!sameContent,
      }),
    );
    for (const { definition, names, list } of this.entries) {
      const { name, location, status, inferred } = definition;
      if (!list || inferred || status === 'invalid') continue;
      const lost = status === 'overridden' && this.facts.from.kind === 'page';
      const beforeBuild = definition.origin !== 'css' && definition.origin !== 'script';
      checks.push({
        list,
        names,
        location,
        owner: name,
        isRule: false,
        lost: lost || beforeBuild,
        beforeBuild,
      });
    }
    return checks;
  }

  #context(): CheckContext {
    return {
      facts: this.facts,
      entries: this.entries,
      isDisabled: (entry) => this.#definitions.facts.get(entry)?.off === 'disabled',
    };
  }
}
