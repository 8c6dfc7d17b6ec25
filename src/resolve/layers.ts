/** A cascade layer. The root stands for unlayered CSS. */
export class Layer {
  readonly #children = new Map<string | object, Layer>();
  /** Higher wins. Set by `rank`. */
  strength = 0;

  /** The sub-layer at `path`, declared now if it is new. An anonymous layer's one part is any object. */
  declare(path: readonly (string | object)[]): Layer {
    let layer: Layer = this;
    for (const part of path) {
      const child = layer.#children.get(part) ?? new Layer();
      layer.#children.set(part, child);
      layer = child;
    }
    return layer;
  }

  /** Later layers beat earlier ones, and a layer's own rules beat those of its sub-layers (CSS Cascade 5 § 6.4.3). */
  rank(): void {
    const stack: Layer[] = [this];
    for (let strength = 0, layer = stack.pop(); layer; layer = stack.pop()) {
      layer.strength = strength--;
      for (const child of layer.#children.values()) stack.push(child);
    }
  }
}
