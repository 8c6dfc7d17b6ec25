import type { Runtime } from 'webextension-polyfill';
import { frameNameFor } from '../../extension/hand-off.ts';
import type { FrameStatus, TabToFrame } from '../../extension/side-by-side.ts';
import { DEFAULT_SETTINGS } from '../../src/features/emulation.ts';
import type { Settings } from '../../src/report/handle.ts';
import type { State } from '../../src/report/report.ts';
import type { Framing } from './framing.ts';

/** A browser's error page fires `load` too. It is told from a real page by having no content script that speaks. */
const HELLO_TIME = 1000;
const ANSWER_TIME = 30_000;
/** A page whose images take longer than this no longer holds up the other frames. */
const LOAD_TIME = 5_000;

const settingsOf = ({ emulation }: State): Settings => ({ ...DEFAULT_SETTINGS, emulation });

function post(port: Runtime.Port, message: TabToFrame): void {
  try {
    port.postMessage(message);
  } catch {
    // The document has only just gone.
  }
}

/** One `<iframe>` that shows the page in one state, and how far it has got with that. */
export class Frame {
  readonly key: string;
  /** The name that the `<iframe>` starts with, which hands the emulation to the page's first script. */
  readonly name: string;
  state: State;
  phase: 'waiting' | 'loading' | 'shown' | 'failed' = 'waiting';
  /** While the phase is `failed`. */
  failure = '';
  status: FrameStatus | null = null;
  /** It is on its way to a URL that the tab has sent it to. */
  isFollowing = false;
  isInView: boolean | undefined;
  element: HTMLIFrameElement | null = null;
  /** The browser's id for the frame, once a document in it has spoken. */
  id: number | undefined;
  readonly #framing: Framing;
  readonly #changed: () => void;
  /** Of all the documents in the frame. */
  readonly #ports = new Set<Runtime.Port>();
  /** Of the outermost one. */
  #port: Runtime.Port | null = null;
  #hasRetried = false;
  #afterDetour: string | null = null;
  #helloTimer: ReturnType<typeof setTimeout> | undefined;
  #loadTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(key: string, state: State, framing: Framing, changed: () => void) {
    this.key = key;
    this.name = frameNameFor(settingsOf(state));
    this.state = state;
    this.#framing = framing;
    this.#changed = changed;
  }

  /** Keeps the document, and changes what it emulates. */
  enter(state: State): void {
    const isSame = JSON.stringify(state.emulation) === JSON.stringify(this.state.emulation);
    this.state = state;
    if (!isSame)
      for (const port of this.#ports) post(port, { type: 'settings', settings: settingsOf(state) });
  }

  async load(url: string): Promise<void> {
    this.isFollowing = true;
    clearTimeout(this.#helloTimer);
    this.#startLoading(ANSWER_TIME);
    await this.#framing.inForce();
    // Going to a fragment of the URL that a frame is at loads nothing, even on an error page. So that takes a detour.
    const mayBeThere = !this.element?.contentDocument && (this.status?.url ?? url) === url;
    this.#afterDetour = url.includes('#') && mayBeThere ? url : null;
    // Replacing leaves the Back button one step for each navigation, however many frames follow it.
    this.element?.contentWindow?.location.replace(this.#afterDetour ? 'about:blank' : url);
  }

  /** Makes the frame wait for its turn to load again. */
  queue(): void {
    this.#hasRetried = false;
    this.#setPhase('waiting');
  }

  /** For the `load` event of the element. It comes in no fixed order with the word of the old and the new document. */
  loaded(): void {
    // Only an empty document is open to this page.
    if (!this.element?.contentDocument) this.expectHello();
    else if (this.#afterDetour) this.load(this.#afterDetour);
  }

  /** A load has ended. Unless a document speaks soon, it has failed. */
  expectHello(): void {
    clearTimeout(this.#helloTimer);
    this.#helloTimer = setTimeout(() => this.#port || this.phase === 'waiting' || this.#fail(), HELLO_TIME);
  }

  connect(port: Runtime.Port, isNested: boolean): void {
    this.#ports.add(port);
    port.onDisconnect.addListener(() => this.#disconnect(port));
    post(port, { type: 'settings', settings: settingsOf(this.state) });
    if (isNested) return;
    clearTimeout(this.#helloTimer);
    this.#port = port;
    this.id = port.sender?.frameId;
    this.#hasRetried = false;
    if (this.phase !== 'waiting') this.#startLoading(LOAD_TIME);
  }

  take(status: FrameStatus): void {
    this.status = status;
    if (status.isLoaded && this.phase === 'loading') this.#setPhase('shown');
    else this.#changed();
  }

  isOutermost(port: Runtime.Port): boolean {
    return port === this.#port;
  }

  send(message: TabToFrame): void {
    if (this.#port) post(this.#port, message);
  }

  #disconnect(port: Runtime.Port): void {
    this.#ports.delete(port);
    if (port !== this.#port) return;
    this.#port = null;
    this.status = null;
    if (this.phase !== 'waiting') this.#startLoading(ANSWER_TIME);
  }

  #startLoading(patience: number): void {
    this.#setPhase('loading');
    this.#loadTimer = setTimeout(() => {
      this.failure = `No page has come within ${patience / 1000} seconds.`;
      this.#setPhase(this.#port ? 'shown' : 'failed');
    }, patience);
  }

  #fail(): void {
    const { reason, retry } = this.#framing.obstacleOf(this.id);
    if (retry && !this.#hasRetried) {
      this.#hasRetried = true;
      this.load(retry);
      return;
    }
    this.failure = reason;
    this.#setPhase('failed');
  }

  #setPhase(phase: Frame['phase']): void {
    clearTimeout(this.#loadTimer);
    this.phase = phase;
    this.isFollowing &&= phase === 'loading';
    this.#changed();
  }
}
