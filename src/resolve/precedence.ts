import { LIMITS } from '../limits.ts';
import type { MediaQueryList } from '../query/ast.ts';
import { blocksAround, type WrittenDefinition } from '../query/definition.ts';
import { parseQueryList } from '../query/parse.ts';
import { parseLayerNames } from '../query/preludes.ts';
import type { ScannedRule } from '../query/scan.ts';
import { Layer } from './layers.ts';
import type { Candidate } from './resolver.ts';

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
  /** Every definition, flawed ones too, in the order of the cascade. */
  placed: Placed<Sheet>[];
  /** For each name, those that can count, strongest first. */
  table: Map<string, Placed<Sheet>[]>;
  /** The first definition past the limit. */
  overflow: Placed<Sheet> | null;
}

export interface Tests {
  supports(condition: string): boolean;
  /** Whether a plain media query matches now. A layer declared under one that doesn't takes no place in the order. */
  pin(query: string): boolean;
}

interface Place {
  conditions: MediaQueryList[];
  off: Placed<unknown>['off'];
  layer: Layer;
}

/** Ranks the definitions of one tree's sheets: by layer, then by order. */
export function rank<Sheet extends CascadeSheet>(sheets: readonly Sheet[], tests: Tests): Ranking<Sheet> {
  const root = new Layer();
  const layered = sheets.some((sheet) => hasLayeredDefinition(sheet, false));
  const placed: Placed<Sheet>[] = [];
  const parsed = new Map<string, MediaQueryList>();

  const enter = (place: Place, keyword: string, prelude: string, identity: object): Place => {
    if (keyword === 'supports')
      return tests.supports(prelude) ? place : { ...place, off: place.off ?? 'supports' };
    if (keyword === 'layer' && layered) {
      const counts =
        !place.off && place.conditions.every((list) => list.names.length || tests.pin(list.text));
      const paths = parseLayerNames(prelude);
      const layers = (paths.length ? paths : [[identity]]).map((path) =>
        counts ? place.layer.declare(path) : root,
      );
      return { ...place, layer: layers[0] as Layer };
    }
    if (keyword !== 'media' || !prelude || prelude === 'all') return place;
    const list = parsed.get(prelude) ?? parseQueryList(prelude);
    parsed.set(prelude, list);
    return { ...place, conditions: [...place.conditions, list] };
  };

  const visit = (sheet: Sheet, outer: Place): void => {
    let place = enter(sheet.disabled ? { ...outer, off: 'disabled' } : outer, 'media', sheet.media, sheet);
    if (sheet.layer !== null) place = enter(place, 'layer', sheet.layer, sheet);

    const anonymous = new Map<number, object>();
    const placeOf = (blocks: readonly ScannedRule[]): Place | null => {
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
  root.rank();

  const table = new Map<string, Placed<Sheet>[]>();
  const strongestFirst = placed.toReversed();
  if (layered) strongestFirst.sort((a, b) => b.layer.strength - a.layer.strength);
  for (const each of strongestFirst) {
    if (each.off || each.written.flaw) continue;
    const known = table.get(each.written.name);
    if (known) known.push(each);
    else table.set(each.written.name, [each]);
  }
  return { placed, table, overflow };
}

function hasLayeredDefinition(sheet: CascadeSheet, inLayer: boolean): boolean {
  const inside = inLayer || sheet.layer !== null;
  return (
    sheet.definitions.some(({ blocks }) => inside || blocks.some((block) => block.keyword === 'layer')) ||
    sheet.imports.some((child) => hasLayeredDefinition(child, inside))
  );
}
