// How far a document has got with loading.

import { isElement, matches, tagOf } from '../../../runtime/built-in.ts';
import type { Status } from '../../sample.ts';
import { REPLACED } from '../boxes.ts';
import { colourOf } from '../colours.ts';
import { documentsIn, evaluatorOf, flatChildrenOf, isRendered, rootsOf, selectAll } from '../tree.ts';
import type { Watch } from './watch.ts';

const LOADING_WORDS =
  /^(?:loading|please wait|one moment|just a moment|wird geladen|lädt|laden|chargement|cargando|caricamento|carregando|загрузка|加载中|読み込み中)(?: [\p{L} ]{0,24})?[\s.…!]*$/iu;

const SIGNS =
  '[aria-busy=true], progress:not([value]), [role=progressbar]:not([aria-valuenow]), [class*=spinner i], [class*=skeleton i], [class*=loader i], [class*=loading i], [class*=animate-spin], [class*=animate-pulse], [id*=loader i], [id*=loading i]';

export const watchOf = (owner: Document): Watch | undefined => Reflect.get(evaluatorOf(owner) ?? {}, 'watch');

export interface Shown {
  texts: string[];
  /** A picture, a control, or a box with a colour. */
  hasMore: boolean;
}

/** What a visitor sees in an element, up to about so many characters. */
export function shownIn(
  top: Element,
  limit: number,
  isSkipped: (element: Element) => boolean = () => false,
): Shown {
  const shown: Shown = { texts: [], hasMore: false };
  let length = 0;
  const visit = (element: Element): void => {
    const style = getComputedStyle(element);
    if (style.display === 'none' || isSkipped(element)) return;
    const isVisible = style.visibility === 'visible';
    const tag = tagOf(element);
    if (!shown.hasMore && isVisible && !/^(?:html|body)$/.test(tag)) {
      const paints =
        REPLACED.test(tag) ||
        /^(?:input|select|textarea|button|hr)$/.test(tag) ||
        colourOf(style.backgroundColor)[3] > 0 ||
        style.backgroundImage !== 'none';
      shown.hasMore = paints && element.getBoundingClientRect().height > 0;
    }
    for (const node of tag === 'noscript' ? [] : flatChildrenOf(element)) {
      if (length > limit) return;
      if (isElement(node)) visit(node);
      const text = isVisible && node.nodeType === Node.TEXT_NODE && (node as Text).data.trim();
      if (text) length += shown.texts[shown.texts.push(text) - 1]?.length ?? 0;
    }
  };
  visit(top);
  return shown;
}

/** The share of the window that an element takes. */
export function shareOfWindow(element: Element): number {
  const { left, top, right, bottom } = element.getBoundingClientRect();
  const within = (from: number, to: number, size: number): number =>
    Math.max(0, Math.min(to, size) - Math.max(from, 0)) / size;
  return within(left, right, innerWidth) * within(top, bottom, innerHeight);
}

const isVeil = (element: Element): boolean =>
  shareOfWindow(element) > 0.9 &&
  !matches(element, 'html, body') &&
  getComputedStyle(element).position === 'fixed' &&
  element.contains(document.elementFromPoint(innerWidth / 2, innerHeight / 2)) &&
  shownIn(element, 100).texts.join('').length < 60;

function lookOf(): Status['look'] {
  const { texts, hasMore } = shownIn(document.documentElement, 2000);
  const signs = selectAll(SIGNS).filter((each) => isRendered(each) && shareOfWindow(each) > 0);
  const words = texts.filter((text) => LOADING_WORDS.test(text));
  const isBusy = (element: Element): boolean =>
    matches(element, '[aria-busy=true]') &&
    (matches(element, 'html, body, main, [role=main]') || shareOfWindow(element) > 0.25);
  if (signs.some((each) => isBusy(each) || isVeil(each)) || selectAll('main[aria-busy=true]').length)
    return 'loading';
  if (words.length === texts.length && (words.length || signs.length)) return 'loading';
  if (!texts.length && !hasMore) return 'blank';
  const main = document.querySelector('main, [role=main]');
  const lacksMain = !!main && !main.childElementCount && !main.textContent?.trim();
  return signs.length || words.length || lacksMain || !texts.length ? 'waiting' : 'filled';
}

function countRules(owner: Document): number {
  let count = 0;
  for (const sheet of rootsOf(owner).flatMap((root) => [...root.styleSheets, ...root.adoptedStyleSheets])) {
    try {
      count += 1 + sheet.cssRules.length;
    } catch {
      // It is of another origin.
      count++;
    }
  }
  return count;
}

export function statusOf(own: Watch): Status {
  const documents = documentsIn();
  const watches = [own, ...documents.slice(1).flatMap((each) => watchOf(each) ?? [])];
  const now = performance.now();
  const timers = documents.flatMap((each, index) => {
    // Each frame has a clock of its own.
    const offset = now - (each.defaultView?.performance.now() ?? now);
    return [...((index ? watchOf(each) : own)?.timers.values() ?? [])].flatMap(
      ({ delay, setAt, isNew }): [number, number][] => (isNew ? [[delay, setAt + delay + offset]] : []),
    );
  });
  const [timing] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);
  return {
    origin: location.origin,
    error: own.error,
    isLoaded: documents.every((each) => each.readyState === 'complete'),
    content: sum(watches.map(({ changes }) => changes)),
    rules: sum(documents.map(countRules)),
    loadedAt: timing?.loadEventEnd || now,
    changedAt: own.changedAt,
    now,
    timers: own.isEarly ? timers : null,
    look: lookOf(),
    hasScripts: documents.some((each) => each.scripts.length > 0),
    workers: watches.flatMap(({ workers }) => workers),
  };
}
