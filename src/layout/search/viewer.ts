// Brings a tab to a view at a width in the cheapest way, and puts a time limit on all that it asks.

import { delay, within } from '../../collections/deadline.ts';
import {
  type Ask,
  type Link,
  type MeasureOptions,
  type Opener,
  type Sample,
  type Size,
  showsOwnColours,
  type Traits,
} from '../sample.ts';
import { untilReady } from './ready.ts';
import { DocumentReplaced, SearchEnded, type SearchState, type Tab, type View } from './tab.ts';

/** After so many reloads of its own, a page is loaded at each size in place of a resize, and after so many given up. */
const RELOADS_TO_STOP_RESIZING = 2;
const MAX_RELOADS = 8;
/** In milliseconds: for a press that shows no sign of opening anything, and for the data of what it opens. */
const PRESS_WAIT = 60;
const OPEN_LIMIT = 5000;
/** So many waits that have changed nothing show that the timers after a resize don't matter. */
const IDLE_WAITS = 2;

export const sizeOf = ({ height, state }: View, width: number): Size => ({
  width,
  height: height ?? state.viewport.height,
});

const isSameSize = (a: Size | null, b: Size): boolean => a?.width === b.width && a.height === b.height;

const keysOf = ({ findings }: Sample): string => `${findings.map(({ key, amount }) => key + amount)}`;

/** How a tab's document is now. `isFresh` says that it has only just been loaded. */
export interface Loaded {
  state: SearchState;
  size: Size;
  isFresh: boolean;
}

export class Viewer {
  scripts: Traits['scripts'] = 'measures';
  followsSize = false;
  /** What the loads have lacked, and what could not be done, each as a clause. */
  readonly unchecked = new Set<string>();
  /** What the last press of each control has shown. */
  readonly pressed = new Map<Opener, { links: Link[]; dependsOnHeight: boolean }>();
  /** Pressing has had to stop, since that would not be safe or could not be undone. */
  cannotPress = '';
  /** A resize has left the page otherwise than a load at that size does. */
  remembersResizes = false;
  #state: SearchState | null;
  #size: Size | null;
  #opened: Opener[] = [];
  /** The size at which the present document was loaded, until it is resized. */
  #loadedAt: Size | null;
  #needsLoad = false;
  #blocksWrites = false;
  #deadline = Number.POSITIVE_INFINITY;
  #reloads = 0;
  #idleWaits = 0;

  /** `loaded` is null for a tab that doesn't show the page yet. */
  constructor(
    readonly tab: Tab,
    readonly options: { ignore: readonly string[]; timeout: number; signal?: AbortSignal },
    loaded: Loaded | null,
  ) {
    this.#state = loaded?.state ?? null;
    this.#size = loaded?.size ?? null;
    this.#loadedAt = loaded?.isFresh ? loaded.size : null;
    this.#needsLoad = !loaded;
  }

  /** Each view has the whole time. */
  renewDeadline(): void {
    this.#deadline = Date.now() + this.options.timeout;
  }

  readonly ask: Ask = (method, ...args) => this.limited(() => this.tab.ask(method, ...args));

  async limited<Result>(work: () => Promise<Result>): Promise<Result> {
    this.options.signal?.throwIfAborted();
    const timeOut = (): never => {
      throw new SearchEnded(`the time ran out at ${this.#size?.width} px`);
    };
    if (Date.now() > this.#deadline) timeOut();
    return within(Math.min(this.#deadline - Date.now(), this.options.timeout), work(), timeOut).catch(
      (error) => {
        // The document may be gone, or never answer again.
        this.#needsLoad = !!this.tab.load;
        throw error;
      },
    );
  }

  /** Whether the page is as a visitor gets it who comes at this size. */
  isFreshAt(size: Size): boolean {
    return this.scripts === 'none' || this.scripts === 'ignore-size' || isSameSize(this.#loadedAt, size);
  }

  /** Loads the page anew at this width. One that can't be loaded is only resized, and closed if it is open. */
  async arrive(view: View, width: number): Promise<void> {
    const size = sizeOf(view, width);
    const { load } = this.tab;
    if (!load) return this.#closeDownTo(0);
    [this.#opened, this.#blocksWrites, this.#needsLoad, this.#size] = [[], false, true, size];
    const result = await this.limited(() => load.call(this.tab, view.state.emulation, size));
    if (result.outcome === 'wrong-page' || (result.outcome === 'not-ready' && result.isEmpty))
      throw new SearchEnded(`at ${width} px ${result.reason}`);
    if (result.outcome === 'not-ready') this.unchecked.add(result.reason);
    [this.#needsLoad, this.#state, this.#loadedAt] = [false, view.state, size];
    if (view.state.theme) await this.ask('setTheme', view.state.theme);
  }

  /** Comes to false where a control of the view is not there at this width, or opens nothing. */
  async show(view: View, width: number): Promise<boolean> {
    const size = sizeOf(view, width);
    this.#needsLoad ||= this.#reloads >= RELOADS_TO_STOP_RESIZING && !isSameSize(this.#size, size);
    const kept = this.#opened.findIndex((opener, index) => opener !== view.opened[index]);
    if (!this.#needsLoad && kept >= 0) await this.#closeDownTo(kept);
    if (!this.#needsLoad && view.state !== this.#state) await this.#enter(view.state);
    if (this.#needsLoad) await this.arrive(view, width);
    if (!isSameSize(this.#size, size)) {
      [this.#size, this.#loadedAt] = [size, null];
      await this.limited(() => this.tab.resize(size));
    }
    for (const opener of view.opened.slice(this.#opened.length))
      if (!(await this.#press(opener, size))) return false;
    return true;
  }

  optionsFor(view: View, width: number): MeasureOptions {
    return {
      ...sizeOf(view, width),
      ignore: this.options.ignore,
      withColours: showsOwnColours(view.state.emulation),
    };
  }

  /** Null where the view doesn't exist at this width. */
  async measure(view: View, width: number, more: Partial<MeasureOptions> = {}): Promise<Sample | null> {
    try {
      return await this.#measure(view, width, { ...this.optionsFor(view, width), ...more });
    } catch (error) {
      if (!(error instanceof DocumentReplaced)) throw error;
      if (!this.tab.load || ++this.#reloads > MAX_RELOADS) throw error;
      this.#needsLoad = true;
      return this.measure(view, width, more);
    }
  }

  /** Closes all that is open. */
  close(): Promise<void> {
    return this.#closeDownTo(0);
  }

  async #measure(view: View, width: number, options: MeasureOptions): Promise<Sample | null> {
    const wasOpenElsewhere = this.#opened.length > 0 && !isSameSize(this.#size, options);
    if (!(await this.show(view, width))) return null;
    let sample = await this.ask('measure', options);
    if (sample.hasTriedToLeave && this.tab.load) throw new DocumentReplaced();
    // A menu may close at a resize, or stay where a script has put it for another size.
    if (wasOpenElsewhere && (sample.isClosed || (sample.isPlacedByScript && sample.findings.length))) {
      await this.#closeDownTo(0);
      if (!(await this.show(view, width))) return null;
      sample = await this.ask('measure', options);
    }
    // A chart keeps its size for a moment when the window gets narrower, and that looks like an overflow.
    if (sample.findings.length && sample.timersDueIn && this.#idleWaits < IDLE_WAITS) {
      await delay(sample.timersDueIn + 20);
      const later = await this.ask('measure', options);
      this.#idleWaits = keysOf(later) === keysOf(sample) ? this.#idleWaits + 1 : Number.NEGATIVE_INFINITY;
      sample = { ...later, sound: [...sample.sound, ...later.sound] };
    }
    return sample.isClosed ? null : sample;
  }

  async #enter(state: SearchState): Promise<void> {
    const before = this.#state;
    this.#state = state;
    if (state.theme || before?.theme) await this.ask('setTheme', state.theme ?? null);
    if (JSON.stringify(state.emulation) === JSON.stringify(before?.emulation)) return;
    await this.limited(() => this.tab.enter(state.emulation));
    // A script that has asked only once still goes by the old answer.
    this.#needsLoad = !!this.tab.load && (await this.ask('isStale'));
  }

  async #press(opener: Opener, size: Size): Promise<boolean> {
    const isClick = opener.how === 'click';
    if (isClick && !this.#blocksWrites && !this.cannotPress) {
      this.#blocksWrites = !!(await this.tab.blockWrites?.());
      if (!this.#blocksWrites) this.cannotPress = "the page's requests can't be held back";
    }
    if (isClick && this.cannotPress) return false;
    const before = this.tab.requests().length;
    if (!(await this.ask('press', opener, size))) return false;
    this.#opened.push(opener);
    let shown = await this.ask('noteOpened', PRESS_WAIT);
    if (isClick && this.tab.requests().length > before) {
      const tab = { ask: this.ask, requests: () => this.tab.requests().slice(before) };
      await untilReady(tab, {
        limit: OPEN_LIMIT,
        isVouchedFor: true,
        hints: { timerMs: 100, isRestless: false, endless: [], isStuck: false },
      });
      shown = await this.ask('noteOpened', PRESS_WAIT);
    }
    if (shown) this.pressed.set(opener, shown);
    else await this.#closeDownTo(this.#opened.length - 1);
    return !!shown;
  }

  async #closeDownTo(depth: number): Promise<void> {
    while (this.#opened.length > depth && !this.#needsLoad) {
      const { label } = this.#opened.pop() as Opener;
      if (await this.ask('close')) continue;
      if (this.tab.load) this.#needsLoad = true;
      else this.cannotPress = `what "${label}" opens could not be closed again`;
    }
  }
}
