// How far a run of several pages has got.
import type { PageQueue, QueuedPage } from '../pages/queue.ts';
import { progress } from './terminal.ts';

/** Fewer pages say little of how long the rest will take. */
const MIN_DONE = 3;

export class Progress {
  readonly #startedAt = Date.now();
  #done = 0;

  constructor(
    readonly queue: PageQueue,
    readonly isQuiet: boolean,
  ) {}

  /** Such as "[3/20] /about, about 40 s left". The second number grows while a crawl finds more. */
  readonly start = ({ label, isForeign }: QueuedPage, index: number): void => {
    const { length } = this.queue.pages;
    if (length < 2 || this.isQuiet || isForeign) return;
    const seconds = (((Date.now() - this.#startedAt) / this.#done) * (length - this.#done)) / 1000;
    const left = seconds < 90 ? `${Math.ceil(seconds / 5) * 5} s` : `${Math.round(seconds / 60)} min`;
    progress(
      `[${index + 1}/${length}] ${label}${this.#done >= MIN_DONE && seconds > 10 ? ` (${this.#done} done, about ${left} left)` : ''}`,
    );
  };

  end(): void {
    this.#done++;
  }
}
