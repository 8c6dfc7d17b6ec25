import { getOrInsert } from '../../collections/maps.ts';
import { isForced, isForcing } from '../../features/emulation.ts';
import { withoutSpaces } from '../../query/tokens.ts';
import type { Emulation } from '../../report/handle.ts';
import { brief, nameOfLocation, plural } from '../../report/phrases.ts';
import type { Use } from '../../report/report.ts';
import { toQuery } from '../../resolve/condition.ts';
import { createEntry, type Entry, emulate, Names } from '../entries.ts';
import type { AuthoredRule, BuiltDefinition, QueryTester } from '../facts.ts';
import type { ProblemList } from '../problems/problem-list.ts';
import { type Compilation, compiledNames, reach } from './compiler.ts';
import { hiddenReads, type Obstacle, obstacleTo } from './forcing.ts';

interface Around {
  /** The definitions that reached the browser. A build's copy of one of them isn't listed again. */
  live: Entry[];
  emulation: Emulation;
  tester: QueryTester;
  problems: ProblemList;
}

export interface BuildListing {
  entries: Entry[];
  names: Map<Compilation, Names>;
}

function describe(obstacle: Obstacle): string {
  switch (obstacle.kind) {
    case 'merged':
      return 'the build merged it with a rule that has another query';
    case 'lost':
      return 'the build merged it into another rule, or dropped it';
    case 'variable':
      return 'its query holds a variable of the preprocessor';
    case 'joined':
      return 'the preprocessor joined it with the query around its mixin';
    case 'unknown-name':
      return `no source map says what ${brief(obstacle.name)} means`;
    case 'hidden-read':
      return `${brief(obstacle.name)} is known only as compiled, and may read it`;
  }
}

/** Lists the definitions that the builds had, with the authored rules that use them. */
export function listBuilds(builds: Compilation[], around: Around): BuildListing {
  const listing = listDefinitions(builds, around);
  const { emulation, problems } = around;
  const stuck = new Map<string, Map<AuthoredRule, Obstacle>>();
  const stick = (name: string, block: AuthoredRule, obstacle: Obstacle): unknown =>
    stuck.set(name, (stuck.get(name) ?? new Map()).set(block, obstacle));
  // A sheet can be in the page twice, and a file in two sheets. A use is listed once.
  const listed = new Set<string>();

  for (const [build, names] of listing.names) {
    const hidden = hiddenReads(build, emulation);
    for (const [block, { used, obstacleWhile }] of blocksOf(build)) {
      const { list, location, inferred } = block;
      const use: Use = { query: list.text, kind: 'rule', location, ...(inferred && { inferred }) };
      for (const name of used) {
        const key = `${name} ${list.text} ${JSON.stringify(location)}`;
        if (location && listed.has(key)) continue;
        listed.add(key);
        const obstacle = obstacleWhile({ [name]: true });
        names.own
          .get(name)
          ?.definition.uses.push(obstacle ? { ...use, unforceable: describe(obstacle) } : use);
      }
      if (!isForcing(emulation)) continue;
      const forced = [...reach(build, used)].filter((name) => isForced(emulation, name));
      const obstacle = forced.length > 0 && obstacleWhile(emulation);
      if (obstacle) for (const name of forced) stick(name, block, obstacle);
      for (const reader of obstacle ? [] : reach(build, used, emulation))
        for (const name of hidden.get(reader) ?? [])
          stick(name, block, { kind: 'hidden-read', name: reader });
    }
  }

  for (const [name, found] of stuck) {
    const all = [...found];
    const list = all
      .slice(0, 5)
      .map(([{ location }, why]) => `${nameOfLocation(location)} (${describe(why)})`);
    const advice = all.every(([, { kind }]) => kind === 'hidden-read')
      ? 'Force those names too.'
      : 'Add the plugin custom-media-devtools/postcss to the build, or try a build without minifying.';
    const message = `Forcing ${brief(name)} may not move ${plural(all.length, 'rule')}: ${list.join(', ')}${all.length > 5 ? ', …' : ''}. ${advice}`;
    problems.add({ code: 'unforceable', message, names: [name] }, all[0]?.[0].location ?? null, {
      rules: all.length,
    });
  }
  return listing;
}

function listDefinitions(builds: Compilation[], around: Around): BuildListing {
  const inCss = around.live.filter(({ definition }) => definition.origin === 'css');
  const byName = new Map(inCss.map((entry) => [entry.definition.name, entry]));
  const byText = new Map(
    inCss.map((entry) => [`${entry.definition.name} ${withoutSpaces(entry.definition.query)}`, entry]),
  );
  const winners = new Set(
    [...new Set(builds.map(({ inForce }) => inForce))].flatMap((map) => [...map.values()]),
  );
  const entries = new Map<BuiltDefinition, Entry>();
  const shared = new Map<Compilation['inForce'], Names>();
  const listing: BuildListing = { entries: [], names: new Map() };

  for (const build of builds) {
    const known = shared.get(build.inForce);
    const names = known ?? new Names(build.forced, null);
    shared.set(build.inForce, names);
    listing.names.set(build, names);
    const survivorOf = ({ name, query }: BuiltDefinition, wins: boolean): Entry | undefined =>
      byText.get(`${name} ${withoutSpaces(query)}`) ??
      (wins && build.kept.has(name) ? byName.get(name) : undefined);
    for (const built of known ? [] : new Set([...build.written, ...build.inForce.values()])) {
      const wins = build.inForce.get(built.name) === built;
      // One that loses here and wins in another build is listed with that build.
      if (!wins && winners.has(built)) continue;
      let entry = entries.get(built) ?? survivorOf(built, wins);
      if (!entry) {
        entry = entryOf(built, build, names, wins, around);
        listing.entries.push(entry);
      }
      entries.set(built, entry);
      if (wins) names.own.set(built.name, entry);
    }
  }
  return listing;
}

function entryOf(
  { name, origin, query, list, location, inferred }: BuiltDefinition,
  build: Compilation,
  names: Names,
  wins: boolean,
  { emulation, tester }: Around,
): Entry {
  build.forced.meaningOf({ name, scriptOnly: false });
  const status = !wins ? 'overridden' : build.forced.loops.has(name) ? 'cyclic' : 'active';
  const entry = createEntry(
    { name, origin, status, query, location, ...(inferred && { inferred }) },
    list,
    names,
  );
  if (wins && isForced(emulation, name))
    emulate(entry, emulation, () => list && tester.matches(toQuery(build.plain.compile(list))));
  return entry;
}

interface Usage {
  used: string[];
  /** Says why the block can't be moved while these names are forced, if so. */
  obstacleWhile(forced: Emulation): Obstacle | null;
}

/** Each authored block once, however many compiled rules came of it. */
function blocksOf(build: Compilation): Map<AuthoredRule, Usage> {
  const found = new Map<AuthoredRule, { used: string[]; tests: Usage['obstacleWhile'][] }>();
  const add = (block: AuthoredRule, used: string[], test: Usage['obstacleWhile']): void => {
    if (used.length)
      getOrInsert(found, block, () => ({ used, tests: [] as (typeof test)[] })).tests.push(test);
  };
  for (const compiledRule of build.compiledRules) {
    for (const block of [...compiledRule.chain, ...compiledRule.merged])
      add(block, compiledNames({ chain: [block], left: compiledRule.left }), (forced) =>
        obstacleTo(build, compiledRule, forced),
      );
  }
  for (const block of build.lost) add(block, block.list.names, () => ({ kind: 'lost' }));
  return new Map(
    [...found].map(([block, { used, tests }]) => [
      block,
      {
        used,
        obstacleWhile: (forced) =>
          tests.reduce<Obstacle | null>((first, test) => first ?? test(forced), null),
      },
    ]),
  );
}
