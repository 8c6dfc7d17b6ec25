import browser from 'webextension-polyfill';
import type { Location } from '../../src/report/report.ts';
import type { ElementReport, Excerpt } from '../../src/report/snapshot.ts';
import type { Controls } from '../connection/controls.ts';
import { onNavigated } from '../connection/devtools.ts';
import { ElementReportSchema, ExcerptSchema, read } from '../connection/schema.ts';
import { Store } from '../connection/store.ts';
import { SelectedFrame } from './selected-frame.ts';
import { seemsShown, untilShown } from './visibility.ts';

export interface SelectionState {
  report: ElementReport | null;
  /** Why there is no report, once that is known. */
  disconnection: 'out-of-reach' | 'no-evaluator' | null;
}

/** Milliseconds between looks at what DevTools tells nothing of, such as a resize. Longer if a look is costly. */
const REST = 150;
const LONG_REST = 1000;
/** A navigation fails a few looks too. */
const FAILURES_TO_SHOW = 4;

/** Follows the element that is selected in DevTools, while the pane is in view. */
export class Selection extends Store<SelectionState> {
  readonly #frame = new SelectedFrame();
  #json = '';
  #failures = 0;
  #hasMoved = true;
  #wake = (): void => {};

  constructor(controls: Controls) {
    super({ report: null, disconnection: null });
    const wake = (): void => this.#wake();
    browser.devtools.panels.elements.onSelectionChanged.addListener(() => {
      this.#hasMoved = true;
      wake();
    });
    onNavigated(wake);
    controls.subscribe(wake);
    this.#follow();
  }

  async excerpt(location: Location): Promise<Excerpt | null> {
    const answer = await this.#frame.ask(`excerpt(${JSON.stringify(location)})`);
    return 'json' in answer ? read(ExcerptSchema, answer.json) : null;
  }

  async #follow(): Promise<void> {
    for (;;) {
      // A new selection doesn't wait for the frames that would prove it.
      if (!this.#hasMoved || !seemsShown()) await untilShown();
      const woken = new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
      const hasMoved = this.#hasMoved;
      this.#hasMoved = false;
      const started = performance.now();
      // Most selections stay in their frame, so the answer doesn't wait for that to be known.
      await this.#look();
      if ((hasMoved || this.#failures) && (await this.#frame.find(hasMoved))) await this.#look();
      if (this.#failures >= FAILURES_TO_SHOW - 1 && (await this.#frame.isCutOff())) return location.reload();
      const rest =
        this.#failures > FAILURES_TO_SHOW
          ? LONG_REST
          : REST + Math.min(4 * (performance.now() - started), LONG_REST);
      await Promise.race([
        woken,
        new Promise((resolve) => setTimeout(resolve, this.#failures === 1 ? 0 : rest)),
      ]);
    }
  }

  async #look(): Promise<void> {
    const answer = await this.#frame.ask('reportOn(element)');
    const json = 'json' in answer ? answer.json : null;
    const report = json === this.#json ? this.state.report : json && read(ElementReportSchema, json);
    this.#failures = report ? 0 : this.#failures + 1;
    if (report === this.state.report && this.#failures !== FAILURES_TO_SHOW) return;
    this.#json = (report && json) || '';
    // The rules of the element before must not stand for this one's.
    const disconnection =
      this.#failures < FAILURES_TO_SHOW
        ? null
        : 'disconnection' in answer
          ? answer.disconnection
          : 'no-evaluator';
    this.update({ report: report || null, disconnection });
  }
}
