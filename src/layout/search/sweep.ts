// The samples of one state, and the exact widths of what they show.

import type { Finding, Sample } from '../sample.ts';
import { type Resizable, SearchEnded, type SearchOptions, type SearchState } from './resizable.ts';

/** A finding with the widths that have it. */
export interface Span {
  /** As it is at `width`, where it is worst. */
  finding: Finding;
  width: number;
  widths: [from: number, to: number][];
}

export const hasWidth = ({ widths }: Span, width: number): boolean =>
  widths.some(([from, to]) => from <= width && width <= to);

/** In milliseconds. Scripts put off their answer to a resize, or take a splash screen away, within about this time. */
const SCRIPT_DELAY = 450;
/** So many samples show whether the page's scripts answer late. */
const DELAY_TRIALS = 2;

const byKey = ({ findings }: Sample): Map<string, Finding> =>
  new Map(findings.map((each) => [each.key, each]));

export class Sweep {
  readonly #samples = new Map<number, Map<string, Finding>>();
  readonly unseen = new Set<string>();
  /** The widths whose samples are of a page that no resize has touched. */
  readonly arrivals = new Set<number>();
  hasScripts = false;
  #trialsLeft = DELAY_TRIALS;

  /** `sound` has the keys of all that any state has shown to be sound, and gets those of this one. */
  constructor(
    readonly page: Resizable,
    readonly state: SearchState,
    readonly options: SearchOptions,
    readonly sound: Set<number>,
  ) {}

  /** Narrowest first. */
  get widths(): number[] {
    return [...this.#samples.keys()].sort((a, b) => a - b);
  }

  async arrive(width: number): Promise<void> {
    this.arrivals.add(width);
    await this.page.arrive(width);
  }

  /** Measures without keeping the findings. */
  async look(width: number, withExtents = false): Promise<Sample> {
    const { deadline, ignore, onProgress } = this.options;
    if (Date.now() > deadline) throw new SearchEnded('the time ran out');
    const { emulation, label } = this.state;
    onProgress?.(`${label ? `${label}, ` : ''}${width} px`);
    const withColours = emulation.media !== 'print' && emulation['forced-colors'] !== 'active';
    const sample = await this.page.measure({ width, ignore, withColours, withExtents });
    for (const key of sample.sound) this.sound.add(key);
    for (const each of sample.unseen) this.unseen.add(each);
    this.hasScripts ||= sample.hasScripts;
    return sample;
  }

  async sample(width: number): Promise<void> {
    if (!this.#samples.has(width)) this.#samples.set(width, byKey(await this.look(width)));
  }

  /** Measures at the present width, once the page's timers have had their turn. */
  async lookLater(width: number): Promise<Sample> {
    await new Promise((resolve) => setTimeout(resolve, SCRIPT_DELAY));
    return this.look(width);
  }

  /** A chart keeps its size for a moment when the window gets narrower, and that looks like an overflow. */
  async #sampleBetween(below: number, above: number, keys: string[]): Promise<void> {
    const width = (below + above) >> 1;
    let findings = byKey(await this.look(width));
    if (this.hasScripts && this.#trialsLeft-- > 0) {
      const overflowIn = (): number | undefined =>
        [...findings.values()].find(({ code }) => code === 'overflow')?.amount;
      const atOnce = overflowIn();
      if (atOnce) findings = byKey(await this.lookLater(width));
      else this.#trialsLeft++;
      if (overflowIn() !== atOnce) this.#trialsLeft = Number.POSITIVE_INFINITY;
    }
    // What a script has left from another width must not start a search for edges of its own.
    for (const key of this.hasScripts ? keys : [])
      if (!this.#at(below, key) && !this.#at(above, key)) findings.delete(key);
    this.#samples.set(width, findings);
  }

  /** Whether its content is sound elsewhere. */
  counts({ needs, isTransparent }: Finding): boolean {
    if (isTransparent && this.state.emulation['prefers-reduced-motion'] !== 'reduce') return false;
    return needs.some((keys) => keys.every((key) => this.sound.has(key)));
  }

  /** Whether it has been seen at this width, or else at a sampled one on either side. */
  hasAround(key: string, width: number): boolean {
    const { widths } = this;
    return [widths.findLast((each) => each <= width), widths.find((each) => each >= width)].some((each) =>
      this.#samples.get(each ?? 0)?.has(key),
    );
  }

  /** Whatever the cause. */
  overflowsAt(width: number): boolean {
    return [...(this.#samples.get(width)?.values() ?? [])].some(({ code }) => code === 'overflow');
  }

  #at(width: number, key: string): Finding | undefined {
    const finding = this.#samples.get(width)?.get(key);
    return finding && this.counts(finding) ? finding : undefined;
  }

  /** The keys of the findings that count and are wanted at some width. */
  keys(isWanted: (key: string, width: number) => boolean): string[] {
    const keys = [...this.#samples].flatMap(([width, findings]) =>
      [...findings.keys()].filter((key) => this.#at(width, key) && isWanted(key, width)),
    );
    return [...new Set(keys)];
  }

  /** Halves each gap in which one of the findings starts or ends, from the widest down. */
  async findEdges(keys: string[]): Promise<void> {
    for (;;) {
      const { widths } = this;
      const at = widths.findLastIndex((width, index) => {
        const below = widths[index - 1] ?? width;
        return width - below > 1 && keys.some((key) => !this.#at(below, key) !== !this.#at(width, key));
      });
      if (at < 0) return;
      await this.#sampleBetween(widths[at - 1] as number, widths[at] as number, keys);
    }
  }

  /** One span for each stretch of widths that has the finding. */
  spansOf(key: string): Span[] {
    const spans: Span[] = [];
    let open: Span | undefined;
    for (const width of this.widths) {
      const finding = this.#at(width, key);
      if (!finding) open = undefined;
      else if (!open) {
        open = { finding, width, widths: [[width, width]] };
        spans.push(open);
      } else {
        (open.widths[0] as Span['widths'][0])[1] = width;
        if (finding.amount > open.finding.amount) Object.assign(open, { finding, width });
      }
    }
    return spans;
  }
}
