// "Find problems": the search of `audit`, in a frame that is out of sight.

import { type Found, Search } from '../../src/layout/search/search.ts';
import { statesToSearch } from '../../src/layout/search/states.ts';
import { DEFAULT_WIDTHS } from '../../src/layout/search/widths.ts';
import { listOfNames } from '../../src/report/phrases.ts';
import type { State } from '../../src/report/report.ts';
import { Store } from '../connection/store.ts';
import { BoundariesSchema } from './answers.ts';
import type { Frame } from './frame.ts';
import type { FrameSet } from './frame-set.ts';
import { ResizableFrame, untilLoaded } from './resizable-frame.ts';

/** In milliseconds: for the search of one state, and for an update to be over before the search is renewed. */
const STATE_TIME = 50_000;
const UPDATE_TIME = 400;

export interface Listed extends Found {
  state: State;
}

export interface SearchResult {
  phase: 'closed' | 'searching' | 'done' | 'stopped';
  /** Such as "2 of 4: desktop-dark, 360 px". */
  progress: string;
  problems: Listed[];
  /** Sentences on what the result leaves out. */
  remarks: string[];
  /** The problem that has a frame. */
  shown: Listed | null;
}

export class ProblemSearch extends Store<SearchResult> {
  readonly #frames: FrameSet;
  #running = new AbortController();
  #isStale = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #frame: Frame | undefined;

  constructor(frames: FrameSet) {
    super({ phase: 'closed', progress: '', problems: [], remarks: [], shown: null });
    this.#frames = frames;
    frames.onUpdate = () => {
      this.#isStale = true;
      this.#renewSoon();
    };
  }

  async start(): Promise<void> {
    this.#running.abort();
    this.#running = new AbortController();
    const { signal } = this.#running;
    this.update({ phase: 'searching', progress: '', remarks: [] });
    try {
      await this.#search(signal);
    } catch (error) {
      if (!signal.aborted)
        this.update({ phase: 'stopped', remarks: [`The search failed: ${(error as Error).message}`] });
    }
    this.#renewSoon();
  }

  stop(): void {
    this.#running.abort();
    this.update({ phase: 'stopped' });
  }

  close(): void {
    this.#running.abort();
    this.update({ phase: 'closed', problems: [], shown: null });
  }

  /** Shows a problem in a frame of its own, where it is worst. */
  async show(listed: Listed): Promise<void> {
    if (this.#frame) this.#frames.remove(this.#frame);
    const { state, width, problem } = listed;
    const frame = this.#frames.add(width, { ...state, label: problem.state ?? problem.code });
    this.#frame = frame;
    this.update({ shown: listed });
    await untilLoaded(frame);
    await frame.askLayout('measure', { width, ignore: ['*'], withColours: false });
    await frame.askLayout('reveal', problem.elements);
    await frame.askLayout('outline', problem.elements);
  }

  /** A page that never stops loading code gets one search after the other, and not the start of many. */
  #renewSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#isStale && this.state.phase === 'done' && this.start(), UPDATE_TIME);
  }

  async #search(signal: AbortSignal): Promise<void> {
    const frames = this.#frames;
    while (!frames.state.states || !frames.frameToAsk()) {
      if (
        frames.state.error ||
        frames.state.frames.every(({ phase, isAnswer }) => phase === 'failed' || isAnswer)
      )
        throw new Error('no frame shows the page.');
      await new Promise((resolve) => setTimeout(resolve, 50));
      signal.throwIfAborted();
    }
    this.#isStale = false;
    const boundaries = await frames
      .frameToAsk()
      ?.ask({ method: 'boundaries', argument: null }, BoundariesSchema);
    if (!boundaries) throw new Error("the page didn't tell its breakpoints.");
    let count = '';
    const onProgress = (text: string): void =>
      void (signal.aborted || this.update({ progress: count + text }));
    const options = { widths: DEFAULT_WIDTHS, ignore: [], boundaries, deadline: 0, onProgress };
    const search = new Search(options);
    const { states: own, url } = frames.state;
    const states = statesToSearch(own[0] as State, own, own, search.leftOut);
    // The last search's list stays until this one's is whole.
    const isRenewal = this.state.problems.length > 0;
    const problems: Listed[] = [];
    for (const [index, { searched, ...state }] of states.entries()) {
      count = states.length > 1 ? `${index + 1} of ${states.length}: ` : '';
      options.deadline = Date.now() + STATE_TIME;
      await frames.withHidden(state, (frame) =>
        search.search(new ResizableFrame(frame, url, signal), searched),
      );
      signal.throwIfAborted();
      problems.push(...search.found.slice(problems.length).map((found) => ({ ...found, state })));
      if (!isRenewal) this.update({ problems: [...problems] });
    }
    const remarks = [...search.leftOut].map((clause) => `The search is not whole: ${clause}.`);
    if (search.unseen.size) remarks.push(`Not looked at: ${listOfNames([...search.unseen], 3)}.`);
    this.update({ phase: 'done', problems, remarks });
  }
}
