import { addTo, getOrInsert } from '../collections/maps.ts';
import type { QueryList } from '../query/ast.ts';
import { blocksAround, type WrittenDefinition } from '../query/definition.ts';
import { parseQueryList } from '../query/parse.ts';
import { parseLayerNames } from '../query/preludes.ts';
import type { ScannedRule } from '../query/scan.ts';
import { LIMITS } from '../report/limits.ts';
import type { Candidate } from './candidates.ts';
import { isOurs } from './compile.ts';
import { toQuery } from './condition.ts';
import { Layer } from './layers.ts';
import type { Resolver } from './resolver.ts';

/** What precedence needs to know of a sheet. */
export interface CascadeSheet {
  readonly definitions: readonly WrittenDefinition[];
  readonly imports: readonly this[];
  /** The sheet's own media condition, as authored. */
  readonly media: string;
  readonly disabled: boolean;
  /** From its `@import`: the layer ('' if anonymous). */
  readonly layer: string | null;
  /** Every rule of its text. Asked for only when a definition is in a layer. */
  allRules(): readonly ScannedRule[];
  /** The block's prelude as it is now, or null if the page has deleted the block. */
  preludeOf(block: ScannedRule): string | null;
}

export interface Placed<Sheet> extends Candidate {
  written: WrittenDefinition;
  sheet: Sheet;
  /** Why it can't count whatever the viewport, if so. */
  off: 'disabled' | 'supports' | null;
  layer: Layer;
}

export interface Ranking<Sheet> {
  /** Every definition, invalid ones too, in the order of the cascade. */
  placed: Placed<Sheet>[];
  /** For each name, those that can count, strongest first. */
  table: Map<string, Placed<Sheet>[]>;
  /** The first definition past the limit. */
  overflow: Placed<Sheet> | null;
  /** The order of the layers depends on a name or on one of our features, so a new value can change it. */
  volatile: boolean;
}

export interface Tests {
  supports(condition: string): boolean;
  /** Whether a plain media query matches now. A layer declared under one that doesn't takes no place in the order. */
  pin(query: string): boolean;
  /** Gives the names in such a condition their meanings. Without it, that condition is taken not to match. */
  resolverOf?(table: ReadonlyMap<string, readonly Candidate[]>): Resolver;
}

/** A layer's condition can read a name whose rank depends on another such condition, up to this depth. */
const MAX_ROUNDS = 4;

interface Enclosure {
  conditions: QueryList[];
  off: Placed<unknown>['off'];
  layer: Layer;
}

/** Ranks the definitions of one tree's sheets: by layer, then by order. */
export function rank<Sheet extends CascadeSheet>(sheets: readonly Sheet[], tests: Tests): Ranking<Sheet> {
  const root = new Layer();
  const layered = sheets.some((sheet) => hasLayeredDefinition(sheet, false));
  const placed: Placed<Sheet>[] = [];
  const parsed = new Map<string, QueryList>();
  /** The conditions around a layer that the browser can't answer. */
  const doubtful = new Set<QueryList>();

  const enter = (place: Enclosure, keyword: string, prelude: string, identity: object): Enclosure => {
    if (keyword === 'supports')
      return tests.supports(prelude) ? place : { ...place, off: place.off ?? 'supports' };
    if (keyword === 'layer' && layered) {
      for (const list of place.conditions) if (list.terms.some(isOurs)) doubtful.add(list);
      const paths = parseLayerNames(prelude);
      const layers = (paths.length ? paths : [[identity]]).map((path) =>
        place.off ? root : place.layer.declare(path, place.conditions),
      );
      return { ...place, layer: layers[0] as Layer };
    }
    if (keyword !== 'media' || !prelude || prelude === 'all') return place;
    const list = getOrInsert(parsed, prelude, () => parseQueryList(prelude));
    return { ...place, conditions: [...place.conditions, list] };
  };

  const visit = (sheet: Sheet, outer: Enclosure): void => {
    let place = enter(sheet.disabled ? { ...outer, off: 'disabled' } : outer, 'media', sheet.media, sheet);
    if (sheet.layer !== null) place = enter(place, 'layer', sheet.layer, sheet);

    const anonymous = new Map<number, object>();
    const placeOf = (blocks: readonly ScannedRule[]): Enclosure | null => {
      let inner = place;
      for (const block of blocks) {
        const prelude = sheet.preludeOf(block);
        if (prelude === null) return null;
        if (!anonymous.has(block.start)) anonymous.set(block.start, {});
        inner = enter(inner, block.keyword, prelude, anonymous.get(block.start) as object);
      }
      return inner;
    };

    // Layer statements may come before and between the imports, and their order is the layers' order.
    const imports = [...sheet.imports];
    const rules = layered ? sheet.allRules() : [];
    for (const rule of rules) {
      if (rule.keyword === 'import' || rule.hasBlock) {
        for (const child of imports.splice(0, rule.hasBlock ? imports.length : 1)) visit(child, place);
      }
      if (rule.keyword === 'layer' && rule.depth <= LIMITS.blockDepth) placeOf([...blocksAround(rule), rule]);
    }
    for (const child of imports) visit(child, place);

    for (const written of sheet.definitions) {
      if (placed.length > LIMITS.definitions) return;
      const inner = written.blocks.length ? placeOf(written.blocks) : place;
      if (inner) placed.push({ written, sheet, list: written.list, ...inner });
    }
  };

  for (const sheet of sheets) visit(sheet, { conditions: [], off: null, layer: root });
  const overflow = placed.splice(LIMITS.definitions)[0] ?? null;

  const tabulate = (resolver?: Resolver): Map<string, Placed<Sheet>[]> => {
    /** For each doubtful condition that holds, the names that it reads, directly or not. */
    const holding = new Map<QueryList, Set<string>>();
    for (const list of doubtful) {
      if (!resolver || !tests.pin(toQuery(resolver.compile(list)))) continue;
      const read = new Set(list.names);
      for (const name of read) for (const other of resolver.dependenciesOf(name)) read.add(other);
      holding.set(list, read);
    }
    const table = new Map<string, Placed<Sheet>[]>();
    for (const each of placed.toReversed()) {
      if (each.off || each.written.invalid) continue;
      addTo(table, each.written.name, each);
    }
    let rankedFor: string | undefined;
    for (const [name, candidates] of layered ? table : []) {
      if (candidates.length < 2) continue;
      // A condition that reads a name has no say in that name's rank, or the answer could contradict itself.
      const key = [...holding.values()].map((read) => read.has(name)).join();
      if (key !== rankedFor)
        root.rank((list) =>
          doubtful.has(list) ? holding.get(list)?.has(name) === false : tests.pin(list.text),
        );
      rankedFor = key;
      candidates.sort((a, b) => b.layer.strength - a.layer.strength);
    }
    return table;
  };

  let table = tabulate();
  for (let round = Math.min(doubtful.size, MAX_ROUNDS); round--; )
    table = tabulate(tests.resolverOf?.(table));
  return { placed, table, overflow, volatile: doubtful.size > 0 };
}

function hasLayeredDefinition(sheet: CascadeSheet, inLayer: boolean): boolean {
  const inside = inLayer || sheet.layer !== null;
  return (
    sheet.definitions.some(({ blocks }) => inside || blocks.some((block) => block.keyword === 'layer')) ||
    sheet.imports.some((child) => hasLayeredDefinition(child, inside))
  );
}
