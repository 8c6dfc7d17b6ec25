// Runs in the page, so each function here stands alone: it is sent as text.

/** As much of the evaluator's `PageView` as is used here. */
interface PageView {
  catchUp(): void;
  isLoading(): boolean;
  trees(): { root: Document | ShadowRoot }[];
}

/** Notes whether the page watches what scrolls into view. It runs before the page's own scripts. */
export function noteObservers(key: string): void {
  const { prototype } = IntersectionObserver;
  prototype.observe = new Proxy(prototype.observe, {
    apply(native, self, args) {
      Reflect.set(window, Symbol.for(key), true);
      return Reflect.apply(native, self, args);
    },
  });
}

export interface RestOptions {
  /** The keys, for `Symbol.for`, of the evaluator and of what `noteObservers` notes. */
  keys: { evaluator: string; observers: string };
  /** How far down the picture reaches, in CSS pixels. */
  maxHeight: number;
  /** How long to wait for sheets, and then for fonts and images, in milliseconds. */
  patience: number;
}

/** Makes a document look the same each time. Names the images, fonts and sheets that are still on their way. */
export async function bringToRest({ keys, maxHeight, patience }: RestOptions): Promise<string[]> {
  const deadline = performance.now() + patience;
  const view: PageView | undefined = Reflect.get(window, Symbol.for(keys.evaluator))?.view;
  for (view?.catchUp(); view?.isLoading() && performance.now() < deadline; view.catchUp())
    await new Promise((resolve) => setTimeout(resolve, 5));
  const roots = view?.trees().map(({ root }) => root) ?? [document];
  const all = <Found extends Element>(selector: string): Found[] =>
    roots.flatMap((root) => [...root.querySelectorAll<Found>(selector)]);
  const nextPaint = (): Promise<unknown> =>
    new Promise((resolve) => {
      requestAnimationFrame(() => setTimeout(resolve));
      // A frame that is out of view is never painted.
      setTimeout(resolve, window === top ? 1000 : 50);
    });
  const scrollDown = (top: number): void => scrollTo({ top, left: 0, behavior: 'instant' });

  // The browser paints these only near the viewport.
  for (const element of all<HTMLElement>('*')) {
    if (getComputedStyle(element).contentVisibility !== 'auto') continue;
    element.style.setProperty('content-visibility', 'visible', 'important');
    element.style.setProperty('contain', 'content');
  }
  // A script loads its images when they scroll into view.
  if (window === top && (Symbol.for(keys.observers) in window || all('[data-src], [data-srcset]').length)) {
    const end = (): number => Math.min(document.scrollingElement?.scrollHeight ?? 0, maxHeight);
    for (let top = 0; top < end(); top += Math.max(innerHeight, 100)) {
      scrollDown(top);
      await nextPaint();
    }
  }
  if (window === top && (scrollX || scrollY)) {
    scrollDown(0);
    await nextPaint();
  }

  for (const element of all<HTMLImageElement>('img[loading], iframe[loading]')) element.loading = 'eager';
  const images = all<HTMLImageElement>('img');
  let hasFonts = false;
  const loaded = async (): Promise<void> => {
    await Promise.allSettled(images.map((image) => image.decode()));
    // Fonts are asked for when the text that needs them is laid out.
    document.documentElement.getBoundingClientRect();
    await document.fonts.ready;
    hasFonts = true;
  };
  await Promise.race([loaded(), new Promise((resolve) => setTimeout(resolve, patience))]);

  for (const animation of roots.flatMap((root) => root.getAnimations())) {
    if (animation.timeline !== document.timeline) continue;
    try {
      animation.finish();
    } catch {
      // It has no end.
      animation.cancel();
    }
  }
  for (const svg of all<SVGSVGElement>('svg:has(animate, animateMotion, animateTransform)')) {
    svg.pauseAnimations();
    svg.setCurrentTime(0);
  }
  for (const video of all<HTMLVideoElement>('video')) {
    if (video.paused) continue;
    video.pause();
    video.currentTime = 0;
  }
  for (const element of all<HTMLElement>(':focus'))
    element.style.setProperty('caret-color', 'transparent', 'important');

  const fonts = hasFonts ? [] : [...document.fonts].filter(({ status }) => status === 'loading');
  return [
    ...images.filter(({ complete }) => !complete).map(({ currentSrc, src }) => currentSrc || src),
    ...fonts.map(({ family }) => family),
    ...(view?.isLoading() ? ['a sheet'] : []),
  ];
}

/** Makes the next load a first visit again. What the page stores while it is leaving goes too. */
export async function endVisit(): Promise<void> {
  // An empty page costs nothing to resize.
  document.documentElement.replaceChildren();
  const clear = (): void => {
    localStorage.clear();
    sessionStorage.clear();
  };
  clear();
  addEventListener('pagehide', clear);
  for (const { name } of await indexedDB.databases()) if (name) indexedDB.deleteDatabase(name);
}
