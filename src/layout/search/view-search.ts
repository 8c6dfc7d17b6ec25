// Finds what one view has that no earlier one had, at its exact widths.

import { DESKTOP_WIDTH, type SurveyOptions } from '../sample.ts';
import { byKey, confirm } from './confirm.ts';
import type { Surveys } from './openers.ts';
import { keyOfSpan, type Shared } from './shared.ts';
import { findSmallRanges } from './small-ranges.ts';
import { hasWidth, type Span, Sweep, type SweepContext } from './sweep.ts';
import { SearchEnded, type View } from './tab.ts';
import { firstWidths } from './widths.ts';

/** A script may remember a size that it has passed through, so the page is loaded anew at these widths too. */
const [TABLET, DESKTOP] = [768, 1200];
/** The controls are looked for at the narrowest width, and near these. */
const SURVEYED = [800, 1280];
const MAX_FINDINGS = 400;

export interface ViewContext extends SweepContext {
  survey: SurveyOptions;
  shared: Shared;
  /** Stands for the page's sheets. */
  sheets: string;
  /** Takes a clause on what was left out. */
  leaveOut(view: View, clause: string): void;
}

export interface Searched {
  sweep: Sweep;
  spans: Span[];
  surveys: Surveys;
  isFinished: boolean;
}

export class ViewSearch {
  /** The ordinary view comes first. */
  readonly searched: Searched[] = [];

  constructor(readonly context: ViewContext) {}

  /** Whether it is an end of the range, or on either side of one of the page's boundaries. */
  #isAtEdge(width: number): boolean {
    const { widths, boundaries } = this.context;
    return widths.includes(width) || boundaries.includes(width) || boundaries.includes(width + 1);
  }

  get #widths(): number[] {
    const { widths, boundaries } = this.context;
    // Just below the scrollbar's width there is more room than at it, and nothing else changes.
    const isNeeded = (width: number): boolean => width !== DESKTOP_WIDTH - 1 || this.#isAtEdge(width);
    return firstWidths(widths, [...new Set([...boundaries, DESKTOP_WIDTH])]).filter(isNeeded);
  }

  /** `loadedAt` is the width at which the tab's document has just been loaded. With `onlySurveys`, nothing is judged. */
  searchOrdinary(view: View, loadedAt: number | null, onlySurveys: boolean): Promise<Searched> {
    const { viewer, survey, widths: range, boundaries } = this.context;
    const isFresh = loadedAt !== null && loadedAt >= range[0] && loadedAt <= range[1];
    const own = isFresh && viewer.scripts === 'measures' ? [loadedAt] : [];
    // The width of the load takes the place of a step that is near it.
    const others = this.#widths.filter(
      (width) => this.#isAtEdge(width) || own.every((each) => Math.abs(each - width) > width / 20),
    );
    const all = [...new Set([...others, ...own])].sort((a, b) => a - b);
    const surveyed = [
      range[0],
      ...SURVEYED.map((wanted) =>
        all.reduce((a, b) => (Math.abs(b - wanted) < Math.abs(a - wanted) ? b : a)),
      ),
    ];
    const wanted = all.filter((width) => !onlySurveys || surveyed.includes(width));
    const wide = isFresh ? loadedAt : DESKTOP;
    return this.#search(view, async ({ sweep, surveys }) => {
      let firstShape: number | undefined;
      /** Goes up from `from` to below `to`. */
      const pass = async (from: number, to: number, loads: boolean): Promise<void> => {
        const widths = wanted.filter((width) => width >= from && width < to);
        const ended = await this.#untilEnded(view, async () => {
          if (loads && widths[0]) await viewer.arrive(view, widths[0]);
          for (const width of widths) {
            const more = { survey: surveyed.includes(width) ? survey : undefined, withShape: width === wide };
            const sample = await sweep.sample(width, more);
            if (sample?.survey) surveys.set(width, sample.survey);
            firstShape ??= sample?.shape;
          }
        });
        if (ended) viewer.renewDeadline();
      };
      if (viewer.scripts !== 'measures' || !viewer.tab.load) await pass(0, Number.POSITIVE_INFINITY, false);
      else {
        await pass(wide, Number.POSITIVE_INFINITY, !isFresh);
        // A page that follows the size, and ends up as it was loaded, has remembered nothing on its way.
        const mayForget = viewer.followsSize && wide > TABLET && !!firstShape;
        await pass(0, mayForget ? wide : Math.min(TABLET, wide), true);
        if (mayForget)
          await this.#untilEnded(view, async () => {
            sweep.keepsTraces = (await viewer.measure(view, wide, { withShape: true }))?.shape !== firstShape;
          });
        const laptop = sweep.keepsTraces ? Math.min(DESKTOP_WIDTH, wide) : wide;
        if (!mayForget || sweep.keepsTraces) await pass(TABLET, laptop, true);
        await pass(laptop, wide, true);
      }
      return onlySurveys ? null : (): Promise<Span[]> => findSmallRanges(sweep, boundaries);
    });
  }

  /** Tries a view at a few widths, and at all only if those show something new. One with `isWhole` has no others. */
  searchOther(view: View, probes: number[], isWhole: boolean, onlySurveys = false): Promise<Searched> {
    return this.#search(
      view,
      async ({ sweep, surveys }) => {
        const survey = view.opened.length && !view.height ? this.context.survey : undefined;
        // A control that opens nothing at either end is left at that.
        const ends = survey ? [...probes.slice(0, 1), ...probes.slice(-1)] : [];
        for (const width of new Set([...ends, ...probes])) {
          if (isWhole && !view.opened.length && this.context.viewer.remembersResizes)
            await this.context.viewer.arrive(view, width);
          if (survey && !ends.includes(width) && !surveys.size) break;
          const sample = await sweep.sample(width, { survey });
          if (sample?.survey) surveys.set(width, sample.survey);
        }
        if (onlySurveys) return null;
        const hasNew = (width: number): boolean =>
          sweep.findingsAt(width).some(({ key }) => this.#isNew(key, width));
        for (const width of probes.filter(hasNew)) {
          // It may only be that the ordinary view was not sampled here, or that a script has kept another size.
          if (!view.opened.length && !view.state.hasOwnSize) await this.searched[0]?.sweep.sample(width);
          if (hasNew(width) && this.context.viewer.scripts !== 'none') await sweep.sampleFresh(width);
          if (hasNew(width)) break;
        }
        if (!isWhole && probes.some(hasNew)) for (const width of this.#widths) await sweep.sample(width);
        return async () => [];
      },
      isWhole,
    );
  }

  #isNew(key: string, width: number): boolean {
    const [ordinary, ...others] = this.searched;
    if (
      ordinary?.sweep.hasAround(key, width) ||
      ordinary?.spans.some((span) => span.finding.key === key && hasWidth(span, width))
    )
      return false;
    return !others.some(({ spans }) => spans.some(({ finding }) => finding.key === key));
  }

  /** Returns whether it ended early. */
  async #untilEnded(view: View, work: () => Promise<void>): Promise<boolean> {
    try {
      await work();
      return false;
    } catch (error) {
      if (!(error instanceof SearchEnded)) throw error;
      this.context.leaveOut(view, error.message);
      this.#hasEnded = true;
      return true;
    }
  }

  #hasEnded = false;

  /** `sample` gives what else there is to find once the findings are confirmed, or null if nothing is to be followed up. */
  async #search(
    view: View,
    sample: (searched: Searched) => Promise<(() => Promise<Span[]>) | null>,
    hasOneSize = false,
  ): Promise<Searched> {
    const { viewer, shared, sheets, leaveOut } = this.context;
    const sweep = new Sweep(view, this.context);
    const searched: Searched = { sweep, spans: [], surveys: new Map(), isFinished: false };
    let findMore = (async () => []) as (() => Promise<Span[]>) | null;
    this.#hasEnded = false;
    viewer.renewDeadline();
    // Each step gets time of its own once one has run out, so that what has been seen is still confirmed.
    const step = async (work: () => Promise<void>): Promise<void> => {
      if (await this.#untilEnded(view, work)) viewer.renewDeadline();
    };
    await step(async () => {
      findMore = await sample(searched);
    });
    let keys: string[] = [];
    // The search for one finding's edges may come upon another, which the first has hidden.
    for (let round = 0; findMore && round < (hasOneSize ? 1 : 2) && (!round || !this.#hasEnded); round++) {
      const all = sweep.keys((key, width) => this.#isNew(key, width));
      if (all.length > MAX_FINDINGS && !round)
        leaveOut(view, `${all.length - MAX_FINDINGS} of its findings were not followed up`);
      keys = [...new Set([...keys, ...all])].slice(0, MAX_FINDINGS);
      const likely = keys.flatMap((key) => shared.edges.get(sheets + key) ?? []);
      if (!hasOneSize) await step(() => sweep.findEdges(keys, likely));
    }
    // A page that is a pixel too wide at every width has a rounding error.
    const seen = keys
      .flatMap((key) => sweep.spansOf(key))
      .filter(({ finding }) => finding.code !== 'overflow' || finding.amount > 1);
    const kept = seen.filter((span) => shared.confirmed.has(keyOfSpan(sheets, view, span)));
    await step(() =>
      confirm(
        sweep,
        seen.filter((span) => !kept.includes(span)),
        kept,
      ),
    );
    for (const span of this.#hasEnded ? [] : kept) shared.confirmed.set(keyOfSpan(sheets, view, span), true);
    searched.spans = byKey(kept).map((span) => ({
      ...span,
      isOpenEnded: this.#hasEnded && !hasOneSize && !sweep.hasEdgesOf(span),
    }));
    for (const { finding, widths } of searched.spans)
      shared.edges.set(
        sheets + finding.key,
        widths.flatMap(([from, to]) => [from, from - 1, to, to + 1]),
      );
    if (!this.#hasEnded)
      await step(async () => {
        // Where a small range breaks something, that problem says more.
        const isExplained = ({ widths }: Span): boolean =>
          searched.spans.some((span) => `${span.widths}` === `${widths}`);
        searched.spans.push(...((await findMore?.()) ?? []).filter((span) => !isExplained(span)));
      });
    searched.isFinished = !this.#hasEnded;
    this.searched.push(searched);
    return searched;
  }
}
