// "Find problems": the search of `audit`, in a frame that is out of sight.
import { delay } from '../../src/collections/deadline.ts';
import type { Found } from '../../src/layout/problem/found.ts';
import { layoutProblemOf, sentenceOfUnchecked, severityOf } from '../../src/layout/problem/wording.ts';
import { PageSearch } from '../../src/layout/search/search.ts';
import { statesToSearch } from '../../src/layout/search/states.ts';
import { DEFAULT_WIDTHS } from '../../src/layout/search/widths.ts';
import { listOfNames } from '../../src/report/phrases.ts';
import type { State } from '../../src/report/report.ts';
import { Store } from '../connection/store.ts';
import { BoundariesSchema, StylesInUseSchema } from './answers.ts';
import type { FrameRequests } from './frame-requests.ts';
import type { FrameSet } from './frame-set.ts';
import { type Listed, ProblemFrames } from './problem-frames.ts';
import { SearchedFrame } from './searched-frame.ts';

/** In milliseconds: for the search of one state, and for an update to be over before the search is renewed. */
const STATE_TIME = 50_000;
const UPDATE_TIME = 400;

export interface SearchResult {
  phase: 'closed' | 'searching' | 'done' | 'stopped';
  /** Such as "desktop-dark, 360 px". */
  progress: string;
  problems: Listed[];
  /** Sentences on what should have been searched and was not. */
  unchecked: string[];
  /** Sentences on the whole page, and on what is left out by design. */
  notes: string[];
  /** The problem that has a frame, and those whose cures are in the frames. */
  shown: Listed | null;
  tried: Listed[];
}

export class ProblemSearch extends Store<SearchResult> {
  readonly problemFrames: ProblemFrames;
  readonly #frames: FrameSet;
  readonly #requests: FrameRequests;
  #running = new AbortController();
  #isStale = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(frames: FrameSet, requests: FrameRequests) {
    super({ phase: 'closed', progress: '', problems: [], unchecked: [], notes: [], shown: null, tried: [] });
    this.#frames = frames;
    this.#requests = requests;
    this.problemFrames = new ProblemFrames(frames, requests);
    frames.onUpdate = () => {
      this.#isStale = true;
      this.#renewSoon();
    };
  }

  async start(): Promise<void> {
    this.#running.abort();
    this.#running = new AbortController();
    const { signal } = this.#running;
    this.update({ phase: 'searching', progress: '', unchecked: [], notes: [] });
    try {
      await this.#search(signal);
    } catch (error) {
      if (!signal.aborted)
        this.update({ phase: 'stopped', unchecked: [`The search failed: ${(error as Error).message}`] });
    }
    this.#renewSoon();
  }

  /** The search loads the page anew, so the frames do too. Otherwise they could show what it no longer finds. */
  startAgain(): Promise<void> {
    this.#frames.reload();
    return this.start();
  }

  stop(): void {
    this.#running.abort();
    this.update({ phase: 'stopped' });
  }

  close(): void {
    this.#running.abort();
    this.#setTried([]);
    this.update({ phase: 'closed', problems: [], shown: null });
  }

  /** Shows a problem in a frame of its own, where it is worst. */
  show(listed: Listed | null): void {
    this.problemFrames.show(listed);
    this.update({ shown: listed });
  }

  /** Applies a problem's cure to the frames, or undoes that. */
  toggleCure(listed: Listed): void {
    const { tried, shown } = this.state;
    if (shown !== listed && !tried.includes(listed)) this.show(listed);
    this.#setTried(tried.includes(listed) ? tried.filter((each) => each !== listed) : [...tried, listed]);
  }

  #setTried(tried: Listed[]): void {
    this.problemFrames.tryCures(tried.map(({ found }) => found));
    this.update({ tried });
  }

  /** A page that never stops loading code gets one search after the other, and not the start of many. */
  #renewSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#isStale && this.state.phase === 'done' && this.start(), UPDATE_TIME);
  }

  async #untilShown(signal: AbortSignal): Promise<State[]> {
    const frames = this.#frames;
    while (!frames.state.states || !frames.frameToAsk()) {
      const { error, frames: all } = frames.state;
      if (error || all.every(({ phase, isAnswer }) => phase === 'failed' || (phase === 'shown' && isAnswer)))
        throw new Error('no frame shows the page.');
      await delay(50);
      signal.throwIfAborted();
    }
    return frames.state.states;
  }

  async #search(signal: AbortSignal): Promise<void> {
    const own = await this.#untilShown(signal);
    this.#isStale = false;
    const [layout] = own as [State];
    const states = statesToSearch(layout, own, own);
    const size = { ...states[0].viewport, width: 1280 };
    await this.#frames.withHidden(layout, async (frame) => {
      const tab = new SearchedFrame(frame, this.#frames.state.url, this.#requests, signal);
      const loaded = await tab.load(states[0].emulation, size);
      const unchecked = loaded.outcome === 'ready' ? [] : [loaded.reason];
      if (loaded.outcome === 'wrong-page' || (loaded.outcome === 'not-ready' && loaded.isEmpty))
        return this.#finish([], unchecked, []);
      const boundaries = await frame.ask({ method: 'boundaries', argument: null }, BoundariesSchema);
      const styles = await frame.ask({ method: 'stylesInUse', argument: null }, StylesInUseSchema);
      if (!boundaries || !styles) throw new Error("the page didn't tell its breakpoints.");
      const result = await new PageSearch(
        tab,
        { states, boundaries, styles, loaded: { state: states[0], size, isFresh: true } },
        {
          ...{ widths: DEFAULT_WIDTHS, ignore: [], open: [], timeout: STATE_TIME, signal },
          // This is the user's own session, in which nothing can hold back what a press sends.
          opens: 'styles',
          triesTheme: () => true,
          onProgress: (progress) => void (signal.aborted || this.update({ progress })),
        },
      ).run();
      signal.throwIfAborted();
      const notes = result.problems.map(({ message }) => message);
      if (result.unseen.length) notes.push(`Not looked at: ${listOfNames(result.unseen, 3)}.`);
      this.#finish(result.found, [...new Set([...unchecked, ...result.unchecked])], notes);
    });
  }

  #finish(all: Found[], clauses: string[], notes: string[]): void {
    const problems = all
      .toSorted((a, b) => severityOf(b) - severityOf(a))
      .map((found) => ({ found, problem: layoutProblemOf(found) }));
    const renewed = (listed: Listed | null): Listed | undefined =>
      problems.find(({ problem }) => problem.id === listed?.problem.id);
    const { shown, tried } = this.state;
    // A problem that has been mended loses its frame.
    if (shown && !renewed(shown)) this.show(null);
    this.#setTried(tried.flatMap((each) => renewed(each) ?? []));
    const unchecked = clauses.map(sentenceOfUnchecked);
    this.update({ phase: 'done', problems, unchecked, notes, shown: renewed(shown) ?? null });
  }
}
