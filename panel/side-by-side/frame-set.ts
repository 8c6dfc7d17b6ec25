import { safeParse } from 'valibot';
import browser, { type Runtime } from 'webextension-polyfill';
import { FRAME_PORT, type FrameToTab, FrameToTabSchema } from '../../extension/side-by-side.ts';
import type { State } from '../../src/report/report.ts';
import { COMMON_SIZES, type Size } from '../../src/states/sizes.ts';
import { Store } from '../connection/store.ts';
import { Frame } from './frame.ts';
import { Framing } from './framing.ts';
import { StatesFeed } from './states-feed.ts';

/** More layouts than this are shown only when they are asked for. */
const MAX_LAYOUTS = 12;
/** How long all frames have to be at rest before their policies are forgotten. */
const POLICY_LIFE = 2000;

/** A page has to load before it can tell its states, and a frame has to know its state before it loads. */
const FIRST_LOOK: State = {
  label: '',
  kind: 'layout',
  viewport: COMMON_SIZES[0] as Size,
  emulation: {},
  names: [],
};

export interface FrameSetState {
  url: string;
  /** Null until the page has told them. The only frame is then the one that asks. */
  states: State[] | null;
  /** Why the page didn't tell them. */
  error: string;
  /** The labels of the states that the user has added or removed. */
  toggled: string[];
  frames: Frame[];
}

/** Keeps one frame for each state that is shown, and keeps them all on the same page. */
export class FrameSet extends Store<FrameSetState> {
  readonly origin: string;
  readonly #framing: Framing;
  readonly #feed: StatesFeed;
  /** The frame that the others follow. A page may redirect by its width, so no frame leads unless it is used. */
  #leader: Frame | undefined;
  #restTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(tabId: number, url: string, toggled: string[]) {
    super({ url, states: null, error: '', toggled, frames: [] });
    this.origin = new URL(url).origin;
    this.#framing = new Framing(tabId, this.origin, (frameId) => {
      // Firefox fires no `load` for the error page of a failed request.
      for (const frame of this.state.frames) if ((frame.id ?? frameId) === frameId) frame.expectHello();
    });
    this.#feed = new StatesFeed(
      tabId,
      () => this.state.frames.find((frame) => frame.phase === 'shown' && this.isAtHome(frame))?.id,
      (states) => (typeof states === 'string' ? this.update({ error: states }) : this.#show({ states })),
    );
    browser.runtime.onConnect.addListener((port) => {
      if (port.name === FRAME_PORT && port.sender?.tab?.id === tabId) this.#accept(port);
    });
    this.#leader = this.#create('first look', FIRST_LOOK);
    this.update({ frames: [this.#leader] });
  }

  /** Whether the frame has a page of the origin that the tab was opened for. */
  isAtHome({ status }: Frame): boolean {
    return !!status && new URL(status.url).origin === this.origin;
  }

  toggle({ label }: State): void {
    const { toggled } = this.state;
    this.#show({
      toggled: toggled.includes(label) ? toggled.filter((each) => each !== label) : [...toggled, label],
    });
  }

  setInView(frame: Frame, isInView: boolean): void {
    frame.isInView = isInView;
    this.#loadNext();
  }

  #create(key: string, state: State): Frame {
    return new Frame(key, state, this.#framing, () => {
      this.update({});
      queueMicrotask(() => this.#loadNext());
    });
  }

  #show(changes: Partial<FrameSetState>): void {
    const { states, toggled, frames: before } = { ...this.state, ...changes };
    const frames = (states ?? []).flatMap((state, index) => {
      const isLayout = state.kind === 'layout';
      if ((isLayout && index < MAX_LAYOUTS) === toggled.includes(state.label)) return [];
      // A layout's frame is kept by its place, so that editing a breakpoint resizes it and doesn't reload it.
      const key = isLayout ? `layout ${index}` : `variant ${state.label}`;
      const frame = before.find((each) => each.key === key) ?? this.#create(key, state);
      frame.enter(state);
      return frame;
    });
    this.update({ ...changes, error: '', frames });
  }

  /** Frames in view load at once. The others load one at a time, when nothing else does. */
  #loadNext(): void {
    const { frames, url } = this.state;
    const waiting = frames.filter(({ phase }) => phase === 'waiting');
    const inView = waiting.filter(({ isInView }) => isInView);
    const isBusy = frames.some(({ phase, isInView }) => phase === 'loading' || isInView === undefined);
    for (const frame of inView.length || isBusy ? inView : waiting.slice(0, 1)) frame.load(url);
    clearTimeout(this.#restTimer);
    if (!isBusy && !waiting.length)
      this.#restTimer = setTimeout(() => this.#framing.forgetPolicies(), POLICY_LIFE);
  }

  #accept(port: Runtime.Port): void {
    let frame: Frame | undefined;
    port.onMessage.addListener((received) => {
      const { success, output: message } = safeParse(FrameToTabSchema, received);
      if (!success) return;
      if (message.type !== 'hello') {
        if (frame?.isOutermost(port)) this.#hear(frame, message);
        return;
      }
      // The index is out of date if a frame has come or gone since.
      if (message.frames !== window.length) return port.postMessage({ type: 'hello-again' });
      frame = this.state.frames.find(({ element }) => element?.contentWindow === window[message.index]);
      frame?.connect(port, message.isNested);
    });
  }

  #hear(frame: Frame, message: FrameToTab): void {
    const others = this.state.frames.filter((each) => each !== frame);
    if (message.type === 'used' || (message.type === 'traversed' && !frame.isFollowing)) this.#leader = frame;
    else if (message.type === 'changed') this.#feed.refresh();
    else if (message.type === 'scroll' && this.isAtHome(frame)) {
      for (const other of others) if (this.isAtHome(other)) other.send(message);
    } else if (message.type === 'status') {
      const { url } = message;
      frame.take(message);
      this.#feed.refresh();
      if (frame !== this.#leader || !this.isAtHome(frame) || url === this.state.url) return;
      this.update({ url });
      for (const other of others) if (other.status?.url !== url) other.queue();
    }
  }
}
