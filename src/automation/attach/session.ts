import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { DEFAULT_SETTINGS, isForcing } from '../../features/emulation.ts';
import { mergeEmulation } from '../../features/requests.ts';
import type { Settings } from '../../report/handle.ts';
import { INTERNALS_VERSION } from '../../report/handle.ts';
import type { Breakpoint, Explanation, Report, TokenFile, Value } from '../../report/report.ts';
import type { AttachOptions, CustomMedia } from '../api.ts';
import type { Driver, Exchange, Frame, Removal } from './driver.ts';
import { ReadRequests } from './read-requests.ts';
import {
  call,
  clientScript,
  EVALUATOR,
  FOLLOW_ROOT,
  hasTokens,
  inspectorScript,
  leavingScript,
  parsedScript,
  settingsScript,
  TO_JSON,
  tokensScript,
} from './scripts.ts';
import { SheetReader } from './sheet-reader.ts';

/** How long a child frame may take to answer at all. One that loads lazily never does. */
const FRAME_WAIT = 5000;
const ATTEMPTS = 5;
const NAVIGATED = /context|navigat|detached|no such frame|destroyed|discarded|aborted/i;

/** A report is made in the page's own world, where a script can have replaced anything. */
function asReport(value: unknown): Report {
  const { url, definitions, problems } = Object(value) as Partial<Report>;
  if (typeof url === 'string' && Array.isArray(definitions) && Array.isArray(problems))
    return value as Report;
  throw new Error(
    "The page's scripts have replaced built-in functions that the report needs, such as JSON.stringify.",
  );
}

/** One `attach` on one page. */
export class Attachment implements CustomMedia {
  readonly #id = `attach ${randomUUID()}`;
  readonly #reader: SheetReader;
  readonly #readRequests: ReadRequests;
  #settings: Settings;
  readonly #preloads = new Map<'client' | 'settings', Removal | null>();
  #queue: Promise<unknown> = Promise.resolve();
  #detached = false;
  readonly #driver: Driver;
  readonly #tokens: TokenFile[];

  constructor(driver: Driver, options: AttachOptions, tokens: TokenFile[]) {
    this.#tokens = tokens;
    this.#driver = driver;
    this.#settings = { ...DEFAULT_SETTINGS, invertPixels: options.invertPixels ?? false };
    this.#reader = new SheetReader(driver, options.readCrossOrigin ?? false);
    this.#readRequests = new ReadRequests(this.#id, driver, this.#reader);
  }

  async start(): Promise<void> {
    this.#driver.start({
      exchanged: this.#onExchange,
      attached: this.#readRequests.serve,
      navigated: this.#onNavigated,
    });
    this.#preloads.set('client', await this.#driver.preload(clientScript(this.#id)));
    if (this.#settings.invertPixels) await this.#preloadSettings();
    await this.#inEveryFrame((frame) => this.#enter(frame));
  }

  emulate(changes: Record<string, Value | null>): Promise<void> {
    return this.#change(({ emulation }) => ({ emulation: mergeEmulation(emulation, changes) }));
  }

  invertPixels(on = true): Promise<void> {
    return this.#change(() => ({ invertPixels: on }));
  }

  reset(): Promise<void> {
    return this.#change(() => ({ emulation: {} }));
  }

  async ready(): Promise<void> {
    await this.#inTurn(() => this.#inEveryFrame((frame) => this.#inspect(frame, 'ready')));
  }

  report(): Promise<Report> {
    const reportOf = async (frame: Frame): Promise<Report | null> => {
      const report = await this.#inFrame(frame, async () => asReport(await this.#inspect(frame, 'report')));
      if (!report) return null;
      const frames = await Promise.all(frame.childFrames().map(reportOf));
      return { ...report, frames: frames.filter((each) => each !== null) };
    };
    return this.#inTurn(() => reportOf(this.#driver.page.mainFrame())) as Promise<Report>;
  }

  async explain(query: string): Promise<Explanation> {
    if (typeof query !== 'string')
      throw new TypeError("Give the query to explain as a string, such as '(--narrow)'.");
    return this.#askTop('explain', query);
  }

  breakpoints(): Promise<Breakpoint[]> {
    return this.#askTop('breakpoints');
  }

  async detach(): Promise<void> {
    if (this.#detached) return;
    await this.#inTurn(async () => {
      this.#detached = true;
      this.#readRequests.close();
      try {
        if (!this.#driver.page.isClosed()) await this.#leave();
      } finally {
        await this.#driver.stop();
      }
    }, true);
  }

  async #leave(): Promise<void> {
    const leaving = leavingScript(this.#id);
    const removals = [...this.#preloads.values()];
    for (const remove of removals) await remove?.();
    // What can't be taken away is undone in each new document.
    if (removals.includes(null)) await this.#driver.preload(leaving);
    await this.#inEveryFrame((frame) => this.#driver.evaluate(frame, leaving));
  }

  /** A document from the back-forward cache runs no preload script, and still has the settings that it left with. */
  readonly #onNavigated = (frame: Frame): void => {
    if (this.#detached) return;
    this.#readRequests.serve(frame);
    if (this.#preloads.has('settings'))
      this.#inTurn(() => this.#inFrame(frame, () => this.#enter(frame))).catch(() => {});
  };

  readonly #onExchange = (exchange: Exchange): void => {
    this.#reader.record(exchange);
    // A redirect has no text, and the frame may have moved on.
    if (exchange.navigates) this.#searchIfDeclared(exchange.navigates, exchange).catch(() => {});
  };

  /** Searching for closed roots takes a copy of the whole DOM, so on load only a page that declares one is searched. */
  async #searchIfDeclared(frame: Frame, { body, finalUrl }: Exchange): Promise<void> {
    if (!/shadowrootmode=["']?closed/i.test(new TextDecoder().decode(await body()))) return;
    const deadline = Date.now() + FRAME_WAIT;
    // The response comes a moment before its document.
    while (!(await this.#driver.evaluate(frame, parsedScript(finalUrl)).catch(() => false))) {
      if (Date.now() > deadline) return;
      await delay(20, null, { ref: false });
    }
    await this.#followClosedRoots(frame);
  }

  /** A closed shadow root that the parser made is out of every script's reach. The browser's protocol can see it. */
  #followClosedRoots(frame: Frame): Promise<void> {
    // The frame may have navigated, or its DOM be deeper than the protocol can carry.
    return this.#driver.withClosedRoots(frame, FOLLOW_ROOT).catch(() => {});
  }

  #change(update: (settings: Settings) => Partial<Settings>): Promise<void> {
    return this.#inTurn(async () => {
      this.#settings = { ...this.#settings, ...update(this.#settings) };
      await this.#preloadSettings();
      await this.#inEveryFrame(async (frame) => {
        await this.#enter(frame);
        await this.#loadInspector(frame);
        await this.#driver.evaluate(frame, call('inspector.ready'));
      });
    });
  }

  /** The new script is added before the old one goes, so that no navigation falls between the two. */
  async #preloadSettings(): Promise<void> {
    const removeOld = this.#preloads.get('settings');
    this.#preloads.set(
      'settings',
      await this.#driver.preload(settingsScript(this.#id, this.#settings, this.#tokens)),
    );
    await removeOld?.();
  }

  /** Brings the frame's evaluator to the current settings, after starting it if the preload script hasn't. */
  async #enter(frame: Frame): Promise<void> {
    const state = `[${EVALUATOR}?.internalsVersion, !!${call('clientOf', this.#id)}]`;
    const [version, entered] = (await this.#driver.evaluate(frame, state)) as [
      number | null | undefined,
      boolean,
    ];
    if ((version ?? INTERNALS_VERSION) !== INTERNALS_VERSION) {
      throw new Error(
        'The page runs the evaluator of another release of custom-media-devtools. Update the extension or the runtime script.',
      );
    }
    if (!entered) {
      await this.#driver.evaluate(frame, clientScript(this.#id));
      this.#readRequests.serve(frame);
    }
    await this.#driver.evaluate(frame, call('configure', this.#id, this.#settings));
    if (isForcing(this.#settings.emulation)) await this.#loadInspector(frame);
  }

  async #loadInspector(frame: Frame): Promise<void> {
    if (!(await this.#driver.evaluate(frame, `!!${EVALUATOR}?.inspector`)))
      await this.#driver.evaluate(frame, inspectorScript());
    if (this.#tokens.length && !(await this.#driver.evaluate(frame, hasTokens(this.#id))))
      await this.#driver.evaluate(frame, tokensScript(this.#id, this.#tokens));
  }

  #askTop<Result>(method: string, ...args: unknown[]): Promise<Result> {
    const frame = this.#driver.page.mainFrame();
    return this.#inTurn(() =>
      this.#inFrame(frame, () => this.#inspect(frame, method, ...args)),
    ) as Promise<Result>;
  }

  async #inspect<Result>(frame: Frame, method: string, ...args: unknown[]): Promise<Result> {
    await this.#enter(frame);
    await this.#loadInspector(frame);
    await this.#driver.evaluate(frame, call('inspector.ready'));
    await this.#followClosedRoots(frame);
    // One string crosses the protocol much faster than thousands of objects.
    const json = await this.#driver.evaluate(
      frame,
      `${call(`inspector.${method}`, ...args)}.then(${TO_JSON})`,
    );
    if (typeof json !== 'string') throw new Error('The page navigated while it was being read.');
    return JSON.parse(json);
  }

  #inEveryFrame(work: (frame: Frame) => Promise<unknown>): Promise<unknown> {
    return Promise.all(this.#driver.page.frames().map((frame) => this.#inFrame(frame, () => work(frame))));
  }

  /** Tries again if the frame navigates meanwhile. A child frame that can't be reached gives null and spares the rest. */
  async #inFrame<Result>(frame: Frame, work: () => Promise<Result>): Promise<Result | null> {
    const isChild = frame.parentFrame() !== null;
    for (let attempt = 1; ; attempt++) {
      try {
        if (
          isChild &&
          !(
            frame.url() &&
            (await Promise.race([
              this.#driver.evaluate(frame, 'true'),
              delay(FRAME_WAIT, false, { ref: false }),
            ]))
          )
        )
          return null;
        return await work();
      } catch (error) {
        const again =
          attempt < ATTEMPTS &&
          !this.#driver.isDetached(frame) &&
          !this.#driver.page.isClosed() &&
          NAVIGATED.test(`${error}`);
        if (!again && isChild) return null;
        if (!again) throw error;
        await delay(20 * attempt);
      }
    }
  }

  /** Calls take effect in the order in which they were made, awaited or not. */
  #inTurn<Result>(work: () => Promise<Result>, evenIfClosed = false): Promise<Result> {
    const result = this.#queue.then(() => {
      if (this.#detached && !evenIfClosed)
        throw new Error('This page has been detached. Call attach(page) again.');
      if (this.#driver.page.isClosed() && !evenIfClosed) throw new Error('The page has been closed.');
      return work();
    });
    this.#queue = result.catch(() => {});
    return result;
  }
}
