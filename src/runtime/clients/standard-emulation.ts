import { isPolyfilledName } from '../../features/polyfilled.ts';
import { impliedValue } from '../../features/requests.ts';
import { EMULABLE_NAMES, isEmulableName } from '../../features/table.ts';
import type { Emulation } from '../../report/handle.ts';
import { toQuery } from '../../resolve/condition.ts';
import { emulatorOf } from '../../states/emulated.ts';
import type { Emulator } from '../environment.ts';
import type { Evaluator } from '../evaluator.ts';
import { WITH_QUERIES } from '../sheets/attributes.ts';
import type { Sheet } from '../sheets/sheet.ts';
import { PlainLists } from './plain-lists.ts';

/** Emulates the features that the browser answers for itself, in sheets, attributes and `matchMedia`. */
export class StandardEmulation {
  readonly #evaluator: Evaluator;
  readonly #lists = new PlainLists((query) => this.#evaluator.shared.matchMedia(query));
  #emulator: Emulator | null = null;
  #current = '{}';
  /** The features that have an emulated value, and how often that list has changed. */
  #features = { names: '', changes: 0 };

  constructor(evaluator: Evaluator) {
    this.#evaluator = evaluator;
  }

  /** Takes the standard features from `emulation`. The styles change at the evaluator's next flush. */
  set(emulation: Emulation): void {
    const { environment, treeList, matchMedia, shared } = this.#evaluator;
    const entries = Object.entries(emulation).filter(
      ([name]) => isEmulableName(name) && !isPolyfilledName(name),
    );
    const standard = Object.fromEntries(entries);
    if (JSON.stringify(standard) === this.#current) return;
    this.#current = JSON.stringify(standard);

    const convert = emulatorOf(standard, {
      screen,
      knows: (term) => environment.browserKnows(term),
      pin: (query) => environment.pinReal(query),
      matches: (query) => shared.matchMedia(query).matches,
    });
    const names = EMULABLE_NAMES.filter(
      (name) => (standard[name] ?? impliedValue(name, standard)) !== undefined,
    ).join();
    // The same features count as new after a pause: a sheet that was out of the page may have gained rules meanwhile.
    if (names !== this.#features.names) this.#features = { names, changes: this.#features.changes + 1 };
    this.#emulator = entries.length ? { features: ` ${this.#features.changes}`, convert } : null;
    environment.use(this.#emulator);
    this.#evaluator.compileAgain();
    for (const { root, attributes } of treeList.trees)
      for (const element of root.querySelectorAll(WITH_QUERIES)) attributes.track(element);
    this.#lists.emulate(matchMedia.plainLists.list(), (query) => {
      const condition = convert(query);
      return condition === null ? null : toQuery(condition);
    });
  }

  /** For a list that a script has just been given. */
  take(list: MediaQueryList): void {
    this.#lists.listenFirst(list);
    if (this.#emulator) this.#lists.take(list);
  }

  /** Whether the sheet's text has a query that the emulation bears on. */
  moves({ content }: Sheet): boolean {
    const emulator = this.#emulator;
    if (!emulator || !content) return false;
    const isMoved = (query: string): boolean => emulator.convert(query) !== null;
    return (
      content.imports().some(({ media }) => isMoved(media)) ||
      content.allRules().some(({ keyword, prelude }) => keyword === 'media' && isMoved(prelude))
    );
  }
}
