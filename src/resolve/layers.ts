import { getOrInsert } from '../collections/maps.ts';
import type { QueryList } from '../query/ast.ts';

/** A cascade layer. The root stands for unlayered CSS. */
export class Layer {
  readonly #children = new Map<string | object, Layer>();
  /** Each mention of a sub-layer, in order, with the media conditions around it. */
  readonly #mentions: [Layer, readonly QueryList[]][] = [];
  /** Higher wins. Set by `rank`. */
  strength = 0;

  /** The sub-layer at `path`, made now if it is new. An anonymous layer's one part is any object. */
  declare(path: readonly (string | object)[], conditions: readonly QueryList[]): Layer {
    let layer: Layer = this;
    for (const part of path) {
      const child = getOrInsert(layer.#children, part, () => new Layer());
      layer.#mentions.push([child, conditions]);
      layer = child;
    }
    return layer;
  }

  /**
   * Later layers beat earlier ones, and a layer's own rules beat those of its sub-layers (CSS Cascade 5 § 6.4.3).
   * A mention takes a place in that order only if all its conditions count.
   */
  rank(counts: (condition: QueryList) => boolean): void {
    const stack: Layer[] = [this];
    for (let strength = 0, layer = stack.pop(); layer; layer = stack.pop()) {
      layer.strength = strength--;
      const mentioned = layer.#mentions.flatMap(([child, conditions]) =>
        conditions.every(counts) ? child : [],
      );
      for (const child of new Set([...mentioned, ...layer.#children.values()])) stack.push(child);
    }
  }
}
