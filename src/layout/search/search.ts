// Searches the widths and the states of one page for where it breaks.

import { plural } from '../../report/phrases.ts';
import type { Boundary, LayoutProblem } from '../../report/report.ts';
import { DESKTOP_WIDTH } from '../sample.ts';
import { causesAmong, confirm } from './confirm.ts';
import { layoutProblemOf } from './problems.ts';
import { type Resizable, SearchEnded, type SearchOptions, type SearchState } from './resizable.ts';
import { findSmallRanges } from './small-ranges.ts';
import { hasWidth, type Span, Sweep } from './sweep.ts';
import { firstWidths, MAX_BOUNDARIES, thinned } from './widths.ts';

/** A script may remember a size that it has passed through, so the page is entered anew at these widths. */
const FRESH_STARTS = [768, 1200];
/** Another state is tried at these widths and at its own, and searched whole only if they show something new. */
const PROBES = [360, 800];
const MAX_FINDINGS = 40;

export interface Found {
  problem: LayoutProblem;
  /** Where it is worst, and widths without it, nearest first. */
  width: number;
  soundWidths: number[];
}

/** Search the ordinary state first. Each other one then gives only the problems that it adds. */
export class Search {
  readonly found: Found[] = [];
  /** What was left out, each as a clause. */
  readonly leftOut = new Set<string>();
  /** What could not be looked at. */
  readonly unseen = new Set<string>();
  readonly #sound = new Set<number>();
  readonly #sweeps: Sweep[] = [];
  readonly #confirmed: Span[] = [];
  readonly #options: SearchOptions;
  /** Only with both its sides searched can a boundary be said to start or end a problem. */
  readonly #inRange: Boundary[];
  /** The widths of those that are tried. */
  readonly #boundaries: number[];

  constructor(options: SearchOptions) {
    const [from, to] = options.widths;
    this.#inRange = options.boundaries.filter(({ width }) => width > from && width <= to);
    const all = this.#inRange.map(({ width }) => width);
    this.#options = options;
    this.#boundaries = thinned(all, MAX_BOUNDARIES);
    if (all.length > MAX_BOUNDARIES)
      this.leftOut.add(
        `${all.length - MAX_BOUNDARIES} of the page's ${all.length} breakpoints were not tried, since the limit is ${MAX_BOUNDARIES}`,
      );
  }

  /** Only notes what can be read, as evidence for the states that follow. */
  async learn(page: Resizable, state: SearchState): Promise<void> {
    const sweep = new Sweep(page, state, this.#options, this.#sound);
    const widths = thinned(firstWidths(this.#options.widths, this.#boundaries), 12);
    await page.arrive(widths[0] as number);
    for (const width of [...widths, this.#options.widths[1]]) await sweep.look(width);
  }

  async search(page: Resizable, state: SearchState): Promise<void> {
    const sweep = new Sweep(page, state, this.#options, this.#sound);
    const isNew = (key: string, width: number): boolean =>
      !this.#sweeps.some((earlier) => earlier.hasAround(key, width)) &&
      !this.#confirmed.some((span) => span.finding.key === key && hasWidth(span, width));
    const add = async (span: Span): Promise<void> => {
      const problem = await layoutProblemOf(span, state, state.isFixed ? [] : this.#inRange, page.ask);
      // Where a page has many findings, which of them stands for a cause can differ between states.
      const covers = ({ problem: { state, code, widths, elements } }: Found): boolean =>
        state === null &&
        code === problem.code &&
        elements[0] === problem.elements[0] &&
        problem.widths.every(([from, to]) => widths.some(([start, end]) => start <= from && to <= end));
      if (this.found.some(covers)) return;
      this.found.push({ problem, width: span.width, soundWidths: this.#soundWidthsNear(span, sweep) });
    };
    const untilEnded = (work: () => Promise<void>): Promise<void> =>
      work().catch((error) => {
        if (!(error instanceof SearchEnded)) throw error;
        const what = state.label ? `the state ${state.label}` : 'it';
        this.leftOut.add(`${what} was not finished, because ${error.message}`);
      });
    const confirmed: Span[] = [];
    const small: Span[] = [];
    await untilEnded(async () => {
      await this.#sample(sweep, isNew);
      const keys = sweep.keys(isNew);
      if (keys.length > MAX_FINDINGS)
        this.leftOut.add(`${plural(keys.length - MAX_FINDINGS, 'more finding')} were not followed up`);
      keys.splice(MAX_FINDINGS);
      await this.#unlessEnded(sweep, () => sweep.findEdges(keys));
      await confirm(sweep, keys, confirmed);
      if (state.label === null) small.push(...(await findSmallRanges(sweep, this.#boundaries)));
    });
    // What was confirmed before the time ran out is still told.
    await untilEnded(async () => {
      const spans = causesAmong(confirmed);
      // Where a small range breaks something, that problem says more.
      const isExplained = ({ widths }: Span): boolean =>
        spans.some((span) => `${span.widths}` === `${widths}`);
      for (const span of [...spans, ...small.filter((each) => !isExplained(each))]) await add(span);
    });
    this.#sweeps.push(sweep);
    this.#confirmed.push(...confirmed);
    for (const each of sweep.unseen) this.unseen.add(each);
  }

  /** Leaves some of the time that is left for what follows, so that what has been seen can still be confirmed. */
  async #unlessEnded(sweep: Sweep, work: () => Promise<void>): Promise<void> {
    const { deadline } = this.#options;
    this.#options.deadline = Date.now() + (deadline - Date.now()) * 0.6;
    try {
      await work();
    } catch (error) {
      if (!(error instanceof SearchEnded)) throw error;
      const [narrowest = 0, widest = 0] = [sweep.widths[0], sweep.widths.at(-1)];
      this.leftOut.add(
        `only some widths from ${narrowest} to ${widest} px were tried, because ${error.message}`,
      );
    } finally {
      this.#options.deadline = deadline;
    }
  }

  async #sample(sweep: Sweep, isNew: (key: string, width: number) => boolean): Promise<void> {
    const { page, state } = sweep;
    const [from, to] = this.#options.widths;
    const { width: own } = state.viewport;
    if (state.label !== null) {
      const probes = state.isFixed
        ? [own]
        : [...new Set([...PROBES, own].map((width) => Math.min(Math.max(width, from), to)))].sort(
            (a, b) => a - b,
          );
      await page.arrive(probes[0] as number);
      for (const width of probes) await sweep.sample(width);
      if (state.isFixed || !sweep.keys(isNew).length) return;
    }
    const widths = firstWidths([from, to], [...new Set([...this.#boundaries, DESKTOP_WIDTH])]);
    await sweep.arrive(from);
    await this.#unlessEnded(sweep, async () => {
      for (const [index, width] of widths.entries()) {
        const isFreshStart = FRESH_STARTS.some(
          (start) => width >= start && (widths[index - 1] ?? width) < start,
        );
        if (isFreshStart && sweep.hasScripts) await sweep.arrive(width);
        await sweep.sample(width);
      }
    });
  }

  #soundWidthsNear(span: Span, sweep: Sweep): number[] {
    const { widths, width, finding } = span;
    const others = sweep.widths.filter(
      (each) => !hasWidth(span, each) && !(finding.code === 'overflow' && sweep.overflowsAt(each)),
    );
    // Just outside its widths a problem has only begun to show, so a little further out is clearer. A boundary is sharp.
    const gapTo = (each: number): number => Math.min(...widths.flat().map((edge) => Math.abs(edge - each)));
    const isAtBoundary = (each: number): boolean =>
      widths.some(
        ([from, to]) =>
          (each === from - 1 && this.#boundaries.includes(from)) ||
          (each === to + 1 && this.#boundaries.includes(each)),
      );
    const cost = (each: number): number =>
      Math.abs(each - width) + (gapTo(each) < 24 && !isAtBoundary(each) ? 100 : 0);
    return others.sort((a, b) => cost(a) - cost(b));
  }
}
