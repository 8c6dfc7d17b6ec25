import { delay } from '../../src/collections/deadline.ts';
import type { State } from '../../src/report/report.ts';
import { read, StatesSchema } from '../connection/schema.ts';
import { askFrame } from './background.ts';
import type { Frame } from './frame.ts';

/** A page that never stops changing gets at least this rest between two questions, and longer if they are costly. */
const REST = 300;
const MAX_REST = 5000;
/** A navigation fails a question too. */
const FAILURES_TO_SHOW = 4;

const OTHER_RELEASE =
  "The page ships another release of the runtime script, which this extension can't read. Update the older of the two.";
const NO_ANSWER = "The page didn't tell its layouts. Reload this tab to ask again.";

/** Asks a frame for the page's states whenever they may have changed. */
export class StatesFeed {
  readonly #frameToAsk: () => Frame | undefined;
  readonly #receive: (statesOrError: State[] | string) => void;
  #json = '';
  #failures = 0;
  #isStale = false;
  #isAsking = false;

  constructor(frameToAsk: () => Frame | undefined, receive: (statesOrError: State[] | string) => void) {
    this.#frameToAsk = frameToAsk;
    this.#receive = receive;
  }

  async refresh(): Promise<void> {
    this.#isStale = true;
    if (this.#isAsking) return;
    this.#isAsking = true;
    while (this.#isStale) {
      const started = performance.now();
      const { id: frameId, status } = this.#frameToAsk() ?? {};
      if (frameId !== undefined) await this.#ask(frameId, status?.timeOrigin);
      const rest = Math.min(MAX_REST, REST + 4 * (performance.now() - started));
      await delay(frameId === undefined ? REST / 3 : rest);
    }
    this.#isAsking = false;
  }

  /** The frame's next document may be the answer to a form, whose states are not the page's. */
  async #ask(frameId: number, timeOrigin: number | undefined): Promise<void> {
    this.#isStale = false;
    const answer = await askFrame(frameId, { method: 'states', argument: null }, timeOrigin);
    const json = answer && 'json' in answer ? answer.json : null;
    if (json === this.#json) return;
    const states = json && read(StatesSchema, json);
    this.#json = (states && json) || '';
    this.#failures = states ? 0 : this.#failures + 1;
    if (states) this.#receive(states);
    else if (this.#failures < FAILURES_TO_SHOW) this.#isStale = true;
    else
      this.#receive(
        answer && 'failure' in answer && answer.failure === 'other-release' ? OTHER_RELEASE : NO_ANSWER,
      );
  }
}
