// Takes the samples of one search in one document, and puts the document back afterwards.

import { delay } from '../../collections/deadline.ts';
import { DEFAULT_SETTINGS } from '../../features/emulation.ts';
import { scrollPositionOf } from '../../runtime/built-in.ts';
import { DESKTOP_WIDTH, type MeasureOptions, type Sample, type Size } from '../sample.ts';
import { MAX_BOXES } from './boxes.ts';
import { isPopupElement } from './excuses/excuse.ts';
import { findingOf, groupsOf } from './findings.ts';
import { modalDialog } from './loading/describe.ts';
import { followEmulatedScheme } from './loading/picture.ts';
import { renderSkipped } from './loading/rest.ts';
import { watchOf } from './loading/status.ts';
import type { Watch } from './loading/watch.ts';
import { checkAll, extentsOf, framesIn, shapeOf } from './measure.ts';
import { nameOf, placeOf, textOf } from './names.ts';
import type { Opened } from './opening/opened.ts';
import { surveyOf } from './opening/survey.ts';
import type { Scene } from './scene.ts';
import { scrollToTop } from './scroll.ts';
import {
  documentsIn,
  type Evaluator,
  finishAnimations,
  frameDocumentOf,
  isRendered,
  nextPaint,
  selectAll,
} from './tree.ts';
import { applyCure } from './trials/cures.ts';

const CLIENT = 'layout';
const RESIZE_LIMIT = 3000;
/** A timer of more milliseconds than this is no answer to a resize. */
const MAX_DEBOUNCE = 1000;

let noScrollbars: CSSStyleSheet | undefined;

/** Phones, tablets and paper give a scrollbar no room. A query for that would count as one of the page's own. */
export function setScrollbars({ view }: Evaluator, width: number | null): void {
  const hides = width !== null && (width < DESKTOP_WIDTH || view.emulation().media === 'print');
  noScrollbars ??= new CSSStyleSheet();
  if (document.adoptedStyleSheets.includes(noScrollbars) === hides) return;
  noScrollbars.replaceSync('* { scrollbar-width: none !important }');
  const others = document.adoptedStyleSheets.filter((sheet) => sheet !== noScrollbars);
  document.adoptedStyleSheets = hides ? [...others, noScrollbars] : others;
}

const openControls = (): Element[] =>
  selectAll(
    '[aria-expanded=true], dialog[open], [role=dialog], [role=menu], [role=listbox], :popover-open',
  ).filter(isRendered);

export class Sampler {
  /** What is open, outermost first. */
  readonly opened: Opened[] = [];
  /** The elements of the extents. */
  readonly named = new Map<number, Element>();
  /** The keys that have been told as sound: with nothing opened, and with something. */
  readonly #given = [new Set<number>(), new Set<number>()] as const;
  readonly #undos: (() => void)[] = [];
  readonly #wasOpen = openControls().filter(
    (each) => isPopupElement(each) || each.hasAttribute('aria-haspopup'),
  );
  readonly #testsDevice: boolean;
  #undoScheme = (): void => {};
  #state = '';
  #size = `${innerWidth} ${innerHeight}`;
  #resizedAt = 0;
  /** The size at the last `resize` event. Firefox has sent that by the time that it answers a resize. */
  #paintedSize = '';

  constructor(
    readonly evaluator: Evaluator,
    readonly watch: Watch,
  ) {
    const { view } = evaluator;
    this.#testsDevice = view
      .trees()
      .some(({ sheets }) =>
        sheets.some(({ content }) => /device-(?:width|height)/.test(content?.source.text ?? '')),
      );
    if (!watch.isEarly) this.#keepPlace();
    const notePaint = ({ isTrusted }: Event): void => {
      if (isTrusted) this.#paintedSize = `${innerWidth} ${innerHeight}`;
    };
    watch.unwatched(() => addEventListener('resize', notePaint));
    this.#undos.push(
      () => removeEventListener('resize', notePaint),
      renderSkipped(),
      () => this.#undoScheme(),
      () => evaluator.disconnect(CLIENT),
    );
  }

  /** Names what was open at the start, and has closed since. */
  stop(): string[] {
    for (const undo of this.#undos.splice(0).reverse()) undo();
    const open = openControls();
    const labels = new Set(open.map((each) => nameOf(each).label));
    return this.#wasOpen
      .filter((each) => !open.includes(each) && (each.isConnected || !labels.has(nameOf(each).label)))
      .map((each) => (isPopupElement(each) ? nameOf(each).label : `what "${textOf(each)}" had opened`));
  }

  /** Waits until the page has a size, and its scripts have heard of that. */
  async follow({ width, height }: Size): Promise<void> {
    const { evaluator } = this;
    const size = `${width} ${height}`;
    const isResized = size !== this.#size;
    if (isResized) [this.#size, this.#resizedAt] = [size, performance.now() - 20];
    for (const end = performance.now() + RESIZE_LIMIT; innerWidth !== width && performance.now() < end; )
      await nextPaint();
    setScrollbars(evaluator, width);
    // The screen is as wide as the window.
    if (this.#testsDevice)
      evaluator.configure(CLIENT, {
        ...DEFAULT_SETTINGS,
        emulation: { 'device-width': width, 'device-height': height },
      });
    const state = JSON.stringify({ ...evaluator.view.emulation(), 'device-width': 0, 'device-height': 0 });
    const isNewState = state !== this.#state;
    if (isNewState) {
      this.#undoScheme();
      [this.#state, this.#undoScheme] = [state, followEmulatedScheme()];
    }
    // Scripts hear of a change when the page is next painted.
    if ((isResized || isNewState) && documentsIn().some((each) => this.#canHear(each))) {
      const hasPainted = !isNewState && this.#paintedSize === size && !window.length;
      await (hasPainted ? delay(0) : nextPaint());
    }
    evaluator.view.catchUp();
    if (!this.opened.length && (scrollX || scrollY) && this.watch.isEarly) await scrollToTop();
    finishAnimations();
  }

  /** Only what was opened last is judged, or else a dialog that shuts out the page. */
  get judged(): Element[] {
    const dialog = this.opened.length ? undefined : modalDialog();
    return this.opened.at(-1)?.roots ?? (dialog ? [dialog] : []);
  }

  async measure(options: MeasureOptions): Promise<Sample> {
    await this.follow(options);
    const [first, last] = [this.opened[0], this.opened.at(-1)];
    const empty = {
      findings: [],
      sound: [],
      slight: [],
      undecided: [],
      unseen: [],
      isCutShort: false,
      timersDueIn: 0,
    };
    if (first && last && !(last.isOpen && first.hasControl)) return { ...empty, isClosed: true };
    const undo = options.cure && applyCure(options.cure);
    try {
      if (undo) finishAnimations();
      const scenes = checkAll({ ...options, opened: this.judged });
      const [top] = scenes as [Scene];
      const given = this.#given[last ? 1 : 0];
      const sound = scenes.flatMap(({ readable, doubtful, sound }) => [
        ...sound,
        ...readable.flatMap((each) => (doubtful.has(each) ? [] : each.key)),
      ]);
      return {
        findings: scenes.flatMap(({ faults }) => [...groupsOf(faults)].map(findingOf)),
        sound: undo ? [] : sound.filter((key) => !given.has(key) && given.add(key)),
        slight: options.withSlight
          ? scenes.flatMap(({ faults }) =>
              faults.flatMap(({ isSlight, code, subject }) =>
                isSlight ? { code, place: placeOf(subject.element) } : [],
              ),
            )
          : [],
        undecided: scenes.flatMap(({ undecided }) => [...undecided]),
        unseen: scenes
          .flatMap(framesIn)
          .flatMap(({ element }) =>
            frameDocumentOf(element)
              ? []
              : `the frame ${(element as HTMLIFrameElement).src.replace(/[?#].*/s, '').slice(0, 100) || nameOf(element).label}`,
          ),
        isCutShort: scenes.some(({ boxes }) => boxes.length >= MAX_BOXES),
        extents: options.withExtents ? extentsOf(top, this.named) : undefined,
        shape: options.withShape ? shapeOf(top) : undefined,
        survey: options.survey && surveyOf(top, options.survey),
        hasTriedToLeave: this.watch.stay.hasTriedToLeave,
        isPlacedByScript: last?.isPlacedByScript,
        timersDueIn: this.#timersDueIn(),
      };
    } finally {
      undo?.();
      if (undo) finishAnimations();
    }
  }

  #canHear(owner: Document): boolean {
    const watch = owner === document ? this.watch : watchOf(owner);
    return watch?.isEarly
      ? watch.hearsResize || watch.followsQueries || !!owner.defaultView?.onresize
      : owner.scripts.length > 0;
  }

  #timersDueIn(): number {
    const dueTimes = [...this.watch.timers.values()].flatMap(({ delay, setAt }) =>
      setAt >= this.#resizedAt && delay <= MAX_DEBOUNCE ? setAt + delay : [],
    );
    return dueTimes.length && this.#canHear(document)
      ? Math.max(1, Math.max(...dueTimes) - performance.now())
      : 0;
  }

  /** A test, or a user, goes on with the page afterwards. */
  #keepPlace(): void {
    const scrolled = selectAll('*').flatMap((element) => {
      const [left, top] = scrollPositionOf(element);
      return left || top || element === document.scrollingElement ? { element, left, top } : [];
    });
    let focused = document.activeElement as HTMLElement | null;
    while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement as HTMLElement;
    this.#undos.push(
      () => {
        if (focused && focused !== document.body && !focused.matches(':focus'))
          focused.focus({ preventScroll: true });
        for (const { element, left, top } of scrolled) element.scrollTo({ left, top, behavior: 'instant' });
      },
      () => setScrollbars(this.evaluator, null),
    );
  }
}
