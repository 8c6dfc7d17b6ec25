// The measuring script. Whoever wants to know of the layout loads it after the evaluator.

import { type EvaluatorHandle, HANDLE_KEY } from '../../report/handle.ts';
import type { Interval } from '../../report/snapshot.ts';
import { animate, builtIn, hostOf, parentOf, scrollPositionOf } from '../../runtime/built-in.ts';
import type { PageView } from '../../runtime/view.ts';
import { contains } from '../../states/interval.ts';
import { DESKTOP_WIDTH, type LayoutHandle, type RuleAtBoundary } from '../sample.ts';
import { boxesOf } from './boxes.ts';
import { Measurer } from './measure.ts';
import { find, nameOf, type ShadowOf } from './names.ts';
import { overflowOf } from './overflow.ts';
import { isEmpty } from './rects.ts';
import { scrollToFirst } from './scroll.ts';

type Evaluator = EvaluatorHandle & { view: PageView; layout?: LayoutHandle };

/** A frame that is out of view is never painted. */
const PAINT_LIMIT = 200;
const RESIZE_LIMIT = 3000;
/** How many of an element's ancestors are asked for the rule that changes it. */
const MAX_ANCESTORS = 12;
/** A browser shrinks a page to fit the paper, and pages count on that. Down to this scale it does no harm. */
const HARMLESS_SCALE = 0.8;

function layoutFor(evaluator: Evaluator): LayoutHandle {
  const { view } = evaluator;
  let measurer = new Measurer();
  const roots = (): (Document | ShadowRoot)[] => view.trees().map(({ root }) => root);
  const shadows = (): ShadowOf => {
    const closed = new Map(roots().map((root) => [hostOf(root), root as ShadowRoot]));
    return (host) => builtIn(host, 'shadowRoot') ?? closed.get(host) ?? null;
  };
  const elementsOf = (selectors: string[]): Element[] =>
    selectors.flatMap((each) => find(each, shadows()) ?? []);
  const nextPaint = (): Promise<void> =>
    new Promise((resolve) => {
      requestAnimationFrame(() => view.natives.setTimeout(resolve, 0));
      view.natives.setTimeout(resolve, PAINT_LIMIT);
    });

  const noScrollbars = new CSSStyleSheet();
  noScrollbars.replaceSync('* { scrollbar-width: none !important }');
  const adopt = (isWanted: boolean): void => {
    if (document.adoptedStyleSheets.includes(noScrollbars) === isWanted) return;
    const others = document.adoptedStyleSheets.filter((sheet) => sheet !== noScrollbars);
    document.adoptedStyleSheets = isWanted ? [...others, noScrollbars] : others;
  };
  const setScrollbars = (): void => adopt(innerWidth < DESKTOP_WIDTH || view.emulation().media === 'print');
  const shrinksToFit = (excess: number): boolean =>
    view.emulation().media === 'print' && innerWidth / (innerWidth + excess) >= HARMLESS_SCALE;
  let scrolled: [Element, number, number][] = [];

  return {
    async measure(options) {
      for (let waited = 0; innerWidth !== options.width && waited < RESIZE_LIMIT; waited += PAINT_LIMIT)
        await nextPaint();
      // Scripts hear of a new size when the page is next painted.
      if (document.scripts.length || scrolled.length) await nextPaint();
      view.catchUp();
      setScrollbars();
      if (scrollX || scrollY) scrollTo({ left: 0, top: 0, behavior: 'instant' });
      for (const animation of roots().flatMap((root) => root.getAnimations()))
        if (animation instanceof CSSTransition) animation.finish();
      const sample = measurer.measure(options, shadows());
      const findings = sample.findings.filter(
        ({ code, amount }) => code !== 'overflow' || !shrinksToFit(amount),
      );
      return { ...sample, findings };
    },

    overflow() {
      const { scrollWidth, clientWidth } = document.scrollingElement ?? document.documentElement;
      const found =
        scrollWidth > clientWidth && !shrinksToFit(scrollWidth - clientWidth)
          ? overflowOf(boxesOf(shadows(), []), [])
          : null;
      return found && { pixels: found.pixels, element: nameOf(found.cause.element) };
    },

    nameExtents: (keys) => keys.flatMap((key) => measurer.named.get(key) ?? []).map(nameOf),

    ruleAt(boundary, selectors): RuleAtBoundary | null {
      const holdsAt = (widths: Interval[], width: number): boolean =>
        widths.some((each) => contains(each, width));
      const changes = (widths: Interval[]): boolean =>
        holdsAt(widths, boundary - 1) !== holdsAt(widths, boundary);
      const asked = new Set<Element>();
      for (let level = elementsOf(selectors); level.length && asked.size < MAX_ANCESTORS; ) {
        for (const element of level.filter((each) => !asked.has(each) && asked.add(each))) {
          const { queries, location, widths } =
            evaluator.inspector
              ?.reportOn(element)
              .blocks.findLast(({ widths }) => widths && changes(widths)) ?? {};
          if (queries && location && widths)
            return {
              query: queries.join(' and '),
              location,
              holdsAbove: holdsAt(widths, boundary),
            };
        }
        level = level.flatMap((element) => parentOf(element) ?? []);
      }
      return null;
    },

    async reveal(selectors) {
      const shown = elementsOf(selectors).filter((element) => !isEmpty(element.getBoundingClientRect()));
      scrollToFirst(shown);
      // A script may answer the scrolling, as by making a menu stick, and so move what is below.
      await nextPaint();
      scrollToFirst(shown);
      return shown.map((element) => {
        const { left, top, right, bottom } = element.getBoundingClientRect();
        return { left, top, right, bottom };
      });
    },

    outline(selectors) {
      for (const [index, element] of elementsOf(selectors).entries()) {
        const frame = { outline: `4px ${index ? 'dashed' : 'solid'} #e5482d`, outlineOffset: '-2px' };
        // An animation changes nothing in the document, and moves with the element.
        animate(element, [frame, frame], { duration: 1, fill: 'both' });
      }
    },

    start() {
      measurer = new Measurer();
      const all = roots().flatMap((root) => [...root.querySelectorAll('*')]);
      scrolled = all.flatMap((each) => {
        const [left, top] = scrollPositionOf(each);
        return left || top || each === document.scrollingElement ? [[each, left, top]] : [];
      });
      setScrollbars();
      addEventListener('resize', setScrollbars);
    },

    stop() {
      removeEventListener('resize', setScrollbars);
      adopt(false);
      for (const [element, left, top] of scrolled.splice(0))
        element.scrollTo({ left, top, behavior: 'instant' });
    },
  };
}

const evaluator: Evaluator | undefined = Reflect.get(window, Symbol.for(HANDLE_KEY));
if (evaluator) evaluator.layout ??= layoutFor(evaluator);
