// Presses a control, finds what that has opened, and closes it again.

import { HOVERED } from '../../../report/styles.ts';
import { matches, parentOf } from '../../../runtime/built-in.ts';
import type { Opener, Rect } from '../../sample.ts';
import { type Box, boxesOf, filledBy, isFixedOrSticky, isOutOfFlow, REPLACED } from '../boxes.ts';
import { isPressable } from '../content.ts';
import type { Watch } from '../loading/watch.ts';
import { closeButtonIn, find, localSelectorOf } from '../names.ts';
import { pagePortOf, scrolls } from '../ports.ts';
import { areaOf, intersect } from '../rects.ts';
import { scrollToTop } from '../scroll.ts';
import { adopt, ancestryOf, finishAnimations, isPinned, isRendered, nextPaint, rootOf } from '../tree.ts';
import { isShown, MAX_MENU_TOP } from './controls.ts';
import { click, pressEscape } from './events.ts';

/** How long a script gets to close something, in milliseconds. */
const CLOSE_TIME = 450;
const STILL_FRAMES = 4;
const MAX_OPEN_TIME = 2000;

const SHUT_OUT = 'body > :is([inert], [aria-hidden=true])';

/** The controls that have turned out to scroll away with the page. */
const staysBehind = new WeakSet<Element>();

/** The boxes that have something to see in them. */
function filledBoxes(only?: Element[]): Set<Box> {
  finishAnimations();
  const boxes = boxesOf(document, [], only);
  return filledBy(
    boxes.filter((box) => (box.texts.length || isPressable(box) || REPLACED.test(box.tag)) && isShown(box)),
  );
}

/** The positioned box that is all there is to see in this one. */
function floatingIn(box: Box, filled: Set<Box>): Box | undefined {
  if (isOutOfFlow(box)) return box;
  const [only, other] = box.children.filter((child) => filled.has(child));
  return only && !other && !box.texts.length ? floatingIn(only, filled) : undefined;
}

/** A script may pin a header once the page is scrolled. The page then stays scrolled, as it is for most of a visit. */
async function scrollIfThatPins(control: Element, watch: Watch): Promise<void> {
  const isInBar = control.getBoundingClientRect().bottom < MAX_MENU_TOP && !scrollY;
  const isHeld = (): boolean => ancestryOf(control).some(isPinned);
  if (!(watch.hearsScroll || window.onscroll) || !isInBar || staysBehind.has(control) || isHeld()) return;
  scrollTo({ top: 2 * MAX_MENU_TOP, behavior: 'instant' });
  await nextPaint();
  finishAnimations();
  if (isHeld() && control.getBoundingClientRect().top >= 0) return;
  staysBehind.add(control);
  await scrollToTop();
  await nextPaint();
}

const hasTimersSince = ({ timers }: Watch, time: number): boolean =>
  [...timers.values()].some(({ setAt, delay, isNew }) => isNew && setAt >= time && delay <= CLOSE_TIME);

export class Opened {
  /** The outermost elements that have appeared. */
  roots: Element[] = [];
  readonly #before: Set<Element>;
  readonly #pressedAt = performance.now();
  readonly #width = innerWidth;
  readonly #place: Rect;
  /** Some of what has appeared is fixed or sticky. */
  #hasPinnedPart = false;
  /** What closes it, most likely first. */
  readonly #closers: (() => void)[];
  readonly #wasInert = document.querySelectorAll(SHUT_OUT).length;

  private constructor(
    readonly opener: Opener,
    readonly control: Element,
  ) {
    this.#before = new Set([...filledBoxes()].map(({ element }) => element));
    this.#place = control.getBoundingClientRect();
    this.#closers = this.#press();
  }

  /** Null if a visitor has no such control at this size. */
  static async press(opener: Opener, watch: Watch): Promise<Opened | null> {
    const control = find(opener.selector);
    if (!control || !Opened.#isThere(control)) return null;
    const { top, bottom } = control.getBoundingClientRect();
    if (top < 0 || bottom > innerHeight) {
      control.scrollIntoView({ block: 'center', inline: 'nearest', behavior: 'instant' });
      // What a script shows at the scrolling, such as a link to the top, is not what the press opens.
      for (let frame = 0; frame < 2 && opener.how === 'click'; frame++) await nextPaint();
    }
    if (watch.isEarly) await scrollIfThatPins(control, watch);
    return new Opened(opener, control);
  }

  static #isThere(control: Element): boolean {
    const box = boxesOf(document, [], [control]).find(({ element }) => element === control);
    // A dialog makes its own control inert.
    return !!box && isShown({ ...box, isLeftOut: box.isLeftOut && !control.closest('[inert]') });
  }

  /** Waits until something has appeared and stands still, or nothing more is to come. Comes to whether it has. */
  async untilOpen(watch: Watch, patience: number): Promise<boolean> {
    if (this.opener.how !== 'click') return this.#findRoots();
    const start = performance.now();
    let [last, stillFrames] = ['', 0];
    for (let waited = 0; waited < MAX_OPEN_TIME; waited = performance.now() - start) {
      await nextPaint();
      const isOpen =
        this.roots.some(({ isConnected }) => isConnected) && stillFrames === 0 && last
          ? true
          : this.#findRoots();
      finishAnimations();
      const now = JSON.stringify(
        this.roots.map((root) => [
          root.getBoundingClientRect(),
          getComputedStyle(root).opacity,
          root.textContent?.length,
        ]),
      );
      stillFrames = now === last ? stillFrames + 1 : 0;
      last = now;
      if (stillFrames > 0 && (isOpen || (!hasTimersSince(watch, this.#pressedAt) && waited > patience)))
        break;
    }
    return this.#findRoots();
  }

  #findRoots(): boolean {
    const isNew = ({ element }: Box): boolean => !this.#before.has(element);
    const { control, opener } = this;
    // A button that swaps its icon, or is drawn anew, has opened nothing.
    const isOfControl = ({ element, rect }: Box): boolean =>
      opener.how === 'click' &&
      !matches(control, 'li') &&
      (control.isConnected
        ? control.contains(element)
        : areaOf(intersect(rect, this.#place)) > areaOf(rect) / 3) &&
      !element.querySelector('a');
    const filled = filledBoxes();
    const appeared = [...filled].filter(isNew);
    this.#hasPinnedPart = appeared.some(isFixedOrSticky);
    this.roots = appeared.flatMap((box) =>
      box.parent && !isNew(box.parent) && !isOfControl(box) ? (floatingIn(box, filled) ?? box).element : [],
    );
    return this.roots.length > 0;
  }

  get isOpen(): boolean {
    const { roots } = this;
    return [...filledBoxes(roots)].some(({ element }) => roots.includes(element));
  }

  /** A control may give way to a button that closes, so it is looked for only after a resize. */
  get hasControl(): boolean {
    return innerWidth === this.#width || !this.control.isConnected || Opened.#isThere(this.control);
  }

  get isPlacedByScript(): boolean {
    return this.roots.some((root) =>
      [root, ...root.children].some((each) =>
        /(?:^|[\s;])(?:left|right|top|inset|transform):/.test(each.getAttribute('style') ?? ''),
      ),
    );
  }

  /** What scrolls with the page can be reached in a window of any height. */
  get dependsOnHeight(): boolean {
    return (
      !scrolls(pagePortOf(document), 1) ||
      ancestryOf(this.control).some(isPinned) ||
      this.#hasPinnedPart ||
      this.roots.some((root) => ancestryOf(root).some(isPinned))
    );
  }

  contains(element: Element): boolean {
    return ancestryOf(element).some((each) => this.roots.includes(each));
  }

  /** Comes to whether the page is as it was. */
  async close(watch: Watch): Promise<boolean> {
    for (const closer of this.#closers) {
      const start = performance.now();
      closer();
      if (this.opener.how !== 'click') return true;
      // Once the page stands still with nothing to come, the next way is tried.
      for (let stillFrames = 0; stillFrames < STILL_FRAMES && performance.now() < start + CLOSE_TIME; ) {
        const { changes } = watch;
        await nextPaint();
        if (!this.isOpen && !this.#leavesPageShut()) return true;
        const isExpanded = this.control.getAttribute('aria-expanded') === 'true';
        const isBusy = !isExpanded && (watch.changes !== changes || hasTimersSince(watch, start));
        stillFrames = isBusy ? 0 : stillFrames + 1;
      }
    }
    return false;
  }

  #leavesPageShut(): boolean {
    const isVeiled = [...document.querySelectorAll('[class*=backdrop]')].some(
      (each) =>
        isRendered(each) &&
        !this.#before.has(each) &&
        getComputedStyle(each).position === 'fixed' &&
        !each.textContent,
    );
    return (
      isVeiled ||
      getComputedStyle(document.body).pointerEvents === 'none' ||
      document.querySelectorAll(SHUT_OUT).length > this.#wasInert
    );
  }

  #press(): (() => void)[] {
    const { control, opener } = this;
    if (opener.how === 'hover')
      return [
        adopt(
          rootOf(control),
          (opener.css ?? '').replaceAll(HOVERED, `:is(:hover, :where(${localSelectorOf(control, true)}))`),
        ),
      ];
    if (opener.how !== 'click') {
      const [target, property] =
        opener.how === 'details'
          ? [parentOf(control), 'open']
          : [(control as HTMLLabelElement).control, 'checked'];
      const name = target?.getAttribute('name');
      // Of a group, only one can be open.
      const former = name
        ? [...rootOf(control).querySelectorAll(`[name="${CSS.escape(name)}"]`)].find((each) =>
            Reflect.get(each, property),
          )
        : undefined;
      Reflect.set(target ?? {}, property, true);
      return [() => Reflect.set(target ?? {}, property, false) && Reflect.set(former ?? {}, property, true)];
    }
    const list = control.closest('[role=tablist], .nav');
    const former = matches(
      control,
      '[role=tab], [data-toggle=tab], [data-bs-toggle=tab], [data-toggle=pill], [data-bs-toggle=pill]',
    )
      ? list?.querySelector('[aria-selected=true], a.active, button.active')
      : null;
    click(control);
    if (former) return [() => click(former)];
    const dismiss = (): void => {
      for (const root of this.roots) {
        if (matches(root, 'dialog')) (root as HTMLDialogElement).close();
        if (matches(root, ':popover-open')) (root as HTMLElement).hidePopover();
      }
      pressEscape();
    };
    const again = (): void => click(control);
    const pressClose = (): void => {
      const button = this.roots.map(closeButtonIn).find(Boolean);
      if (button) click(button);
    };
    const isPopup = matches(
      control,
      '[aria-haspopup], [commandfor], [role=combobox], [data-toggle=modal], [data-bs-toggle=modal], [data-bs-toggle=offcanvas]',
    );
    return isPopup ? [dismiss, again, pressClose] : [again, dismiss, pressClose];
  }
}
