import { guard } from '../guard.ts';
import { addEventListener, queueMicrotask, removeEventListener } from '../natives.ts';
import { patch } from '../patch.ts';
import { dispatchChange, Takeover } from '../takeover.ts';

/** The query that stands for a plain one under emulation, or null where that changes nothing. */
type Convert = (query: string) => string | null;

/** A listener keeps its list alive, and a page may ask for a new list at every frame. */
const MAX_LISTENED = { queries: 200, listsForEach: 10 };

/** Takes over the browser's own `MediaQueryList` objects for as long as emulation bears on them. */
export class PlainLists {
  readonly #taken = new Map<MediaQueryList, Takeover>();
  /** For each query, how many lists `listenFirst` has given a listener. */
  readonly #listened = new Map<string, number>();
  #convert: Convert = () => null;

  readonly #matchMedia: Window['matchMedia'];

  /** `matchMedia` is the browser's own. */
  constructor(matchMedia: Window['matchMedia']) {
    this.#matchMedia = matchMedia;
    this.#precedeListeners();
  }

  /** Makes these lists answer as `convert` says, and gives the others back. Listeners hear once the script is done. */
  emulate(lists: Iterable<MediaQueryList>, convert: Convert): void {
    this.#convert = convert;
    for (const list of lists) {
      const heard = this.#taken.get(list)?.heard ?? (convert(list.media) === null ? null : list.matches);
      if (heard === null) continue;
      this.#release(list);
      this.take(list, heard);
      queueMicrotask(() => guard(() => this.#dispatch(list, heard)));
    }
  }

  /**
   * For a list that a script has just been given. `#precedeListeners` can't see a listener that is added through
   * another frame's `addEventListener`, so the list gets one of ours before the page can add any.
   */
  listenFirst(list: MediaQueryList): void {
    const count = this.#listened.get(list.media) ?? 0;
    if (count ? count === MAX_LISTENED.listsForEach : this.#listened.size === MAX_LISTENED.queries) return;
    this.#listened.set(list.media, count + 1);
    addEventListener.call(list, 'change', this.#silence);
  }

  /** Takes over a list if the emulation bears on it. */
  take(list: MediaQueryList, heard?: boolean): void {
    const query = this.#convert(list.media);
    if (query === null) return;
    const takeover: Takeover = new Takeover(
      this.#matchMedia,
      () => query,
      () => takeover.dispatch(list),
    );
    takeover.listen(heard);
    this.#taken.set(list, takeover);
    Object.defineProperty(list, 'matches', { get: () => takeover.matches, configurable: true });
    addEventListener.call(list, 'change', this.#silence, true);
  }

  #release(list: MediaQueryList): void {
    const taken = this.#taken.get(list);
    if (!taken) return;
    this.#taken.delete(list);
    taken.stopListening();
    Reflect.deleteProperty(list, 'matches');
    removeEventListener.call(list, 'change', this.#silence, true);
  }

  /** `heard` is for a list that has been given back. */
  #dispatch(list: MediaQueryList, heard: boolean): void {
    const taken = this.#taken.get(list);
    if (taken) taken.dispatch(list);
    else if (list.matches !== heard) dispatchChange(list, !heard);
  }

  /** The browser's own events speak of the real device. */
  readonly #silence = (event: Event): void => {
    if (event.isTrusted && this.#taken.has(event.target as MediaQueryList)) event.stopImmediatePropagation();
  };

  /**
   * Chromium calls a list's listeners in the order in which they were added, capturing or not. So each of the page's
   * gets one of ours before it, which comes and goes with it and keeps the list alive no longer than it does.
   */
  #precedeListeners(): void {
    const { prototype } = MediaQueryList;
    const precedingListeners = new WeakMap<object, EventListener>();
    const precede = (list: MediaQueryList, adding: boolean, listener: unknown, options?: unknown): void => {
      if (!(listener instanceof Object)) return;
      if (!precedingListeners.has(listener))
        precedingListeners.set(listener, (event) => this.#silence(event));
      const method = adding ? addEventListener : removeEventListener;
      try {
        method.call(list, 'change', precedingListeners.get(listener) as EventListener, options as boolean);
      } catch {
        // The page's own call is about to throw the same.
      }
    };
    for (const name of ['addListener', 'removeListener']) {
      patch(prototype, name, 'value', (native, list, args) => {
        precede(list, name === 'addListener', args[0]);
        return Reflect.apply(native, list, args);
      });
    }
    for (const name of ['addEventListener', 'removeEventListener'] as const) {
      const value = EventTarget.prototype[name];
      Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
      patch(prototype, name, 'value', (_, list, args) => {
        if (args[0] === 'change') precede(list, name === 'addEventListener', args[1], args[2]);
        // Libraries such as zone.js replace the inherited method later.
        return Reflect.apply(EventTarget.prototype[name], list, args);
      });
    }
    patch(prototype, 'onchange', 'set', (native, list, args) => {
      precede(list, args[0] instanceof Object, prototype);
      return Reflect.apply(native, list, args);
    });
  }
}
