// The browser's own viewport and media settings, which `enter` sets and `reset` puts back.
import type { Emulation } from '../../report/handle.ts';
import type { Driver, NativeMedia, Viewport } from './driver.ts';
import { nativeValuesScript } from './scripts.ts';

/** What `enter` needs of a state. */
export interface Destination {
  viewport: { width: number; height: number };
  emulation: Emulation;
}

type Settings = Record<string, unknown>;

/** Neither library tells which media settings a test has made, so they are read from the page. */
export class NativeSwitches {
  readonly #driver: Driver;
  /** What the test has set, and how things stood after our last change. Null while nothing is ours. */
  #changed: { own: Settings; left: Settings } | null = null;

  constructor(driver: Driver) {
    this.#driver = driver;
  }

  get areChanged(): boolean {
    return this.#changed !== null;
  }

  /** Whatever the state doesn't set is as the test has it. */
  async enter({ viewport, emulation }: Destination): Promise<void> {
    const own = await this.#ownSettings();
    const changed = { own, left: own };
    this.#changed = changed;
    const ratio = emulation.resolution === undefined ? {} : { deviceScaleFactor: emulation.resolution };
    const { width, height } = viewport;
    await this.#set({ ...own, ...emulation, viewport: { ...(own.viewport ?? {}), width, height, ...ratio } });
    changed.left = await this.#read();
  }

  async restore(): Promise<void> {
    if (!this.#changed) return;
    await this.#set(await this.#ownSettings());
    this.#changed = null;
  }

  /** A setting that is no longer as we left it has been changed by the test, and is its own from then on. */
  async #ownSettings(): Promise<Settings> {
    const now = await this.#read();
    const { own, left } = this.#changed ?? { own: now, left: now };
    const isAsLeft = (key: string): boolean => JSON.stringify(now[key]) === JSON.stringify(left[key]);
    return Object.fromEntries(Object.keys(now).map((key) => [key, isAsLeft(key) ? own[key] : now[key]]));
  }

  async #read(): Promise<Settings> {
    const { page, switches, evaluate } = this.#driver;
    const script = nativeValuesScript(switches.features);
    const values = (await evaluate(page.mainFrame(), script)) as [string, unknown][];
    return { ...Object.fromEntries(values), viewport: await switches.viewport() };
  }

  async #set(settings: Settings): Promise<void> {
    const { features, setViewport, setMedia } = this.#driver.switches;
    const media = features.filter((name) => settings[name]).map((name) => [name, settings[name]]);
    await setViewport(settings.viewport as Viewport | null);
    if (media.length) await setMedia(Object.fromEntries(media) as NativeMedia);
  }
}
