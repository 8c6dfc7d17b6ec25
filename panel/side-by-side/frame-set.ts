import type { FrameStatus, FrameToTab } from '../../extension/side-by-side.ts';
import type { Choices } from '../../extension/view-address.ts';
import { isActionAddress } from '../../src/links/actions.ts';
import type { State } from '../../src/report/report.ts';
import { COMMON_SIZES, type Size, sizeBetween } from '../../src/states/sizes.ts';
import { Store } from '../connection/store.ts';
import type { Background } from './background.ts';
import { Frame } from './frame.ts';
import { listenToFrames } from './frame-ports.ts';
import { StatesFeed } from './states-feed.ts';

/** More layouts than this are shown only when they are asked for. */
const MAX_LAYOUTS = 12;

/** A page has to load before it can tell its states, and a frame has to know its state before it loads. */
const FIRST_LOOK: State = {
  label: '',
  kind: 'layout',
  viewport: COMMON_SIZES[0] as Size,
  emulation: {},
  names: [],
};

const BLOCKED =
  "The page's Content Security Policy has kept a frame from going to another origin. If that was to sign in, do so in an ordinary tab.";

export interface FrameSetState {
  url: string;
  /** Null until the page has told them. The only frame is then the one that asks. */
  states: State[] | null;
  /** Why the page didn't tell them. */
  error: string;
  /** What the user should know of the frames, until they go to another page. */
  notice: string;
  /** The labels of the states that the user has added or removed. */
  toggled: string[];
  /** All that are shown. */
  frames: Frame[];
  /** Those of them that are for no state of the page, but for a width that the user has chosen. */
  added: Frame[];
}

/** As when a search box keeps its text in the URL. The other frames would reload at every key. */
const onlyReplacesQuery = (before: FrameStatus | null, after: FrameStatus): boolean =>
  before?.entry === after.entry && new URL(before.url).pathname === new URL(after.url).pathname;

const withoutFragment = (url: string): string => url.replace(/#.*/s, '');

/** Keeps one frame for each state that is shown, and keeps them all on the same page. */
export class FrameSet extends Store<FrameSetState> {
  readonly origin: string;
  /** The page has been updated, or the frames have gone to another. */
  onUpdate = (): void => {};
  readonly #background: Background;
  readonly #feed: StatesFeed;
  /** Frames that others use out of sight. They neither lead nor follow. */
  readonly #hidden = new Set<Frame>();
  /** The frame that the others follow. A page may redirect by its width, so no frame leads unless it is used. */
  #leader: Frame | undefined;
  /** For the frames that are added once the page has told its states. */
  #widths: number[];
  /** Where the clicked links lead that look like actions, which their URL alone may not tell. */
  readonly #actionLinks = new Set<string>();
  #serial = 0;

  constructor(background: Background, url: string, { toggled, widths }: Choices) {
    super({ url, states: null, error: '', notice: '', toggled, frames: [], added: [] });
    this.origin = new URL(url).origin;
    this.#background = background;
    this.#widths = widths;
    // Firefox fires no `load` for the error page of a failed request.
    background.onFailedRequest = (frameId) => {
      for (const frame of this.#all()) if ((frame.id ?? frameId) === frameId) frame.expectHello();
    };
    addEventListener('securitypolicyviolation', ({ isTrusted, disposition, effectiveDirective }) => {
      if (isTrusted && disposition === 'enforce' && effectiveDirective === 'frame-src')
        this.update({ notice: BLOCKED });
    });
    this.#feed = new StatesFeed(
      () => this.frameToAsk(),
      (states) => (typeof states === 'string' ? this.update({ error: states }) : this.#show({ states })),
    );
    listenToFrames(
      () => this.#all(),
      (frame, message) => this.#hear(frame, message),
    );
    this.#leader = this.#create('first look', FIRST_LOOK);
    this.update({ frames: [this.#leader] });
  }

  /** One that shows the page which all are meant to show. */
  frameToAsk(): Frame | undefined {
    return this.state.frames.find(
      (frame) => frame.phase === 'shown' && this.isAtHome(frame) && !frame.isAnswer,
    );
  }

  /** Adds a frame for an ordinary visitor, or in the given state. */
  add(width: number, given?: State): Frame {
    const frame = this.#createAdded(width, given);
    this.#show({ added: [frame, ...this.state.added] });
    return frame;
  }

  resize(frame: Frame, width: number): void {
    frame.enter({ ...frame.state, viewport: { ...frame.state.viewport, width } });
    this.update({});
  }

  remove(frame: Frame): void {
    this.#show({ added: this.state.added.filter((each) => each !== frame) });
  }

  /** Does some work with a frame that is out of sight, in the slot `hidden`. */
  async withHidden(state: State, work: (frame: Frame) => Promise<void>): Promise<void> {
    const frame = new Frame('hidden', state, this.#background, () => {});
    frame.element.tabIndex = -1;
    frame.element.ariaHidden = 'true';
    this.#hidden.add(frame);
    try {
      await work(frame);
    } finally {
      this.#hidden.delete(frame);
      frame.remove();
    }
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

  #all(): Frame[] {
    return [...this.state.frames, ...this.#hidden];
  }

  #createAdded(width: number, given?: State, states = this.state.states): Frame {
    const state = given ?? {
      ...(states?.[0] ?? FIRST_LOOK),
      label: 'custom',
      viewport: sizeBetween(width, width),
    };
    return this.#create(`added ${++this.#serial}`, { ...state, viewport: { ...state.viewport, width } });
  }

  #create(key: string, state: State): Frame {
    return new Frame(key, state, this.#background, () => {
      this.update({});
      queueMicrotask(() => this.#loadNext());
    });
  }

  #show(changes: Partial<FrameSetState>): void {
    const { states, toggled, frames: before, added: kept } = { ...this.state, ...changes };
    if (!states) return;
    const added = [
      ...kept,
      ...this.#widths.splice(0).map((width) => this.#createAdded(width, undefined, states)),
    ];
    const own = states.flatMap((state, index) => {
      const isLayout = state.kind === 'layout';
      if ((isLayout && index < MAX_LAYOUTS) === toggled.includes(state.label)) return [];
      // A layout's frame is kept by its place, so that editing a breakpoint resizes it and doesn't reload it.
      const key = isLayout ? `layout ${index}` : `variant ${state.label}`;
      const frame = before.find((each) => each.key === key) ?? this.#create(key, state);
      frame.enter(state);
      return frame;
    });
    const frames = [...added, ...own];
    for (const frame of before) if (!frames.includes(frame)) frame.remove();
    this.update({ ...changes, error: '', frames, added });
  }

  /** Frames in view load at once. The others load one at a time, when nothing else does. */
  #loadNext(): void {
    const { frames, url } = this.state;
    const waiting = frames.filter(({ phase }) => phase === 'waiting');
    const inView = waiting.filter(({ isInView }) => isInView);
    const isBusy = frames.some(({ phase, isInView }) => phase === 'loading' || isInView === undefined);
    for (const frame of inView.length || isBusy ? inView : waiting.slice(0, 1)) frame.load(url);
  }

  #hear(frame: Frame, message: FrameToTab): void {
    if (this.#hidden.has(frame)) {
      if (message.type === 'status') frame.take(message);
      return;
    }
    if (message.type === 'used') frame.isFollowing = false;
    if (message.type === 'used' || (message.type === 'traversed' && !frame.isFollowing)) this.#leader = frame;
    else if (message.type === 'navigating') frame.expectNavigation(message.isPost);
    else if (message.type === 'action-link') this.#noteActionLink(message.url);
    else if (message.type === 'changed') this.#feed.refresh();
    else if (message.type === 'updated' && !this.state.added.includes(frame)) this.onUpdate();
    else if (message.type === 'status') this.#takeStatus(frame, message);
    else if (message.type === 'scroll' && this.isAtHome(frame))
      for (const other of this.state.frames) if (other !== frame && this.isAtHome(other)) other.send(message);
  }

  /** A link to the page itself, as with `href="#"`, is a button. */
  #noteActionLink(url: string): void {
    const target = withoutFragment(url);
    if (target !== withoutFragment(this.state.url)) this.#actionLinks.add(target);
  }

  #takeStatus(frame: Frame, status: FrameStatus): void {
    const { url } = status;
    const { status: before, isFollowing } = frame;
    frame.take(status);
    if (status.excess !== (before?.excess ?? 0)) frame.measureOverflow();
    this.#feed.refresh();
    if (frame !== this.#leader || frame.isAnswer || !this.isAtHome(frame) || url === this.state.url) return;
    if (!isFollowing && (this.#actionLinks.has(withoutFragment(url)) || isActionAddress(url))) {
      // Until the page has told its states, this is the only frame that can.
      if (this.state.states) frame.keepAsAnswer();
      return;
    }
    this.update({ url, notice: '' });
    if (onlyReplacesQuery(before, status)) return;
    for (const other of this.state.frames) if (other !== frame && other.status?.url !== url) other.queue();
    this.onUpdate();
  }
}
