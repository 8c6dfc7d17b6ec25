// The measuring script's methods. Each hands over to the part that does the work.

import { hashOf } from '../../collections/hash.ts';
import { animate } from '../../runtime/built-in.ts';
import type { LayoutHandle, MeasureOptions, Traits } from '../sample.ts';
import { boxesOf } from './boxes.ts';
import { overflowOf } from './checks/overflow.ts';
import { linksOfPage } from './links.ts';
import { describe, hide } from './loading/describe.ts';
import { bringToRest } from './loading/rest.ts';
import { statusOf } from './loading/status.ts';
import { Watch } from './loading/watch.ts';
import { shrinksToFit } from './measure.ts';
import { find, nameOf, placeOf } from './names.ts';
import { Opened } from './opening/opened.ts';
import { WriteGuard } from './opening/write-guard.ts';
import { isEmpty } from './rects.ts';
import { Sampler, setScrollbars } from './sampler.ts';
import { rectInPage, scrollToFirst } from './scroll.ts';
import { darkThemeAmong, hasTheme, keepTheme } from './theme.ts';
import { type Evaluator, nextPaint, rootsOf } from './tree.ts';
import { applyCure } from './trials/cures.ts';
import { diagnose, ruleAt } from './trials/diagnose.ts';
import { Trial } from './trials/trial.ts';

const ABOUT_SIZE = /width|height|orientation|aspect/;

function viewportOfMeta(): Traits['viewport'] {
  const meta = document.querySelector('meta[name=viewport i]');
  if (!meta) return document.contentType === 'text/html' ? null : 'device';
  return Number(/(?:^|[,;\s])width\s*=\s*(\d+)/.exec(meta.getAttribute('content') ?? '')?.[1]) || 'device';
}

function scriptsOf({
  readsSizes,
  hearsResize,
  followsQueries,
  answers,
  isEarly,
  changes,
  timers,
}: Watch): Traits['scripts'] {
  if (!document.scripts.length && !(isEarly && (timers.size || window.onresize)))
    return changes && readsSizes && isEarly ? 'measures' : 'none';
  const asksForSize = [...answers.keys()].some((query) => ABOUT_SIZE.test(query));
  if (readsSizes || hearsResize || window.onresize || (asksForSize && !followsQueries)) return 'measures';
  return asksForSize ? 'listens' : 'ignore-size';
}

export function handleFor(evaluator: Evaluator & { watch?: Watch; guard?: WriteGuard }): LayoutHandle {
  let sampler: Sampler | undefined;
  const undos = new Map<'theme' | 'cure' | 'outline', () => void>();
  /** Undoes the last change of a kind, and makes the next. */
  const replace = (kind: 'theme' | 'cure' | 'outline', change?: () => () => void): void => {
    undos.get(kind)?.();
    undos.delete(kind);
    if (change) undos.set(kind, change());
  };
  const watch = (): Watch => (evaluator.watch ??= new Watch(false));
  const started = (): Sampler => {
    watch().endStart();
    sampler ??= new Sampler(evaluator, watch());
    return sampler;
  };
  const elementsOf = (selectors: string[]): Element[] =>
    rootsOf(document) && selectors.flatMap((each) => find(each) ?? []);
  const trialOf = async (key: string, options: MeasureOptions): Promise<Trial | null> => {
    await started().follow(options);
    return Trial.of(key, { ...options, opened: started().judged });
  };

  return {
    watchFromStart(isSearched) {
      evaluator.watch ??= new Watch(true);
      if (!isSearched) return;
      evaluator.guard ??= new WriteGuard(evaluator.watch);
      if (window === top) watch().unwatched(() => setScrollbars(evaluator, innerWidth));
    },
    status: () => watch().unwatched(() => statusOf(watch())),
    describe() {
      watch().endStart();
      if (watch().isEarly) watch().stay.afterResize();
      return describe();
    },
    bringToRest: (options) => bringToRest(watch(), options),
    hide,
    links: () => linksOfPage(),
    traits(themes) {
      // A search starts with this, so what is open and scrolled is noted before the first resize.
      started();
      return watch().unwatched(() => ({
        scripts: scriptsOf(watch()),
        followsSize: watch().hearsResize || watch().followsQueries,
        viewport: viewportOfMeta(),
        theme: darkThemeAmong(themes),
        sheets: hashOf(
          evaluator.view
            .trees()
            .flatMap(({ sheets }) => sheets.map(({ url, content }) => url ?? content?.source.text))
            .join(),
        ),
      }));
    },
    isStale() {
      const { answers, followed, isEarly } = watch();
      if (!isEarly) return document.scripts.length > 0;
      return watch().unwatched(() =>
        [...answers].some(
          ([query, answer]) =>
            !ABOUT_SIZE.test(query) && !followed.has(query) && window.matchMedia(query).matches !== answer,
        ),
      );
    },
    hasTheme,
    setTheme: (theme) => replace('theme', theme ? () => keepTheme(theme) : undefined),

    measure: (options) => started().measure(options),
    async stop(size) {
      await sampler?.follow(size);
      for (const kind of [...undos.keys()]) replace(kind);
      const closed = sampler?.stop() ?? [];
      sampler = undefined;
      if (!evaluator.watch?.isEarly) {
        for (const each of [evaluator.guard, evaluator.watch]) each?.stop();
        evaluator.guard = evaluator.watch = undefined;
      }
      return closed;
    },
    overflow() {
      const found = overflowOf(boxesOf(document, []));
      return found && !shrinksToFit(found.pixels)
        ? {
            pixels: found.pixels,
            element: nameOf(found.culprit.element),
            isOfPage: !found.scroller,
            rect: rectInPage(found.culprit.element),
          }
        : null;
    },
    nameExtents(keys) {
      const elements = keys.flatMap((key) => started().named.get(key) ?? []);
      return { elements: elements.map(nameOf), place: elements[0] ? placeOf(elements[0]) : [] };
    },

    async press(opener, size) {
      await started().follow(size);
      if (opener.how === 'click') {
        evaluator.guard ??= new WriteGuard(watch());
        evaluator.guard.arm();
      }
      const opened = await Opened.press(opener, watch());
      if (opened) started().opened.push(opened);
      return !!opened;
    },
    async noteOpened(patience) {
      const opened = started().opened.at(-1);
      if (!(await opened?.untilOpen(watch(), patience))) return null;
      const [first] = started().opened;
      return {
        links: linksOfPage((link) => !!first?.opener.isInNavigation && !!opened?.contains(link)),
        dependsOnHeight: !!opened?.dependsOnHeight,
      };
    },
    close: async () => (await started().opened.pop()?.close(watch())) ?? true,
    allowLeaving() {
      watch().stay.allowsLeaving = true;
    },

    async diagnose(key, options) {
      const undo = options.cure && applyCure(options.cure);
      try {
        const trial = await trialOf(key, options);
        return trial && (await diagnose(trial));
      } finally {
        undo?.();
      }
    },
    async ruleAt(key, boundary, options) {
      const trial = await trialOf(key, options);
      return trial && ruleAt(trial, boundary);
    },
    applyCures: (cures) =>
      replace('cure', () => {
        const all = cures.map(applyCure);
        return () => {
          for (const undo of all) undo();
        };
      }),

    async reveal(selectors) {
      const shown = elementsOf(selectors).filter((element) => !isEmpty(element.getBoundingClientRect()));
      scrollToFirst(shown);
      // A script may answer the scrolling, as by making a menu stick, and so move what is below.
      await nextPaint();
      scrollToFirst(shown);
      return shown.map(rectInPage);
    },
    outline: (selectors) =>
      replace('outline', () => {
        const animations = elementsOf(selectors).map((element, index) => {
          const frame = { outline: `4px ${index ? 'dashed' : 'solid'} #e5482d`, outlineOffset: '-2px' };
          // An animation changes nothing in the document, and moves with the element.
          return animate(element, [frame, frame], { duration: 1, fill: 'both' });
        });
        return () => {
          for (const animation of animations) animation.cancel();
        };
      }),
  };
}
