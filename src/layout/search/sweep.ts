// The samples of one view, and the exact widths of what they show.

import type { Finding, MeasureOptions, Sample } from '../sample.ts';
import type { View } from './tab.ts';
import { sizeOf, type Viewer } from './viewer.ts';

export type Widths = [from: number, to: number][];

/** A finding with the widths that have it. */
export interface Span {
  /** As it is at `width`, where it is worst. */
  finding: Finding;
  width: number;
  widths: Widths;
  /** The search ended before it had found where this starts or ends. */
  isOpenEnded?: boolean;
}

export const hasWidth = ({ widths }: { widths: Widths }, width: number): boolean =>
  widths.some(([from, to]) => from <= width && width <= to);

export const countOf = ({ widths }: { widths: Widths }): number =>
  widths.reduce((sum, [from, to]) => sum + to - from + 1, 0);

/** Sorted, and with those that touch made one. */
export function joined(widths: Widths): Widths {
  const all: Widths = [];
  for (const [from, to] of widths.toSorted(([a], [b]) => a - b)) {
    const before = all.at(-1);
    if (before && from <= before[1] + 1) before[1] = Math.max(before[1], to);
    else all.push([from, to]);
  }
  return all;
}

/** What all the sweeps of one page share. */
export interface SweepContext {
  viewer: Viewer;
  widths: [from: number, to: number];
  /** The boundaries at which something changes on this page. */
  boundaries: number[];
  /** The keys of all that has been sound with nothing opened, and with something. What a press reveals is meant to be hidden before. */
  sound: Set<number>;
  soundWhenOpened: Set<number>;
  /** Hears of each sample before it is taken, and after. */
  before(view: View, width: number): Partial<MeasureOptions>;
  after(sample: Sample): void;
}

export class Sweep {
  readonly #samples = new Map<number, Map<string, Finding>>();
  /** The widths whose samples are of a page that no resize has touched. */
  readonly arrivals = new Set<number>();
  /** Those that the search for an edge has added. */
  readonly bisected = new Set<number>();
  /** Narrow widths have left their mark on a wide one, so any resize may have. */
  keepsTraces = false;

  constructor(
    readonly view: View,
    readonly context: SweepContext,
  ) {}

  /** Narrowest first. */
  get widths(): number[] {
    return [...this.#samples.keys()].sort((a, b) => a - b);
  }

  /** Measures without keeping the findings. Null where the view doesn't exist. */
  async look(width: number, more: Partial<MeasureOptions> = {}): Promise<Sample | null> {
    const { context, view } = this;
    const sample = await context.viewer.measure(view, width, { ...context.before(view, width), ...more });
    const sound = view.opened.length ? context.soundWhenOpened : context.sound;
    for (const key of sample?.sound ?? []) sound.add(key);
    if (sample && !more.cure) context.after(sample);
    return sample;
  }

  async sample(width: number, more?: Partial<MeasureOptions>): Promise<Sample | null> {
    if (this.#samples.has(width) && !more) return null;
    const sample = await this.look(width, more);
    this.#samples.set(width, new Map(sample?.findings.map((each) => [each.key, each])));
    if (this.context.viewer.isFreshAt(sizeOf(this.view, width))) this.arrivals.add(width);
    return sample;
  }

  /** Takes the sample anew, as a visitor gets it who comes at this width. */
  async sampleFresh(width: number): Promise<void> {
    if (this.arrivals.has(width)) return;
    await this.context.viewer.arrive(this.view, width);
    await this.sample(width, {});
    this.arrivals.add(width);
  }

  /** Whether it is plain by itself, or its content is sound elsewhere. */
  counts({ needs, isTransparent }: Finding): boolean {
    if (isTransparent && this.view.state.emulation['prefers-reduced-motion'] !== 'reduce') return false;
    const { sound, soundWhenOpened } = this.context;
    const isSound = (key: number): boolean =>
      sound.has(key) || (this.view.opened.length > 0 && soundWhenOpened.has(key));
    return needs.some((keys) => keys.every(isSound));
  }

  /** Whether it has been seen at this width, or else at a sampled one on either side. */
  hasAround(key: string, width: number): boolean {
    const { widths } = this;
    return [widths.findLast((each) => each <= width), widths.find((each) => each >= width)].some((each) =>
      this.#samples.get(each ?? 0)?.has(key),
    );
  }

  /** Those that count. */
  findingsAt(width: number): Finding[] {
    return [...(this.#samples.get(width)?.values() ?? [])].filter((finding) => this.counts(finding));
  }

  at(width: number, key: string): Finding | undefined {
    const finding = this.#samples.get(width)?.get(key);
    return finding && this.counts(finding) ? finding : undefined;
  }

  /** The keys of the findings that count and are wanted at some width. */
  keys(isWanted: (key: string, width: number) => boolean): string[] {
    const keys = this.widths.flatMap((width) =>
      this.findingsAt(width).flatMap(({ key }) => (isWanted(key, width) ? key : [])),
    );
    return [...new Set(keys)];
  }

  /** Halves each gap in which one of the findings starts or ends, from the widest down. It tries `likely` widths first. */
  async findEdges(keys: string[], likely: number[]): Promise<void> {
    for (;;) {
      const { widths } = this;
      const differs = (below: number, above: number): string | undefined =>
        keys.find((key) => !this.at(below, key) !== !this.at(above, key));
      const index = widths.findLastIndex(
        (width, at) => width - (widths[at - 1] ?? width) > 1 && differs(widths[at - 1] as number, width),
      );
      if (index < 0) return;
      const [below, above] = widths.slice(index - 1) as [number, number];
      const guesses = [
        ...likely,
        ...this.#likelyEndsOf(differs(below, above) as string, widths.slice(0, index)),
      ];
      const width = guesses.find((each) => each > below && each < above) ?? (below + above) >> 1;
      await this.sample(width);
      this.bisected.add(width);
      // What a script has left from another width must not start a search for edges of its own.
      for (const key of this.arrivals.has(width) ? [] : keys)
        if (!this.at(below, key) && !this.at(above, key)) this.#samples.get(width)?.delete(key);
    }
  }

  /** An overflow shrinks evenly as the window grows, most often pixel for pixel. `widths` end with the last that has it. */
  #likelyEndsOf(key: string, widths: number[]): number[] {
    const [before = 0, last = 0] = [widths.at(-2), widths.at(-1)];
    const { code, amount = 0 } = this.at(last, key) ?? {};
    if (code !== 'overflow') return [];
    const slope = ((this.at(before, key)?.amount ?? 0) - amount) / (last - before);
    const end = last + Math.round(slope > 0 && slope < 1 ? amount / slope : amount);
    return [end, end - 1, ...(amount > 1 ? [] : [last + 1])];
  }

  /** One span for each stretch of widths that has the finding. */
  spansOf(key: string): Span[] {
    const spans: Span[] = [];
    let open: Span | undefined;
    for (const width of this.widths) {
      const finding = this.at(width, key);
      if (!finding) open = undefined;
      else if (!open) {
        open = { finding, width, widths: [[width, width]] };
        spans.push(open);
      } else {
        (open.widths[0] as Widths[0])[1] = width;
        if (finding.amount > open.finding.amount) Object.assign(open, { finding, width });
      }
    }
    return spans;
  }

  /** Whether both ends of each stretch are known to the pixel. */
  hasEdgesOf({ widths }: Span): boolean {
    const [first, last] = this.context.widths;
    return widths.every(
      ([from, to]) =>
        (from <= first || this.#samples.has(from - 1)) && (to >= last || this.#samples.has(to + 1)),
    );
  }
}
