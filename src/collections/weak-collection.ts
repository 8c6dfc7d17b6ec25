/** Objects that can be listed, and that go when the page lets go of them. */
export class WeakCollection<Item extends object> {
  readonly #references = new Set<WeakRef<Item>>();
  readonly #collected = new FinalizationRegistry<WeakRef<Item>>((gone) => this.#references.delete(gone));

  add(item: Item): void {
    const reference = new WeakRef(item);
    this.#references.add(reference);
    this.#collected.register(item, reference);
  }

  list(): Item[] {
    const items: Item[] = [];
    for (const reference of this.#references) {
      const item = reference.deref();
      if (item) items.push(item);
    }
    return items;
  }
}
