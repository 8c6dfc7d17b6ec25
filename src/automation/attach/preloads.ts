import type { Settings } from '../../report/handle.ts';
import type { TokenFile } from '../../report/report.ts';
import type { Preload, Removal } from './driver.ts';
import { clientScript, leavingScript, settingsScript } from './scripts.ts';

/** What one call of `attach` is to the pages that it covers. */
export interface Client {
  /** Tells it from the evaluator's other clients. */
  id: string;
  tokens: TokenFile[];
  readCrossOrigin: boolean | readonly string[];
  /** Milliseconds to wait for any one answer. */
  timeout: number;
}

/** The scripts that start the evaluator, and give it its settings, before each new document's own. */
export class Preloads {
  readonly #removals = new Map<'client' | 'settings', Removal | null>();
  readonly #client: Client;
  readonly #preload: Preload;

  constructor(client: Client, preload: Preload) {
    this.#client = client;
    this.#preload = preload;
  }

  get hasSettings(): boolean {
    return this.#removals.has('settings');
  }

  async start(settings: Settings): Promise<void> {
    this.#removals.set('client', await this.#preload(clientScript(this.#client.id)));
    if (settings.invertPixels || Object.keys(settings.emulation).length) await this.configure(settings);
  }

  /** The new script is added before the old one goes, so that no navigation falls between the two. */
  async configure(settings: Settings): Promise<void> {
    const { id, tokens } = this.#client;
    const removeOld = this.#removals.get('settings');
    this.#removals.set('settings', await this.#preload(settingsScript(id, settings, tokens)));
    await removeOld?.();
  }

  async remove(): Promise<void> {
    const removals = [...this.#removals.values()];
    await Promise.all(removals.map((remove) => remove?.()));
    // What can't be taken away is undone in each new document.
    if (removals.includes(null)) await this.#preload(leavingScript(this.#client.id));
  }
}
