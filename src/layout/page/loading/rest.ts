// Brings in what a page shows only on scrolling, and waits for its images and fonts.

import { delay } from '../../../collections/deadline.ts';
import { animate } from '../../../runtime/built-in.ts';
import type { RestOptions } from '../../sample.ts';
import { localSelectorOf } from '../names.ts';
import { scrollToTop } from '../scroll.ts';
import {
  adopt,
  documentsIn,
  evaluatorOf,
  finishAnimations,
  isRendered,
  nextPaint,
  rootOf,
  selectAll,
} from '../tree.ts';
import { holdStill, unfolder } from './picture.ts';
import type { Watch } from './watch.ts';

/** Libraries look at the scroll position about this often, in milliseconds. */
const THROTTLE = 110;
/** On a busy machine the next paint can take this long. */
const MAX_PAINT = 3000;
const REVEALED =
  '[data-aos], [data-sal], [data-animate], [data-scroll], .wow, [class*=reveal], [class*=fade-], [class*=fadeIn]';

const LINK_TO_TOP =
  ':is([class*=top i], [id*=top i]):is([class*=back i], [class*=scroll i], [id*=back i], [id*=scroll i]):is(a, button)';

const hasBox = (element: Element): boolean => element.getClientRects().length > 0;

/** The elements that wait to be scrolled to. A link that is watched so that its page can be fetched early is none. */
function waitingElements({ observed }: Watch, isForPicture: boolean): Element[] {
  const isUnfinished = (element: Element): boolean =>
    !isRendered(element) ||
    !element.textContent?.trim() ||
    [...element.children].some((child) => hasBox(child) && !isRendered(child));
  return [
    ...[...observed].filter((each) => each.isConnected && (isForPicture || isUnfinished(each))),
    ...selectAll('[data-src], [data-srcset]'),
    ...selectAll(REVEALED).filter((each) => !isRendered(each)),
  ].filter(hasBox);
}

/** All observers hear of a scroll in one task after the paint, in no fixed order. A new one tells when that is. */
async function untilObserved(watch: Watch): Promise<void> {
  let observer: IntersectionObserver | undefined;
  const heard = new Promise((resolve) => {
    observer = new IntersectionObserver(resolve);
    watch.unwatched(() => observer?.observe(document.documentElement));
  });
  await nextPaint();
  await Promise.race([heard, delay(document.hidden ? THROTTLE : MAX_PAINT)]);
  observer?.disconnect();
  await delay(0);
}

/** Scrolls to each in turn. What shows only while it is in view is kept as it was there. */
async function scrollThrough(
  elements: Element[],
  watch: Watch,
  maxHeight: number,
  deadline: number,
): Promise<void> {
  // A page may read only the first of two entries that come at once, so it gets the one of its load alone.
  await untilObserved(watch);
  const shownStyles = new Map<Element, Keyframe>();
  const hidden = elements.flatMap((each) => [each, ...each.children]).filter((each) => !isRendered(each));
  const scrolled = new Set<Element>();
  const note = ({ target }: Event): unknown => target instanceof Element && scrolled.add(target);
  document.addEventListener('scroll', note, true);
  const isInView = (element: Element): boolean => {
    const { top, bottom } = element.getBoundingClientRect();
    return top < innerHeight * 0.7 && bottom > 0;
  };
  let waiting = elements.filter((each) => each.getBoundingClientRect().top + scrollY < maxHeight);
  for (let [next] = waiting; next && performance.now() < deadline; [next] = waiting) {
    if (!isInView(next)) next.scrollIntoView({ block: 'center', inline: 'nearest', behavior: 'instant' });
    await untilObserved(watch);
    const inView = waiting.filter((each) => each === next || isInView(each));
    if (inView.some((each) => !watch.observed.has(each))) await delay(THROTTLE);
    finishAnimations();
    for (const element of hidden.filter((each) => isInView(each) && isRendered(each))) {
      const { opacity, transform, translate, visibility } = getComputedStyle(element);
      shownStyles.set(element, { opacity, transform, translate, visibility });
    }
    waiting = waiting.filter((each) => !inView.includes(each));
  }
  document.removeEventListener('scroll', note, true);
  for (const element of scrolled) element.scrollTo({ left: 0, top: 0, behavior: 'instant' });
  await scrollToTop();
  await untilObserved(watch);
  if (shownStyles.size && !watch.observed.size) await delay(THROTTLE);
  finishAnimations();
  for (const [element, frame] of shownStyles)
    if (!isRendered(element)) animate(element, [frame, frame], { duration: 0, fill: 'both' });
}

/** A button back to the top shows only further down, and may cover the page's last line. It is kept as it is there. */
async function keepLinkToTop(): Promise<void> {
  // One that shows now may go at the first scrolling, and must not make the result depend on that.
  const link = selectAll(LINK_TO_TOP).find((each) => getComputedStyle(each).position === 'fixed');
  if (!link) return;
  scrollTo({ top: document.documentElement.scrollHeight, behavior: 'instant' });
  await nextPaint();
  finishAnimations();
  const { display, visibility, opacity, bottom, right, transform } = getComputedStyle(link);
  // A script may still be fading it in.
  const isComing =
    display !== 'none' &&
    visibility === 'visible' &&
    (Number(opacity) > 0 || link.matches('[style*=opacity]'));
  const shown = Object.entries({ display, visibility, opacity: 1, bottom, right, transform });
  const declarations = shown.map(([name, value]) => `${name}: ${value} !important`).join(';');
  if (isComing) adopt(rootOf(link), `@media screen { ${localSelectorOf(link, true)} { ${declarations} } }`);
  await scrollToTop();
}

/** The browser lays out and paints such a box only near the viewport. Returns what undoes this. */
export function renderSkipped(): () => void {
  const mayHaveAny = (owner: Document): boolean =>
    !!owner.querySelector('[style*=content-visibility]') ||
    !!evaluatorOf(owner)
      ?.view.trees()
      .some(({ sheets }) =>
        sheets.some(({ content }) => !content || content.source.text.includes('content-visibility')),
      );
  const undos = documentsIn()
    .filter(mayHaveAny)
    .flatMap((owner) => selectAll('*', owner))
    .filter((element) => getComputedStyle(element).contentVisibility === 'auto')
    .map((element) =>
      adopt(
        rootOf(element),
        `${localSelectorOf(element, true)} { content-visibility: visible !important; contain: content !important }`,
      ),
    );
  return () => {
    for (const undo of undos) undo();
  };
}

/** Names the images, fonts and sheets that are still on their way. */
export async function bringToRest(
  watch: Watch,
  { maxHeight, patience, isForPicture }: RestOptions,
): Promise<string[]> {
  const deadline = performance.now() + patience;
  const view = evaluatorOf(document)?.view;
  for (view?.catchUp(); view?.isLoading() && performance.now() < deadline; view.catchUp()) await delay(5);
  const unfold = isForPicture ? unfolder(maxHeight) : undefined;
  if (isForPicture) renderSkipped();
  unfold?.();
  const waiting = window === top ? waitingElements(watch, isForPicture) : [];
  if (waiting.length || (window === top && (scrollX || scrollY)))
    await scrollThrough(waiting, watch, maxHeight, deadline);

  if (window === top && watch.isEarly && !isForPicture) await keepLinkToTop();

  for (const element of selectAll<HTMLImageElement>('img[loading=lazy], iframe[loading=lazy]'))
    element.loading = 'eager';
  const images = selectAll<HTMLImageElement>('img');
  const arrives = (image: HTMLImageElement): Promise<unknown> | false =>
    isForPicture
      ? image.decode()
      : !image.complete &&
        new Promise((resolve) => ['load', 'error'].map((type) => image.addEventListener(type, resolve)));
  let hasFonts = false;
  const loaded = async (): Promise<void> => {
    await Promise.allSettled(images.map(arrives));
    // Fonts are asked for when the text that needs them is laid out.
    document.documentElement.getBoundingClientRect();
    await document.fonts.ready;
    hasFonts = true;
  };
  await Promise.race([loaded(), delay(patience)]);
  // The images have their sizes now.
  unfold?.();
  if (isForPicture) await holdStill();

  const fonts = hasFonts ? [] : [...document.fonts].filter(({ status }) => status === 'loading');
  return [
    ...images.filter(({ complete }) => !complete).map(({ currentSrc, src }) => currentSrc || src),
    ...fonts.map(({ family }) => family),
    ...(view?.isLoading() ? ['a sheet'] : []),
  ];
}
