// Runs in the page, so each function here stands alone: it is sent as text.

/** As much of the evaluator's `PageView` as is used here. */
interface PageView {
  catchUp(): void;
  isLoading(): boolean;
  trees(): { root: Document | ShadowRoot }[];
  natives: { matchMedia(query: string): MediaQueryList };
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
  /** Where a box scrolls in the page's place, the page is made long enough to show all of it. */
  unfolds: boolean;
  /** The emulated colour scheme, if there is one. */
  scheme: string;
}

/** Makes a document look the same each time. Names the images, fonts and sheets that are still on their way. */
export async function bringToRest({
  keys,
  maxHeight,
  patience,
  unfolds,
  scheme,
}: RestOptions): Promise<string[]> {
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

  // As in runtime/built-in.ts: a form's field with the name "style" hides the form's own property.
  const builtIn = <Key extends keyof HTMLElement>(element: HTMLElement, key: Key): HTMLElement[Key] =>
    Reflect.get(Object.getPrototypeOf(element), key, element);
  // An element of another namespace has none.
  const styleOf = (element: HTMLElement): CSSStyleDeclaration | undefined => builtIn(element, 'style');
  const hiddenIn = (element: HTMLElement): number =>
    builtIn(element, 'scrollHeight') - builtIn(element, 'clientHeight');
  const force = (element: HTMLElement, property: string, value: string): void =>
    styleOf(element)?.setProperty(property, value, 'important');
  // `color-scheme` follows only the browser's own switch, and Firefox has none that can be set.
  const lacksSwitch =
    !!scheme && view?.natives.matchMedia(`(prefers-color-scheme: ${scheme})`).matches === false;
  const { documentElement: root } = document;
  const declared = document.querySelector('meta[name=color-scheme]')?.getAttribute('content') ?? '';
  const isOneScreen =
    unfolds && window === top && (document.scrollingElement?.scrollHeight ?? 0) <= innerHeight + 1;
  let scroller: HTMLElement | undefined;
  const skipped: HTMLElement[] = [];
  for (const element of all<HTMLElement>('*')) {
    const style = getComputedStyle(element);
    const schemes = lacksSwitch
      ? element === root && style.colorScheme === 'normal'
        ? declared
        : style.colorScheme
      : '';
    if (schemes.includes('light') && schemes.includes('dark')) force(element, 'color-scheme', scheme);
    if (style.contentVisibility === 'auto') skipped.push(element);
    if (!isOneScreen || !/auto|scroll/.test(style.overflowY) || hiddenIn(element) <= 1) continue;
    const width = builtIn(element, 'clientWidth');
    const isLarge = width > innerWidth * 0.4 && builtIn(element, 'clientHeight') > innerHeight * 0.5;
    if (
      isLarge &&
      width > (scroller ? builtIn(scroller, 'clientWidth') : 0) &&
      element.localName !== 'textarea'
    )
      scroller = element;
  }
  // The browser paints these only near the viewport.
  for (const element of skipped) {
    force(element, 'content-visibility', 'visible');
    styleOf(element)?.setProperty('contain', 'content');
  }
  // The box and all around it grow by what it hides. A larger viewport would change the queries and `vh` too.
  const unfold = (): void => {
    const hidden = scroller ? Math.min(hiddenIn(scroller), maxHeight) : 0;
    const heights = new Map<HTMLElement, number>();
    for (
      let each = scroller;
      each && hidden > 0;
      each =
        builtIn(each, 'assignedSlot') ??
        builtIn(each, 'parentElement') ??
        ((each.getRootNode() as ShadowRoot).host as HTMLElement)
    )
      heights.set(each, Math.max(each.getBoundingClientRect().height, each === root ? innerHeight : 0));
    for (const [element, height] of heights) {
      force(element, 'box-sizing', 'border-box');
      for (const property of ['height', 'min-height', 'max-height'])
        force(element, property, `${height + hidden}px`);
      if (element === root || element === document.body) force(element, 'overflow-y', 'visible');
    }
  };
  unfold();
  // A script loads its images when they scroll into view.
  if (window === top && (Symbol.for(keys.observers) in window || all('[data-src], [data-srcset]').length)) {
    const end = (): number => Math.min(document.scrollingElement?.scrollHeight ?? 0, maxHeight);
    for (let top = 0; top < end() && performance.now() < deadline; top += Math.max(innerHeight, 100)) {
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

  // A script animates by setting styles for each frame, so there is no animation to finish. One may never stop.
  if (window === top && document.scripts.length) {
    let isMoving = true;
    const observer = new MutationObserver(() => {
      isMoving = true;
    });
    observer.observe(document, { subtree: true, attributeFilter: ['style'] });
    for (const end = performance.now() + 700; isMoving && performance.now() < end; ) {
      isMoving = false;
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    observer.disconnect();
  }

  // The images have their sizes now.
  unfold();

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
  for (const element of all<HTMLElement>(':focus')) force(element, 'caret-color', 'transparent');

  const fonts = hasFonts ? [] : [...document.fonts].filter(({ status }) => status === 'loading');
  return [
    ...images.filter(({ complete }) => !complete).map(({ currentSrc, src }) => currentSrc || src),
    ...fonts.map(({ family }) => family),
    ...(view?.isLoading() ? ['a sheet'] : []),
  ];
}
