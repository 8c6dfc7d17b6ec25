import type { FrameStatus, FrameToTab, Scroll } from '../../extension/side-by-side.ts';
import type { Choices } from '../../extension/view-address.ts';
import { isActionAddress } from '../../src/links/actions.ts';
import { withoutFragment } from '../../src/links/addresses.ts';
import type { Emulation } from '../../src/report/handle.ts';
import type { State } from '../../src/report/report.ts';
import { COMMON_SIZES, type Size, sizeBetween } from '../../src/states/sizes.ts';
import { Store } from '../connection/store.ts';
import type { Background } from './background.ts';
import { emulationOfPanel, emulationsOf, type NamedEmulation } from './emulations.ts';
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
  /** What all frames can emulate, and the label of the one that they do, or ''. */
  emulations: NamedEmulation[];
  emulated: string;
  /** All that are shown. */
  frames: Frame[];
  /** Those of them that are for no state of the page, but for a width that the user has chosen. */
  added: Frame[];
}

/** A page that keeps its state in the query changes that in bursts. The other frames reload once, after this rest. */
const QUERY_REST = 1000;

const onlyReplacesQuery = (before: FrameStatus | null, after: FrameStatus): boolean =>
  before?.entry === after.entry && new URL(before.url).pathname === new URL(after.url).pathname;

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
  readonly #ofPanel: NamedEmulation[];
  /** How far the page is scrolled, for the frames that load later. */
  #scroll: Scroll | null = null;
  #queryTimer: ReturnType<typeof setTimeout> | undefined;
  #serial = 0;

  constructor(
    background: Background,
    url: string,
    { toggled, widths, emulated }: Choices,
    inPanel: Emulation,
  ) {
    const emulations = [emulationOfPanel(inPanel) ?? []].flat();
    super({
      url,
      states: null,
      error: '',
      notice: '',
      toggled,
      emulations,
      emulated: emulations[0]?.label ?? emulated,
      frames: [],
      added: [],
    });
    this.#ofPanel = emulations;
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
      (states) => (typeof states === 'string' ? this.update({ error: states }) : this.#takeStates(states)),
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

  /** Loads the page anew in every frame. */
  reload(): void {
    this.update({ notice: '' });
    for (const frame of this.state.frames) frame.queue();
    this.onUpdate();
  }

  /** The frames are reloaded, since a page's scripts may read a preference only once. */
  emulate(label: string): void {
    this.#show({ emulated: label });
    for (const frame of this.state.frames) frame.queue();
  }

  setInView(frame: Frame, isInView: boolean): void {
    frame.isInView = isInView;
    this.#loadNext();
  }

  #all(): Frame[] {
    return [...this.state.frames, ...this.#hidden];
  }

  #shared({ emulations, emulated }: FrameSetState = this.state): NamedEmulation | null {
    return emulations.find(({ label }) => label === emulated) ?? null;
  }

  #takeStates(states: State[]): void {
    const before = this.#shared();
    this.#show({ states, emulations: [...this.#ofPanel, ...emulationsOf(states)] });
    // The address holds only a label, which has no meaning until now.
    if (!before && this.#shared()) this.emulate(this.state.emulated);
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
    return new Frame(
      key,
      state,
      this.#background,
      () => {
        this.update({});
        queueMicrotask(() => this.#loadNext());
      },
      this.#shared(),
    );
  }

  #show(changes: Partial<FrameSetState>): void {
    const { states, toggled, frames: before, added: kept } = { ...this.state, ...changes };
    if (!states) return;
    const added = [
      ...kept,
      ...this.#widths.splice(0).map((width) => this.#createAdded(width, undefined, states)),
    ];
    const shared = this.#shared({ ...this.state, ...changes });
    // A problem is shown in the very state in which it was found.
    for (const frame of added) frame.enter(frame.state, frame.state.label === 'custom' ? shared : null);
    const own = states.flatMap((state, index) => {
      const isLayout = state.kind === 'layout';
      if ((isLayout && index < MAX_LAYOUTS) === toggled.includes(state.label)) return [];
      // A layout's frame is kept by its place, so that editing a breakpoint resizes it and doesn't reload it.
      const key = isLayout ? `layout ${index}` : `variant ${state.label}`;
      const frame = before.find((each) => each.key === key) ?? this.#create(key, state);
      frame.enter(state, shared);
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
    else if (message.type === 'navigating') frame.expectNavigation(message.isPost, message.url);
    else if (message.type === 'action-link') this.#noteActionLink(message.url);
    else if (message.type === 'changed') this.#feed.refresh();
    else if (message.type === 'updated' && !frame.isFollowing && !this.state.added.includes(frame))
      this.onUpdate();
    else if (message.type === 'status') this.#takeStatus(frame, message);
    else if (message.type === 'scroll' && this.isAtHome(frame)) this.#takeScroll(frame, message);
  }

  #takeScroll(frame: Frame, scroll: Scroll): void {
    if (scroll.isMain && !frame.isAnswer) this.#scroll = scroll;
    for (const other of this.state.frames) if (other !== frame && this.isAtHome(other)) other.send(scroll);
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
    if (isFollowing && frame.phase === 'shown' && this.#scroll) frame.send(this.#scroll);
    if (frame !== this.#leader || frame.isAnswer || !this.isAtHome(frame)) return;
    const hasNewData = frame.isAfterRedirect && !isFollowing;
    const isQuery = onlyReplacesQuery(before, status);
    // A search box may put its text into the URL at every key.
    if (!hasNewData && (url === this.state.url || (isQuery && status.isTyping))) return;
    if (
      !isFollowing &&
      url !== this.state.url &&
      (this.#actionLinks.has(withoutFragment(url)) || isActionAddress(url))
    ) {
      // Until the page has told its states, this is the only frame that can.
      if (this.state.states) frame.keepAsAnswer();
      return;
    }
    this.update({ url, notice: '' });
    const follow = (): void => {
      for (const other of this.state.frames)
        if (other !== frame && (hasNewData || other.status?.url !== url)) other.queue();
      this.onUpdate();
    };
    clearTimeout(this.#queryTimer);
    if (isQuery) this.#queryTimer = setTimeout(follow, QUERY_REST);
    else {
      this.#scroll = null;
      follow();
    }
  }
}
