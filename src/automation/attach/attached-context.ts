import type { Settings } from '../../report/handle.ts';
import { AttachedPage } from './attached-page.ts';
import { CallQueue } from './call-queue.ts';
import { unlessClosed } from './closing.ts';
import type { ContextDriver } from './driver.ts';
import type { Destination } from './native-switches.ts';
import { type Client, Preloads } from './preloads.ts';
import { limitPreload, withTimeLimit } from './time-limit.ts';

/** One browser context of one `attach`: gives each of its pages an `AttachedPage`, and the same settings. */
export class AttachedContext<Page> {
  readonly #client: Client;
  readonly #driver: ContextDriver<Page>;
  readonly #preloads: Preloads;
  readonly #queue = new CallQueue();
  readonly #pages = new Map<Page, { attached: AttachedPage; started: Promise<void> }>();
  #settings: Settings;
  #detached = false;

  constructor(client: Client, driver: ContextDriver<Page>, settings: Settings) {
    this.#client = client;
    this.#driver = driver;
    this.#settings = settings;
    const preload = limitPreload(driver.preload, (work) => withTimeLimit(work, client.timeout));
    this.#preloads = new Preloads(client, preload);
  }

  async start(): Promise<void> {
    this.#driver.start((page) => this.#detached || this.#attach(page));
    await this.#inEveryPage(() => this.#preloads.start(this.#settings));
    await Promise.all([...this.#pages.values()].map(({ started }) => started.catch(unlessClosed)));
  }

  /** The settings hold for all pages. The destination is for those that are open, or `only` for one. */
  configure(settings: Settings, destination?: Destination | null, only?: unknown): Promise<void> {
    const prepare = (): Promise<void> => {
      this.#settings = settings;
      return this.#preloads.configure(settings);
    };
    return this.#inEveryPage(prepare, (attached, page) =>
      attached.configure(settings, only === undefined || page === only ? destination : undefined),
    );
  }

  ready(): Promise<void> {
    return this.#inEveryPage(null, (page) => page.ready());
  }

  /** Throws unless the value is one of this context's pages. */
  ownPage(page: unknown): Page {
    if (this.#driver.has(page)) return page;
    throw new TypeError(
      'attach() was given a context, so give this method one of its pages, as in report(page).',
    );
  }

  /** Calls `work` with the given page, after the calls that were made before. */
  async inPage<Result>(given: unknown, work: (page: AttachedPage) => Promise<Result>): Promise<Result> {
    const page = this.ownPage(given);
    const { result } = await this.#inTurn(() => ({ result: work(this.#attach(page)) }));
    return result;
  }

  detach(): Promise<void> {
    return this.#queue.add(async () => {
      if (this.#detached) return;
      this.#detached = true;
      try {
        await this.#preloads.remove().catch(unlessClosed);
      } finally {
        this.#driver.stop();
        await Promise.all([...this.#pages.values()].map(({ attached }) => attached.detach()));
      }
    });
  }

  #attach(page: Page): AttachedPage {
    const known = this.#pages.get(page);
    if (known) return known.attached;
    for (const [other, { attached }] of this.#pages) if (attached.isClosed) this.#pages.delete(other);
    const attached = new AttachedPage(this.#client, this.#driver.driverOf(page), this.#settings);
    const started = attached.start();
    // Nobody waits for a popup. If it can't be entered, the next call that needs it says why.
    started.catch(() => {});
    this.#pages.set(page, { attached, started });
    return attached;
  }

  /** The pages work outside the context's queue, so that a slow one holds up no call for another. */
  async #inEveryPage(
    prepare: (() => Promise<void>) | null,
    work?: (attached: AttachedPage, page: Page) => Promise<void>,
  ): Promise<void> {
    const { results } = await this.#inTurn(async () => {
      await prepare?.();
      const pages = await withTimeLimit(Promise.resolve(this.#driver.pages()), this.#client.timeout);
      return {
        results: Promise.all(
          pages.map((page) => {
            const attached = this.#attach(page);
            return work?.(attached, page).catch(unlessClosed);
          }),
        ),
      };
    });
    await results;
  }

  #inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    return this.#queue.add(() => {
      if (this.#detached) throw new Error('This context has been detached. Call attach(context) again.');
      return work();
    });
  }
}
