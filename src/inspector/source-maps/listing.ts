import type { Emulation, Use } from '../../protocol.ts';
import { toQuery } from '../../resolve/condition.ts';
import { brief } from '../../resolve/flaws.ts';
import { createEntry, type Entry, emulate, Names } from '../entries.ts';
import { fileNameOf, nameOfLocation } from '../locations.ts';
import type { Page } from '../page.ts';
import { type ProblemList, plural } from '../problems/problem-list.ts';
import type { Viewport } from '../viewport.ts';
import { type Build, type BuiltDefinition, compiledNames } from './build.ts';
import { MERGED, obstacleTo, reach } from './forcing.ts';
import type { MapLibrary } from './library.ts';
import { type Block, locateIn } from './ties.ts';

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
  const stuck = new Map<string, Set<Use>>();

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

    for (const [block, { used, unforceable }] of usesIn(build)) {
      const use: Use = { query: block.list.text, kind: 'rule', location: locateIn(block.source, block.rule) };
      if (unforceable) use.unforceable = unforceable;
      for (const name of used) names.own.get(name)?.definition.uses.push(use);
      for (const name of unforceable ? reach(build, used) : []) {
        if (typeof emulation[name] === 'boolean') stuck.set(name, (stuck.get(name) ?? new Set()).add(use));
      }
    }
  }

  for (const [name, found] of stuck) {
    const uses = [...found];
    const list = uses
      .slice(0, 5)
      .map(({ location, unforceable }) => `${nameOfLocation(location)} (${unforceable})`);
    const message = `Forcing ${brief(name)} may not move ${plural(uses.length, 'rule')}: ${list.join(', ')}${uses.length > 5 ? ', …' : ''}. Try it on a development build, without minifying.`;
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

/** Each authored block once, however many compiled rules came of it. */
function usesIn(build: Build): Map<Block, { used: string[]; unforceable: string | null }> {
  const uses: ReturnType<typeof usesIn> = new Map();
  const add = (block: Block, used: string[], unforceable: string | null): void => {
    if (used.length) uses.set(block, { used, unforceable: uses.get(block)?.unforceable ?? unforceable });
  };
  for (const [rule, tie] of build.ties) {
    const compiled = compiledNames(tie, rule);
    const obstacle = compiled.length || tie.merged.length ? obstacleTo(build, rule, tie) : null;
    for (const block of tie.chain)
      add(
        block,
        block.list.names.filter((name) => compiled.includes(name)),
        obstacle,
      );
    for (const block of tie.merged) add(block, obstacle === MERGED ? block.list.names : compiled, obstacle);
  }
  for (const block of build.lost)
    add(block, block.list.names, 'the build merged it into another rule, or dropped it');
  return uses;
}

export function checkMaps(page: Page, library: MapLibrary, problems: ProblemList): void {
  for (const { sheet, place } of page.sheets.values()) {
    const state = library.get(sheet);
    if (!state) continue;
    const name = place.sheet ?? fileNameOf(place.url);
    const warn = (code: 'limit' | 'unreadable-source-map', message: string): void =>
      problems.add({ code, message, names: [] }, { ...place, line: 1, column: 1 });
    if ('failure' in state) {
      const map = state.href.startsWith('data:')
        ? 'The inline source map'
        : `The source map ${brief(state.href)}`;
      const cure =
        state.kind === 'limit'
          ? 'Split the sheet.'
          : 'Serve the map that the build wrote, or remove the reference to it.';
      warn(
        state.kind === 'limit' ? 'limit' : 'unreadable-source-map',
        `${map} of ${name} could not be read: ${state.failure}. Names that were compiled away are not shown. ${cure}`,
      );
    } else if (state.sources.length && state.sources.every(({ original }) => !original.text)) {
      warn(
        'unreadable-source-map',
        `The source map of ${name} holds no sources, and they could not be fetched. Have the build include sourcesContent.`,
      );
    }
  }
}
