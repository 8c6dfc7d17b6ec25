import * as v from 'valibot';
import type { Runtime } from 'webextension-polyfill';
import { frameNameFor, renewFrameName } from '../../extension/hand-off.ts';
import type { Question } from '../../extension/messages.ts';
import type { FrameStatus, TabToFrame } from '../../extension/side-by-side.ts';
import { DEFAULT_SETTINGS, isForcing } from '../../src/features/emulation.ts';
import type { LayoutHandle } from '../../src/layout/sample.ts';
import type { Settings } from '../../src/report/handle.ts';
import type { State } from '../../src/report/report.ts';
import { read } from '../connection/schema.ts';
import { LAYOUT_ANSWERS, type LayoutAnswers } from './answers.ts';
import { askFrame, type Background, tellBackground } from './background.ts';
import type { NamedEmulation } from './emulations.ts';

/** Without `allow-top-navigation` no page takes the tab by accident, and without `allow-modals` none blocks it. */
const SANDBOX =
  'allow-scripts allow-same-origin allow-forms allow-popups allow-popups-to-escape-sandbox allow-downloads allow-pointer-lock';

/** A browser's error page fires `load` too. It is told from a real page by having no content script that speaks. */
const HELLO_TIME = 1000;
const ANSWER_TIME = 30_000;
/** A page whose images take longer than this no longer holds up the other frames. */
const LOAD_TIME = 5_000;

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
  /**
   * The page can reach this element, and from it any tree that it is in. So it is a child of the body, and the view
   * shows it through the slot that has the frame's key as its name.
   */
  readonly element = document.createElement('iframe');
  state: State;
  phase: 'waiting' | 'loading' | 'shown' | 'failed' = 'waiting';
  /** While the phase is `failed`. */
  failure = '';
  status: FrameStatus | null = null;
  /** It is on its way to a URL that the tab has sent it to. */
  isFollowing = false;
  isInView: boolean | undefined;
  /** What makes the page scroll sideways. */
  overflow: LayoutAnswers['overflow'] = null;
  /** The browser's id for the frame, once a document in it has spoken. */
  id: number | undefined;
  /** The document has come by a redirect or from another origin, as after saving or signing in. */
  isAfterRedirect = false;
  /** What it emulates besides its state. */
  #shared: NamedEmulation | null;
  readonly #background: Background;
  readonly #changed: () => void;
  /** Of all the documents in the frame. */
  readonly #ports = new Set<Runtime.Port>();
  /** Of the outermost one. */
  #port: Runtime.Port | null = null;
  #hasRetried = false;
  /** The form that is being sent. An older Firefox doesn't tell where to. */
  #post: { url?: string } | null = null;
  /** Unlike `status`, it outlasts its document. */
  #last: FrameStatus | null = null;
  /** Of the document that was the answer to a form, or to a link that acts. */
  #answer: FrameStatus | null = null;
  #afterDetour: string | null = null;
  #helloTimer: ReturnType<typeof setTimeout> | undefined;
  #loadTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    key: string,
    state: State,
    background: Background,
    changed: () => void,
    shared: NamedEmulation | null = null,
  ) {
    this.key = key;
    this.#shared = shared;
    this.state = state;
    this.#background = background;
    this.#changed = changed;
    // The name hands the emulation to the page's first script.
    const attributes = {
      name: frameNameFor(this.#settings),
      slot: key,
      sandbox: SANDBOX,
      allow: 'fullscreen *',
    };
    for (const [name, value] of Object.entries(attributes)) this.element.setAttribute(name, value);
    this.element.addEventListener('load', ({ isTrusted }) => isTrusted && this.#loaded());
    this.enter(state, shared);
    document.body.append(this.element);
  }

  /** It shows the answer to a form or to a link that acts, which no other frame may load. */
  get isAnswer(): boolean {
    const { status } = this;
    return !!status && status.entry === this.#answer?.entry && status.url === this.#answer.url;
  }

  get #settings(): Settings {
    return { ...DEFAULT_SETTINGS, emulation: { ...this.state.emulation, ...this.#shared?.emulation } };
  }

  remove(): void {
    this.element.remove();
    for (const timer of [this.#helloTimer, this.#loadTimer]) clearTimeout(timer);
  }

  /** Undefined if the page has not answered, or not in that shape. */
  async ask<Shape>(question: Question, schema: v.GenericSchema<unknown, Shape>): Promise<Shape | undefined> {
    const answer = this.id === undefined ? undefined : await askFrame(this.id, question);
    return answer && 'json' in answer ? read(v.tuple([schema]), `[${answer.json}]`)?.[0] : undefined;
  }

  askLayout<Method extends keyof LayoutHandle>(
    method: Method,
    ...args: Parameters<LayoutHandle[Method]>
  ): Promise<LayoutAnswers[Method] | undefined> {
    return this.ask({ method: 'layout', argument: [method, ...args] }, LAYOUT_ANSWERS[method]);
  }

  /** Keeps the document, and changes its size and what it emulates. */
  enter(state: State, shared = this.#shared): void {
    const before = JSON.stringify(this.#settings);
    this.state = state;
    this.#shared = shared;
    const { label, viewport } = state;
    const settings = this.#settings;
    this.element.title = `${label || 'First look'}, ${viewport.width} px wide`;
    Object.assign(this.element.style, {
      width: `${viewport.width}px`,
      height: `${viewport.height}px`,
      colorScheme: settings.emulation['prefers-color-scheme'] === 'dark' ? 'dark' : 'light',
    });
    if (JSON.stringify(settings) !== before)
      for (const port of this.#ports) post(port, { type: 'settings', settings });
  }

  /** With `anew`, it gets a new document even where only the fragment differs. */
  async load(url: string, anew = false): Promise<void> {
    this.isFollowing = true;
    this.#post = this.#answer = null;
    clearTimeout(this.#helloTimer);
    // What the old document still says would be taken for the end of this load.
    if (anew) this.#port = this.status = null;
    this.#startLoading(ANSWER_TIME);
    await tellBackground({ type: 'rules-in-force' });
    const reachable = this.element.contentDocument?.defaultView;
    if (reachable) renewFrameName(this.#settings, reachable);
    // Going to a fragment of the URL that a frame is at loads nothing, even on an error page. So that takes a detour.
    const mayBeThere = !this.#isEmpty() && (this.status?.url ?? url) === url;
    this.#afterDetour = url.includes('#') && mayBeThere ? url : null;
    // Replacing leaves the Back button one step for each navigation, however many frames follow it.
    this.element.contentWindow?.location.replace(this.#afterDetour ? 'about:blank' : url);
  }

  /** Makes the frame wait for its turn to load again. */
  queue(): void {
    this.#hasRetried = false;
    this.#setPhase('waiting');
  }

  /** After a POST, the next document is the answer to a form, unless the server redirects. */
  expectNavigation(isPost: boolean, url: string | undefined): void {
    this.#post = isPost ? { url } : null;
  }

  /** What it shows now is for this frame alone. */
  keepAsAnswer(): void {
    this.#answer = this.status;
  }

  /** A load has ended. Unless a document speaks soon, it has failed. */
  expectHello(): void {
    clearTimeout(this.#helloTimer);
    this.#helloTimer = setTimeout(() => this.#port || this.phase === 'waiting' || this.#fail(), HELLO_TIME);
  }

  connect(port: Runtime.Port, id: number, isNested: boolean): void {
    this.#ports.add(port);
    port.onDisconnect.addListener(() => this.#disconnect(port));
    post(port, { type: 'settings', settings: this.#settings });
    if (isNested) return;
    clearTimeout(this.#helloTimer);
    this.#port = port;
    this.id = id;
    this.#hasRetried = false;
    if (this.phase !== 'waiting') this.#startLoading(LOAD_TIME);
  }

  take(status: FrameStatus): void {
    const isNew = status.timeOrigin !== this.#last?.timeOrigin;
    // A document is not told of a redirect that went through another origin.
    const hasMoved = (this.#post?.url ?? status.url) !== status.url;
    const hasReturned = new URL(status.url).origin !== new URL((this.#last ?? status).url).origin;
    this.isAfterRedirect = isNew && (status.isRedirected || hasMoved || hasReturned);
    if (isNew && this.#post) this.#answer = this.isAfterRedirect ? null : status;
    if (isNew) this.#post = null;
    const hasJustLoaded = status.isLoaded && (isNew || !this.#last?.isLoaded);
    this.status = this.#last = status;
    if (hasJustLoaded && this.#shared?.setsDarkTheme) this.send({ type: 'dark-theme' });
    // Asking loads the inspector, which moves the compiled rules of a forced name.
    if (hasJustLoaded && isForcing(this.#settings.emulation))
      this.ask({ method: 'ready', argument: null }, v.unknown());
    if (status.isLoaded && this.phase === 'loading') this.#setPhase('shown');
    else this.#changed();
  }

  async measureOverflow(): Promise<void> {
    const { status } = this;
    const overflow = status?.excess ? await this.askLayout('overflow') : null;
    if (status?.excess !== this.status?.excess) return;
    this.overflow = overflow ?? null;
    this.#changed();
  }

  isOutermost(port: Runtime.Port): boolean {
    return port === this.#port;
  }

  send(message: TabToFrame): void {
    if (this.#port) post(this.#port, message);
  }

  #isEmpty(): boolean {
    return this.element.contentDocument?.URL === 'about:blank';
  }

  /** The element's `load` event comes in no fixed order with the word of the old and the new document. */
  #loaded(): void {
    const url = this.#afterDetour;
    // In Firefox, the empty document of a detour is of another origin.
    if (url && (this.#isEmpty() || !this.element.contentDocument)) {
      this.#afterDetour = null;
      this.element.contentWindow?.location.replace(url);
    } else if (!this.#isEmpty()) this.expectHello();
  }

  #disconnect(port: Runtime.Port): void {
    this.#ports.delete(port);
    if (port !== this.#port) return;
    this.#port = null;
    this.status = this.overflow = null;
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
    const { reason, retry } = this.#background.obstacleOf(this.id);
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
