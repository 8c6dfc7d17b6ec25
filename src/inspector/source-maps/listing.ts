import { isForcing } from '../../emulation.ts';
import { plural } from '../../phrases.ts';
import type { Emulation, Use } from '../../protocol.ts';
import { toQuery } from '../../resolve/condition.ts';
import { brief } from '../../resolve/flaws.ts';
import { createEntry, type Entry, emulate, Names } from '../entries.ts';
import { nameOfLocation } from '../locations.ts';
import type { ProblemList } from '../problems/problem-list.ts';
import type { Viewport } from '../viewport.ts';
import { type Build, type BuiltDefinition, compiledNames } from './build.ts';
import { hiddenReads, obstacleTo, reach } from './forcing.ts';
import { type Block, locateIn } from './sources.ts';

interface Around {
  /** The definitions that reached the browser. A map's copy of one of them isn't listed again. */
  live: Entry[];
  emulation: Emulation;
  viewport: Viewport;
  problems: ProblemList;
}

const keyOf = (name: string, query: string): string => `${name} ${query.replace(/\s+/g, '')}`;

/** Lists the definitions that the builds had, with the authored rules that use them. */
export function listBuilds(builds: Build[], { live, emulation, viewport, problems }: Around): Entry[] {
  const inCss = live.filter(({ definition }) => definition.origin === 'css');
  const survivors = new Map(
    inCss.map((entry) => [keyOf(entry.definition.name, entry.definition.query), entry]),
  );
  const winners = new Set(builds.flatMap(({ inForce }) => [...inForce.values()]));
  const entries = new Map<BuiltDefinition, Entry>();
  const listed: Entry[] = [];
  const isForced = isForcing(emulation);
  const stuck = new Map<string, Set<Use>>();
  const stick = (name: string, use: Use): unknown => stuck.set(name, (stuck.get(name) ?? new Set()).add(use));

  for (const build of builds) {
    const names = new Names(build.forced, null);
    const survivorOf = ({ name, origin }: BuiltDefinition): Entry | undefined =>
      origin
        ? survivors.get(keyOf(name, origin.written.list.text))
        : inCss.findLast(
            ({ definition }) =>
              definition.name === name && build.sheet.definitions.some((each) => each.name === name),
          );
    for (const built of new Set([...build.written, ...build.inForce.values()])) {
      const wins = build.inForce.get(built.name) === built;
      // One that loses here and wins in another sheet is listed with that sheet.
      if (!wins && winners.has(built)) continue;
      let entry = entries.get(built) ?? survivorOf(built);
      if (!entry) {
        entry = entryOf(built, build, names, wins, emulation, viewport);
        listed.push(entry);
      }
      entries.set(built, entry);
      if (wins) names.own.set(built.name, entry);
    }

    const hidden = hiddenReads(build, emulation);
    for (const [block, { used, obstacle }] of usesIn(build)) {
      const use: Use = { query: block.list.text, kind: 'rule', location: locateIn(block.source, block.rule) };
      for (const name of used) {
        const unforceable = obstacle({ [name]: true });
        names.own.get(name)?.definition.uses.push(unforceable ? { ...use, unforceable } : use);
      }
      if (!isForced) continue;
      const forced = [...reach(build, used)].filter((name) => typeof emulation[name] === 'boolean');
      const unforceable = forced.length > 0 && obstacle(emulation);
      if (unforceable) for (const name of forced) stick(name, { ...use, unforceable });
      for (const reader of unforceable ? [] : reach(build, used, emulation)) {
        for (const name of hidden.get(reader) ?? [])
          stick(name, { ...use, unforceable: `${brief(reader)} is known only as compiled, and may read it` });
      }
    }
  }

  for (const [name, found] of stuck) {
    const uses = [...found];
    const list = uses
      .slice(0, 5)
      .map(({ location, unforceable }) => `${nameOfLocation(location)} (${unforceable})`);
    const cure = uses.every(({ unforceable }) => unforceable?.endsWith('may read it'))
      ? 'Force those names too.'
      : 'Try it on a development build, without minifying.';
    const message = `Forcing ${brief(name)} may not move ${plural(uses.length, 'rule')}: ${list.join(', ')}${uses.length > 5 ? ', …' : ''}. ${cure}`;
    problems.add({ code: 'unforceable', message, names: [name] }, uses[0]?.location ?? null, {
      rules: uses.length,
    });
  }
  return listed;
}

function entryOf(
  built: BuiltDefinition,
  build: Build,
  names: Names,
  wins: boolean,
  emulation: Emulation,
  viewport: Viewport,
): Entry {
  const { name, origin, list, inferred } = built;
  build.forced.meaningOf({ name, scriptOnly: false });
  const entry = createEntry(
    {
      name,
      origin: 'source-map',
      status: !wins ? 'overridden' : build.forced.loops.has(name) ? 'cyclic' : 'active',
      query: origin?.written.list.text.replace(/#\(([^()]*)\)/g, '#{$1}') ?? list?.text ?? '',
      location: origin && locateIn(origin.source, origin.written.rule),
      ...(inferred && { inferred }),
    },
    list,
    names,
  );
  if (wins && typeof emulation[name] === 'boolean') {
    emulate(entry, emulation, () => list && viewport.matches(toQuery(build.plain.compile(list))));
  }
  return entry;
}

/** Says why a block can't be moved while these names are forced, if so. */
type Obstacle = (forced: Emulation) => string | null;

/** Each authored block once, however many compiled rules came of it. */
function usesIn(build: Build): Map<Block, { used: string[]; obstacle: Obstacle }> {
  const found = new Map<Block, { used: string[]; obstacles: Obstacle[] }>();
  const add = (block: Block, used: string[], obstacle: Obstacle): void => {
    if (used.length && !found.get(block)?.obstacles.push(obstacle))
      found.set(block, { used, obstacles: [obstacle] });
  };
  for (const [rule, tie] of build.ties) {
    const compiled = compiledNames(tie);
    const obstacle: Obstacle = (forced) => obstacleTo(build, rule, tie, forced);
    for (const block of [...tie.chain, ...tie.merged])
      add(
        block,
        block.list.names.filter(
          (name) => compiled.includes(name) || (tie.merged.includes(block) && !tie.left.has(name)),
        ),
        obstacle,
      );
  }
  for (const block of build.lost)
    add(block, block.list.names, () => 'the build merged it into another rule, or dropped it');
  return new Map(
    [...found].map(([block, { used, obstacles }]) => [
      block,
      {
        used,
        obstacle: (forced) => obstacles.reduce<string | null>((first, each) => first ?? each(forced), null),
      },
    ]),
  );
}
