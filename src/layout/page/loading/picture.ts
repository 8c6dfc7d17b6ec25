// Makes a document show whole in one picture, and look the same each time. None of this is undone.

import { builtIn, scrollRangeOf } from '../../../runtime/built-in.ts';
import { boxesOf } from '../boxes.ts';
import { mainScrollerIn } from '../checks/overflow.ts';
import { ancestryOf, evaluatorOf, nextPaint, rootsOf, selectAll } from '../tree.ts';
import { wrap } from '../wrap.ts';

/** In milliseconds. Chart libraries take about half of it, and some scripts never stop. */
const MAX_DRAWING = 2000;

/** An element of another namespace has no `style`. */
const force = (element: Element, property: string, value: string): void =>
  builtIn(element as HTMLElement, 'style')?.setProperty(property, value, 'important');

/** Gives what makes the main area, and all around it, grow by what it hides. A larger viewport would change the queries too. */
export function unfolder(maxHeight: number): () => void {
  const { documentElement: root, body, scrollingElement } = document;
  const mayHaveOne = window === top && scrollRangeOf(scrollingElement ?? root, 'Height') <= 1;
  const scroller = mayHaveOne ? mainScrollerIn(boxesOf(document, []))?.element : undefined;
  return () => {
    const hidden = scroller ? Math.min(scrollRangeOf(scroller, 'Height'), maxHeight) : 0;
    if (!scroller || hidden <= 1) return;
    const heights = ancestryOf(scroller).map(
      (each) =>
        [each, Math.max(each.getBoundingClientRect().height, each === root ? innerHeight : 0)] as const,
    );
    for (const [element, height] of heights) {
      force(element, 'box-sizing', 'border-box');
      for (const property of ['height', 'min-height', 'max-height'])
        force(element, property, `${height + hidden}px`);
      if (element === root || element === body) force(element, 'overflow-y', 'visible');
    }
  };
}

/** `color-scheme` follows only the browser's own switch, and Firefox has none that can be set. */
export function followEmulatedScheme(): () => void {
  const view = evaluatorOf(document)?.view;
  const scheme = view?.emulation()['prefers-color-scheme'];
  if (!scheme || view.natives.matchMedia(`(prefers-color-scheme: ${scheme})`).matches) return () => {};
  const declared = document.querySelector('meta[name=color-scheme]')?.getAttribute('content') ?? '';
  const animations = selectAll('*').flatMap((element) => {
    const { colorScheme } = getComputedStyle(element);
    const schemes = element === document.documentElement && colorScheme === 'normal' ? declared : colorScheme;
    const frame = { colorScheme: `${scheme}` };
    return schemes.includes('light') && schemes.includes('dark')
      ? builtIn(element, 'animate').call(element, [frame, frame], { duration: 0, fill: 'both' })
      : [];
  });
  return () => {
    for (const animation of animations) animation.cancel();
  };
}

/** A script draws a chart or counts up a number frame by frame, so there is no animation to finish. */
async function untilDrawn(): Promise<void> {
  let drawings = 0;
  const undo = wrap(CanvasRenderingContext2D.prototype, 'clearRect', (call) => {
    drawings++;
    return call();
  });
  const observer = new MutationObserver(() => drawings++);
  observer.observe(document, { subtree: true, childList: true, characterData: true, attributes: true });
  const end = performance.now() + MAX_DRAWING;
  for (let stillFrames = 0; stillFrames < 2 && performance.now() < end; ) {
    drawings = 0;
    await nextPaint();
    stillFrames = drawings ? 0 : stillFrames + 1;
  }
  observer.disconnect();
  undo();
}

export async function holdStill(): Promise<void> {
  followEmulatedScheme();
  if (window === top && document.scripts.length) await untilDrawn();
  for (const animation of rootsOf(document).flatMap((root) => root.getAnimations())) {
    if (animation.timeline !== document.timeline) continue;
    try {
      animation.finish();
    } catch {
      // It has no end.
      animation.cancel();
    }
  }
  for (const svg of selectAll<SVGSVGElement>('svg:has(animate, animateMotion, animateTransform)')) {
    svg.pauseAnimations();
    svg.setCurrentTime(0);
  }
  for (const video of selectAll<HTMLVideoElement>('video').filter(({ paused }) => !paused)) {
    video.pause();
    video.currentTime = 0;
  }
  for (const element of selectAll(':focus')) force(element, 'caret-color', 'transparent');
}
