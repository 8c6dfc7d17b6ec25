import type { QueryTester } from '../analysis/facts.ts';
import { getOrInsert } from '../collections/maps.ts';
import type { PageView } from '../runtime/view.ts';
import type { Measurements } from '../states/space.ts';

/** Asks the browser about plain queries, and remembers the answers that a listing was built on. */
export class Viewport implements QueryTester, Measurements {
  readonly #assumed = new Map<string, boolean>();
  readonly #lengths = new Map<string, number | null>();
  readonly #view: PageView;

  constructor(view: PageView) {
    this.#view = view;
  }

  readonly now = (query: string): boolean => this.#view.matches(query);

  knows(term: string): boolean {
    return this.#view.knows(term);
  }

  /** As `now`, for an answer that something lasting is built on. */
  readonly matches = (query: string): boolean => {
    const answer = getOrInsert(this.#assumed, query, () => this.now(query));
    return answer;
  };

  /** Whether an answer of `matches` has changed since. */
  get outdated(): boolean {
    return [...this.#assumed].some(([query, answer]) => this.now(query) !== answer);
  }

  pixels(length: string): number | null {
    const [, number, unit] = /^([+-]?[\d.]+(?:e[+-]?\d+)?)([a-z]*)$/i.exec(length) ?? [];
    if (number === undefined) return this.#measure(length, 100);
    if (!unit || unit.toLowerCase() === 'px') return Number(number);
    // Browsers compare in fractions of a pixel, so a unit is measured a thousand at a time.
    const thousand = this.#measure(`1000${unit}`, 10);
    return thousand === null ? null : Math.round(Number(number) * thousand) / 1000;
  }

  /** `min-width: 100vw + length - N` holds exactly when the length is at most N, whatever the viewport. */
  #measure(length: string, stepsPerPixel: number): number | null {
    const known = this.#lengths.get(length);
    if (known !== undefined) return known;
    const atMost = (pixels: number): boolean =>
      this.#view.natives.matchMedia(`(min-width: calc(100vw + ${length} - ${pixels}px))`).matches;
    let [low, high] = [0, 2 ** 18];
    const isFixed = !/\d[sld]?(?:v[whib]|vmin|vmax|cq)/i.test(length) && atMost(high);
    while (isFixed && high - low > 0.001) {
      const middle = (low + high) / 2;
      if (atMost(middle)) high = middle;
      else low = middle;
    }
    const whole = Math.round(high);
    const pixels = Math.abs(whole - high) < 0.03 ? whole : Math.round(high * stepsPerPixel) / stepsPerPixel;
    this.#lengths.set(length, isFixed ? pixels : null);
    return isFixed ? pixels : null;
  }
}
