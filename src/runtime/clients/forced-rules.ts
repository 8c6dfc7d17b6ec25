import type { Evaluator } from '../evaluator.ts';
import type { Sheet } from '../sheets/sheet.ts';
import type { ForcedRule } from '../view.ts';

/** The compiled rules that the inspector has given another query. */
export class ForcedRules {
  readonly #evaluator: Evaluator;
  #moved = new Map<MediaList, Sheet>();
  /** Sheets with hidden rules that are to move. They keep their copies for as long as anything is moved. */
  #hidden = new WeakSet<Sheet>();
  #hasHidden = false;

  constructor(evaluator: Evaluator) {
    this.#evaluator = evaluator;
  }

  wants(sheet: Sheet): boolean {
    return this.#hidden.has(sheet);
  }

  /** Gives these rules their forced queries, and gives all others their own back. */
  set(moves: ForcedRule[]): void {
    const before = this.#moved;
    const touched = new Set<Sheet>();
    let copiesChange = this.#hasHidden && !moves.length;
    if (copiesChange) [this.#hidden, this.#hasHidden] = [new WeakSet(), false];
    this.#moved = new Map();
    for (const { sheet: view, media, query } of moves) {
      const sheet = view as Sheet;
      if (media) {
        this.#moved.set(media, sheet);
        if (this.#substitute(sheet, media, query)) touched.add(sheet);
      } else if (!this.#hidden.has(sheet)) {
        this.#hidden.add(sheet);
        [copiesChange, this.#hasHidden] = [true, true];
      }
    }
    for (const [media, sheet] of before)
      if (!this.#moved.has(media) && this.#substitute(sheet, media, null)) touched.add(sheet);
    for (const sheet of touched) sheet.slots.apply();
    if (!copiesChange) return;
    this.#evaluator.sheetsChanged();
    this.#evaluator.flush();
  }

  /** Null puts the authored query back. Returns whether there is something new to write. */
  #substitute({ slots }: Sheet, media: MediaList, query: string | null): boolean {
    const { slotOf, write, authoredText } = this.#evaluator.shared;
    const slot = slotOf(media);
    if (query !== null && slot?.group.list.text === query) return false;
    if (slot) write(slot, null);
    slots.track(media, authoredText(media), query ?? undefined);
    return true;
  }
}
