// What a document in the side-by-side view knows of itself.
import { holdsOneWideThing, isMainArea } from '../../src/layout/page/main-area.ts';
import { isActionLink } from '../../src/links/actions.ts';
import type { FrameStatus } from '../side-by-side.ts';

/** Code that a page asks for so soon after its load is a part of that load. */
const SETTLING_TIME = 500;
/** A document that goes so soon after a form's entries were collected has sent that form. */
const SUBMISSION_TIME = 500;

/** The Navigation API, which Firefox has only from release 147. */
const { navigation } = window as unknown as {
  navigation?: EventTarget & { currentEntry: { key: string } | null };
};

export const timingOfLoad = (): PerformanceNavigationTiming | undefined =>
  performance.getEntriesByType('navigation')[0] as PerformanceNavigationTiming | undefined;

/** It is looked for in the middle of the window. */
function excessOfMainArea(page: Element): number {
  const excesses = document
    .elementsFromPoint(innerWidth * 0.6, innerHeight / 2)
    .filter((each) => /auto|scroll/.test(getComputedStyle(each).overflowX))
    .filter((each) => isMainArea(each, page) && !holdsOneWideThing(each))
    .map(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth);
  return Math.max(0, ...excesses);
}

export function statusOfPage(): FrameStatus {
  const { body, documentElement, scrollingElement, readyState } = document;
  const isLoaded = readyState === 'complete' && !!body && !!scrollingElement;
  // The viewport takes its overflow from the root, or else from the body.
  const overflowX =
    isLoaded &&
    [documentElement, body]
      .map((each) => getComputedStyle(each).overflowX)
      .find((value) => value !== 'visible');
  const mayScroll = isLoaded && overflowX !== 'hidden' && overflowX !== 'clip';
  const excess = mayScroll ? Math.max(0, scrollingElement.scrollWidth - scrollingElement.clientWidth) : 0;
  return {
    type: 'status',
    url: location.href,
    entry: navigation?.currentEntry?.key ?? `${history.length}`,
    timeOrigin: performance.timeOrigin,
    isRedirected: !!timingOfLoad()?.redirectCount,
    excess: excess || (isLoaded ? excessOfMainArea(scrollingElement) : 0),
    isLoaded,
    isTyping: document.hasFocus() && !!document.querySelector(':focus:read-write'),
    isHidden:
      isLoaded &&
      ([body, documentElement].some((each) => getComputedStyle(each).display === 'none') ||
        getComputedStyle(body).visibility === 'hidden'),
  };
}

/** Calls back when a navigation starts. `isPost` says that it sends a form by POST. */
export function onNavigation(callback: (isPost: boolean, url?: string) => void): void {
  if (navigation) {
    navigation.addEventListener('navigate', (event) =>
      callback(!!Reflect.get(event, 'formData'), Reflect.get(event, 'destination').url),
    );
    return;
  }
  // `submit()` fires no `submit` event, but the entries of a form are collected for every submission.
  let postedAt = Number.NEGATIVE_INFINITY;
  const onFormData = ({ target, timeStamp }: Event): void => {
    if ((target as Element).getAttribute('method')?.toLowerCase() === 'post') postedAt = timeStamp;
  };
  addEventListener('formdata', onFormData, true);
  addEventListener('beforeunload', ({ timeStamp }) => callback(timeStamp - postedAt < SUBMISSION_TIME));
}

/** Calls back with its URL when a link is clicked that may change something. */
export function onActionLink(callback: (url: string) => void): void {
  const onClick = (event: Event): void => {
    const link = event
      .composedPath()
      .find((each) => each instanceof HTMLAnchorElement || each instanceof HTMLAreaElement);
    if (link && isActionLink(link)) callback(link.href);
  };
  addEventListener('click', onClick, true);
}

/** Calls back when the page has loaded more scripts or sheets, as it does at a hot update. */
export function onLateCode(callback: () => void): void {
  const isLateCode = ({ initiatorType, startTime }: PerformanceResourceTiming): boolean =>
    /^(?:script|link|other)$/.test(initiatorType) &&
    startTime > (timingOfLoad()?.loadEventEnd || Number.POSITIVE_INFINITY) + SETTLING_TIME;
  new PerformanceObserver(
    (list) => (list.getEntries() as PerformanceResourceTiming[]).some(isLateCode) && callback(),
  ).observe({ type: 'resource' });
}
