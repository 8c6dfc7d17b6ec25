import type { GenericSchema } from 'valibot';
import browser from 'webextension-polyfill';
import type { Answer, FrameInfo, Question } from '../../extension/messages.ts';
import { delay } from '../../src/collections/deadline.ts';
import type { Location } from '../../src/report/report.ts';
import type { Cure, Excerpt, Listing, MatchedElements, Snapshot } from '../../src/report/snapshot.ts';
import {
  askBackground,
  askForFrames,
  evaluate,
  INSPECTOR_OF,
  inspectedUrl,
  onNavigated,
  tabId,
} from './devtools.ts';
import { CureSchema, ExcerptSchema, MatchedElementsSchema, read, SnapshotSchema } from './schema.ts';
import { Store } from './store.ts';

export type Disconnection =
  | Extract<Answer, { failure: string }>['failure']
  | 'no-answer'
  | 'bad-answer'
  | 'no-file-access'
  | 'reloaded';

export interface FeedState {
  frames: FrameInfo[];
  frameId: number;
  /** The last that the page said. */
  snapshot: (Snapshot & { listing: Listing }) | null;
  disconnection: Disconnection | null;
  selected: string | null;
  query: string;
}

/** After this, the page is taken to be paused or busy. The question stays open, and is asked again now and then. */
const ANSWER_TIME = 2_000;
const ASK_AGAIN_TIME = 5_000;
/** A page that never stops changing gets at least this rest between two snapshots, and longer if they are costly. */
const REST = 30;
const RETRY_TIME = 250;
const FRAMES_INTERVAL = 1_000;
/** A navigation fails a few questions too, so a failure is shown only once it has come this often in a row. */
const FAILURES_TO_SHOW = 4;

/**
 * Keeps asking the page for what has changed. Each question stands alone, and the page answers at its next change,
 * so there is no connection that could go dead.
 */
export class Feed extends Store<FeedState> {
  #round = 0;
  #listsAsked = 0;
  #listShown = 0;

  constructor() {
    super({ frames: [], frameId: 0, snapshot: null, disconnection: null, selected: null, query: '' });
    onNavigated(() => {
      this.#listFrames();
      this.#restart();
    });
    setInterval(() => this.#listFrames(), FRAMES_INTERVAL);
    this.#listFrames();
    this.#restart();
  }

  select(selected: string | null): void {
    this.update({ selected });
    this.#restart();
  }

  tryQuery(query: string): void {
    this.update({ query });
    this.#restart();
  }

  showFrame(frameId: number): void {
    this.update({ frameId, snapshot: null, selected: null });
    this.#restart();
  }

  excerpt(location: Location): Promise<Excerpt | null> {
    return this.#askFor(ExcerptSchema, { method: 'excerpt', argument: location });
  }

  cure(id: string): Promise<Cure | null> {
    return this.#askFor(CureSchema, { method: 'cure', argument: id });
  }

  elementsOf(id: string): Promise<MatchedElements | null> {
    return this.#askFor(MatchedElementsSchema, { method: 'elementsOf', argument: id });
  }

  outline(key: number | null): void {
    this.#ask({ method: 'outline', argument: key });
  }

  /** Selects an element of `elementsOf` in DevTools' own tree. Resolves to whether that could be done. */
  async inspect(key: number): Promise<boolean> {
    const { frames, frameId } = this.state;
    const frameUrl = frameId ? frames.find((frame) => frame.frameId === frameId)?.url : undefined;
    const source = `((element) => !!element && (inspect(element), true))(${INSPECTOR_OF}(window).element(${key}))`;
    return (await evaluate(source, frameUrl)) === true;
  }

  /** The shown frame's origin as the browser has it now. The list of frames can be a navigation behind. */
  async origin(): Promise<string | undefined> {
    const { frameId } = this.state;
    return (await askForFrames())?.find((frame) => frame.frameId === frameId)?.origin;
  }

  #ask(question: Question): Promise<Answer | undefined> {
    return askBackground({ type: 'ask', tabId, frameId: this.state.frameId, question });
  }

  async #askFor<Shape>(schema: GenericSchema<Shape>, question: Question): Promise<Shape | null> {
    const answer = await this.#ask(question);
    return answer && 'json' in answer ? read(schema, answer.json) : null;
  }

  async #listFrames(): Promise<void> {
    // Questions to a paused page would only pile up.
    if (this.state.disconnection === 'no-answer') return;
    const list = ++this.#listsAsked;
    const frames = await askForFrames();
    // A list from before a navigation can arrive after the one that follows it.
    if (!frames || list < this.#listShown) return;
    this.#listShown = list;
    if (JSON.stringify(frames) === JSON.stringify(this.state.frames)) return;
    this.update({ frames });
    if (this.state.frameId && !frames.some(({ frameId }) => frameId === this.state.frameId))
      this.showFrame(0);
  }

  /** Drops the open question, and goes on with one that is answered at once. */
  async #restart(): Promise<void> {
    const round = ++this.#round;
    const isCurrent = (): boolean => round === this.#round;
    let failures = 0;
    for (let wait = false; isCurrent(); wait = true) {
      const { snapshot, selected, query } = this.state;
      const timers = [
        setTimeout(() => isCurrent() && this.update({ disconnection: 'no-answer' }), ANSWER_TIME),
        setTimeout(
          () => isCurrent() && this.#restart(),
          this.state.disconnection === 'no-answer' ? 6 * ASK_AGAIN_TIME : ASK_AGAIN_TIME,
        ),
      ];
      const answer = await this.#ask({
        method: 'snapshot',
        argument: { stamp: snapshot?.stamp ?? null, selected, query, wait },
      });
      timers.forEach(clearTimeout);
      if (!isCurrent()) return;

      const started = performance.now();
      const disconnection =
        answer && 'json' in answer ? this.#take(answer.json) : (answer?.failure ?? 'starting');
      failures = disconnection ? failures + 1 : 0;
      if (disconnection && failures === FAILURES_TO_SHOW) this.#showDisconnection(disconnection, isCurrent);
      await delay(disconnection ? RETRY_TIME : REST + 8 * (performance.now() - started));
    }
  }

  #take(json: string): Disconnection | null {
    const { snapshot: before, disconnection } = this.state;
    const snapshot = read(SnapshotSchema, json);
    const listing = snapshot?.listing ?? before?.listing;
    if (!snapshot || !listing) return 'bad-answer';
    // The list of frames says whose token file is shown, so it must not stay with the last site.
    if (listing.url !== before?.listing.url) this.#listFrames();
    const isSame =
      !snapshot.listing && JSON.stringify({ ...before, listing: null }) === JSON.stringify(snapshot);
    if (!isSame || disconnection) this.update({ snapshot: { ...snapshot, listing }, disconnection: null });
    return null;
  }

  async #showDisconnection(failure: Disconnection, isCurrent: () => boolean): Promise<void> {
    let disconnection = failure;
    if (!browser.runtime?.id) disconnection = 'reloaded';
    else if (failure === 'cannot-enter' || failure === 'no-permission') {
      const url = await inspectedUrl();
      if (url?.startsWith('file:')) disconnection = 'no-file-access';
      else if (url && !/^https?:/.test(url)) disconnection = 'cannot-enter';
    }
    if (isCurrent()) this.update({ disconnection, snapshot: null });
  }
}
