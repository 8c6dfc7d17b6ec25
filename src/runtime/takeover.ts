import { guard } from './guard.ts';
import { dispatchEvent } from './natives.ts';

/** Answers for a `MediaQueryList`, and fires its `change` events, as the browser does for another query. */
export class Takeover {
  #query: string | null = null;
  #inner: MediaQueryList | null = null;
  /** Reading `matches` can swallow a pending change event, so the list that we listen to is never asked. */
  #sentinel: MediaQueryList | null = null;
  /** The answer that the page last heard of. Null while nobody listens. */
  heard: boolean | null = null;

  /** `matchMedia` is the browser's own. `onChange` has to call `dispatch`. */
  constructor(
    readonly matchMedia: Window['matchMedia'],
    readonly queryNow: () => string,
    readonly onChange: () => void,
  ) {}

  get matches(): boolean {
    const { matchMedia } = this;
    const query = this.queryNow();
    if (query !== this.#query || !this.#inner) {
      [this.#query, this.#inner] = [query, matchMedia(query)];
      this.#dropSentinel();
    }
    if (!this.#sentinel && this.heard !== null) {
      this.#sentinel = matchMedia(query);
      this.#sentinel.onchange = () => guard(this.onChange);
    }
    return this.#inner.matches;
  }

  /** From now on `onChange` is called. By default, the page is taken to know the present answer. */
  listen(heard?: boolean): void {
    this.heard = false;
    const { matches } = this;
    this.heard = heard ?? matches;
  }

  stopListening(): void {
    this.heard = null;
    this.#dropSentinel();
  }

  /** Whether the page has yet to hear of the present answer. */
  get hasChanged(): boolean {
    return this.heard !== null && this.matches !== this.heard;
  }

  dispatch(list: MediaQueryList): void {
    if (!this.hasChanged) return;
    this.heard = !this.heard;
    dispatchChange(list, this.heard);
  }

  #dropSentinel(): void {
    if (this.#sentinel) this.#sentinel.onchange = null;
    this.#sentinel = null;
  }
}

export function dispatchChange(list: MediaQueryList, matches: boolean): void {
  dispatchEvent.call(list, new MediaQueryListEvent('change', { media: list.media, matches }));
}
