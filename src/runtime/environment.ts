import { POLYFILLED, type PolyfilledName } from '../features/polyfilled.ts';
import type { Emulation } from '../report/handle.ts';
import { type Condition, toQuery } from '../resolve/condition.ts';
import type { Inputs, Override } from '../resolve/resolver.ts';
import { guard } from './guard.ts';
import { followLightSensor } from './light-sensor.ts';
import { matchMedia } from './natives.ts';

export interface EnvironmentListener {
  valuesChanged(names: string[]): void;
  /** A query whose answer was written as a constant now has another answer. */
  pinChanged(): void;
}

/** Answers for features that are the browser's own. A client brings it, since visitors need none. */
export interface Emulator {
  /** Changes whenever other queries may be concerned than before. */
  features: string;
  /** What a plain query comes to, or null if it tests no emulated feature. */
  convert(query: string): Condition | null;
}

/** Everything that a query can depend on besides the sheets: the browser, script values and emulation. */
export class PageEnvironment implements Inputs {
  readonly scriptValues = new Map<string, Override>();
  readonly #known = new Map<string, boolean>();
  readonly #pins = new Map<string, MediaQueryList>();
  readonly #sensed: Partial<Record<PolyfilledName, string>> = {};
  #emulation: Emulation = {};
  #sensing = false;
  #emulator: Emulator | null = null;
  readonly #listener: EnvironmentListener;

  constructor(listener: EnvironmentListener) {
    this.#listener = listener;
  }

  get emulation(): Emulation {
    return this.#emulation;
  }

  /** Returns the names and features whose value has changed. */
  emulate(emulation: Emulation): string[] {
    const before = this.#emulation;
    this.#emulation = emulation;
    return Object.keys({ ...before, ...emulation }).filter((name) => before[name] !== emulation[name]);
  }

  /** Empty while no plain query has to be written to. */
  get emulatedFeatures(): string {
    return this.#emulator?.features ?? '';
  }

  use(emulator: Emulator | null): void {
    this.#emulator = emulator;
  }

  convert(query: string): Condition | null {
    return this.#emulator?.convert(query) ?? null;
  }

  /** The query to ask the browser in place of a plain one. */
  real(query: string): string {
    const condition = this.convert(query);
    return condition === null ? query : toQuery(condition);
  }

  knows(term: string): boolean {
    return this.browserKnows(term) || this.convert(term) !== null;
  }

  browserKnows(term: string): boolean {
    // The size of a length doesn't bear on the answer, and a page can have thousands of breakpoints.
    const shape = term.replace(/(?<=[\s(:<=>])[\d.]*\d(?=(?:px|r?em)\b)/g, (digits) =>
      +digits > 0 ? '1' : digits,
    );
    let known = this.#known.get(shape);
    if (known === undefined) {
      known = matchMedia(`${shape} or (not ${shape})`).matches;
      this.#known.set(shape, known);
    }
    return known;
  }

  feature(name: PolyfilledName): string | null {
    return (this.#emulation[name] as string | undefined) ?? this.ownFeature(name);
  }

  /** The feature without emulation, or null where the browser answers for itself. */
  ownFeature(name: PolyfilledName): string | null {
    if (name === 'light-level' && !this.#sensing) {
      this.#sensing = true;
      // A permissions policy that forbids the sensor makes this reject, and the fallback stands.
      followLightSensor((level) => {
        this.#sensed[name] = level;
        this.#listener.valuesChanged([name]);
      }).catch(() => {});
    }
    return this.#sensed[name] ?? (this.knows(`(${name})`) ? null : POLYFILLED[name].ordinary);
  }

  override(name: string): Override | undefined {
    return this.#emulation[name] ?? this.scriptValues.get(name);
  }

  readonly pin = (query: string): boolean => this.pinReal(this.real(query));

  pinReal(query: string): boolean {
    let list = this.#pins.get(query);
    if (!list) {
      list = matchMedia(query);
      list.onchange = () => guard(() => this.#listener.pinChanged());
      this.#pins.set(query, list);
    }
    // Reading `matches` can swallow a pending change event, so the list that we listen to is never asked.
    return matchMedia(query).matches;
  }

  dropPins(): void {
    for (const list of this.#pins.values()) list.onchange = null;
    this.#pins.clear();
  }
}
