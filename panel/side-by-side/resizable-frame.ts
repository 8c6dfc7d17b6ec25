// A frame as the search needs it.
import * as v from 'valibot';
import type { LayoutHandle, MeasureOptions, Sample } from '../../src/layout/sample.ts';
import { type Resizable, SearchEnded } from '../../src/layout/search/resizable.ts';
import type { LayoutAnswers } from './answers.ts';
import type { Frame } from './frame.ts';

/** A page that reloads at every resize is given up after so many. */
const MAX_RELOADS = 8;
/** In milliseconds: between looks at a frame that loads, and for a page's scripts to draw once it has. */
const POLL_INTERVAL = 20;
const DRAWING_TIME = 150;

const delay = (time: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, time));

/** Resolves when the frame shows a page or has failed to, which it does in a limited time. */
export async function untilLoaded(frame: Frame, signal?: AbortSignal): Promise<void> {
  while (frame.element.isConnected && (frame.phase === 'loading' || frame.phase === 'waiting')) {
    signal?.throwIfAborted();
    await delay(POLL_INTERVAL);
  }
}

export class ResizableFrame implements Resizable {
  readonly ask = ((method, ...args) => this.#ask(method, ...args)) as Resizable['ask'];
  #hasScripts = true;
  #reloads = 0;

  constructor(
    readonly frame: Frame,
    readonly url: string,
    readonly signal: AbortSignal,
  ) {}

  async arrive(width: number): Promise<void> {
    const { frame, url, signal } = this;
    if (!this.#hasScripts) return;
    this.#resize(width);
    await frame.load(url, true);
    await untilLoaded(frame, signal);
    if (!frame.status) throw new SearchEnded(`the page can't be shown. ${frame.failure.replace(/\.$/, '')}`);
    const { origin, pathname } = new URL(frame.status.url);
    if (origin !== new URL(url).origin || pathname !== new URL(url).pathname)
      throw new SearchEnded(`at ${width} px the page goes on to ${origin}${pathname}`);
    if (frame.element.contentDocument?.scripts.length) await delay(DRAWING_TIME);
    await frame.ask({ method: 'ready', argument: null }, v.unknown());
  }

  async measure(options: MeasureOptions): Promise<Sample> {
    this.signal.throwIfAborted();
    this.#resize(options.width);
    const sample = await this.frame.askLayout('measure', options);
    this.#hasScripts = sample?.hasScripts ?? true;
    if (sample) return sample;
    if (++this.#reloads > MAX_RELOADS) throw new SearchEnded('the page reloads or leaves when it is resized');
    await this.arrive(options.width);
    return this.measure(options);
  }

  async #ask<Method extends keyof LayoutHandle>(
    method: Method,
    ...args: Parameters<LayoutHandle[Method]>
  ): Promise<LayoutAnswers[Method]> {
    const answer = await this.frame.askLayout(method, ...args);
    if (answer === undefined) throw new SearchEnded("the page didn't answer");
    return answer;
  }

  #resize(width: number): void {
    const { state } = this.frame;
    this.frame.enter({ ...state, viewport: { ...state.viewport, width } });
  }
}
