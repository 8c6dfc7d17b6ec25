// What a run of `check`, `shots` or `audit` holds: the browsers and their tabs, the session, and the servers of local targets.
import { constants } from 'node:os';
import { within } from '../collections/deadline.ts';
import { getOrInsert } from '../collections/maps.ts';
import { chooseBrowsers, Runner } from './browser.ts';
import { CommandError, causeOf } from './command-error.ts';
import type { BrowserOptions } from './launch-options.ts';
import { type Address, keyOfServer, type LocalServer, serve } from './local/server.ts';
import type { LocalTarget } from './local/site.ts';
import { progress } from './output/terminal.ts';
import { mayBePage } from './pages/links.ts';
import type { PageQueue } from './pages/queue.ts';
import { pagesInSitemap } from './pages/sitemap.ts';
import type { Target } from './pages/targets.ts';
import { Session } from './session/session.ts';
import { loadSetup, runSetup, type Setup } from './session/setup.ts';
import { readStateFile } from './session/state-file.ts';
import { newPage } from './tab/new-page.ts';
import { BrowserTab } from './tab/tab.ts';

/** A tab is replaced after so many pages, so that the browser's memory stays flat. */
const MAX_VISITS = 20;
/** Firefox keeps a record of every resize, and copies them all at the next. So it is replaced after so many pages. */
const MAX_FIREFOX_VISITS = 50;

/** A tab forgets the cookies of all origins between two pages, but only the storage of the one that it is at. */
const canServe = ({ address }: BrowserTab, { url, server }: Address): boolean =>
  server ? !!address.server : new URL(address.url).origin === new URL(url).origin;

export class Run {
  /** The exit code, once a signal has come. */
  interrupted: number | null = null;
  readonly interruption: Promise<void>;
  /** Each browser, with the number of its tabs that are in use. */
  readonly #runners = new Map<Runner, number>();
  #usualRunner: Runner | undefined;
  #visits = 0;
  readonly #servers = new Map<unknown, Promise<LocalServer>>();
  #idle: BrowserTab[] = [];

  private constructor(
    readonly options: BrowserOptions,
    readonly session: Session,
    readonly setup: Setup | undefined,
    public runner: Runner,
  ) {
    this.#runners.set(runner, 0);
    this.interruption = new Promise((resolve) => {
      for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
        process.on(signal, () => resolve(this.#onSignal(signal)));
    });
  }

  /** A mistake in the user's files shows before a browser starts. */
  static async prepare(options: BrowserOptions): Promise<Run> {
    const session = new Session(options.storageState ? readStateFile(options.storageState) : undefined);
    const setup = options.setup ? await loadSetup(options.setup, options.timeout) : undefined;
    const executables = await chooseBrowsers(options);
    return new Run(options, session, setup, new Runner(executables, options));
  }

  /** A second browser, which has the usual text size. */
  get usualRunner(): Runner {
    this.#usualRunner ??= this.runner.another({ textSize: 100 });
    return this.#usualRunner;
  }

  /** Opening a tab costs more than most pages do, so one that is idle is used again. */
  async inTab<Result>(
    address: Address,
    work: (tab: BrowserTab) => Promise<Result>,
    runner = this.#nextRunner(),
  ): Promise<Result> {
    const count = (change: number): unknown =>
      this.#runners.set(runner, (this.#runners.get(runner) ?? 0) + change);
    count(1);
    try {
      return await this.#inTabOf(runner, address, work);
    } finally {
      count(-1);
      for (const [each, tabs] of this.#runners)
        if (!tabs && each !== this.runner && each !== this.#usualRunner) {
          this.#idle = this.#idle.filter((tab) => tab.runner !== each);
          await each.stop();
        }
    }
  }

  #nextRunner(): Runner {
    if (this.runner.name === 'firefox' && ++this.#visits % MAX_FIREFOX_VISITS === 0 && !this.interrupted)
      this.runner = this.runner.another();
    return this.runner;
  }

  async #inTabOf<Result>(
    runner: Runner,
    address: Address,
    work: (tab: BrowserTab) => Promise<Result>,
  ): Promise<Result> {
    const index = this.#idle.findIndex((each) => each.runner === runner && canServe(each, address));
    const [tab = new BrowserTab(runner, address, this.options, this.session)] =
      index < 0 ? [] : this.#idle.splice(index, 1);
    if (index < 0) await this.#idle.shift()?.discard();
    tab.address = address;
    try {
      await tab.dropIfClosed();
      const result = await work(tab);
      if (++tab.visits < MAX_VISITS) this.#idle.push(tab);
      else await tab.discard();
      return result;
    } catch (error) {
      await tab.discard();
      throw error;
    }
  }

  /** `selectors` has those of each flag. */
  async checkSelectors(selectors: Record<string, string[]>): Promise<void> {
    const all = Object.entries(selectors).flatMap(([flag, texts]) => texts.map((text) => ({ flag, text })));
    if (!all.length) return;
    const invalid = await this.runner.inContext(async (context) =>
      (await newPage(context)).evaluate(
        (given) => given.find(({ text }) => !CSS.supports(`selector(:not(${text}))`)),
        all,
      ),
    );
    if (invalid) throw new CommandError(`--${invalid.flag} "${invalid.text}" is not a valid selector.`);
  }

  /** Signs in, and fills the queue. Returns a line for each sitemap that could not be read. */
  async open(targets: Target[], queue: PageQueue): Promise<string[]> {
    const { root, timeout } = this.options;
    const sitemaps: { label: string; url: string }[] = [];
    for (const target of targets) {
      if ('url' in target && target.credentials)
        this.session.addCredentials(new URL(target.url).origin, target.credentials);
      if (target.kind === 'sitemap') {
        sitemaps.push(target);
        continue;
      }
      const server = 'url' in target ? null : await this.#serve(target);
      const address = { url: 'url' in target ? target.url : (server as LocalServer).urlOf(target), server };
      queue.addTarget({
        label: target.label,
        address,
        prefix: targets.length > 1 ? `${queue.size + 1}-` : '',
      });
    }
    const { setup } = this;
    const signIn = (address: Address): Promise<void> | undefined =>
      setup && this.runner.inContext((context) => runSetup(setup, context, address, this.session, timeout));
    const [served] = sitemaps.flatMap(({ url }) =>
      url.startsWith('http') ? { url: new URL('/', url).href, server: null } : [],
    );
    const start = queue.pages[0]?.address ?? served;
    if (start) await signIn(start);

    const failures: string[] = [];
    for (const { label, url } of sitemaps) {
      const server =
        root && url.startsWith('file:') ? await this.#serve({ kind: 'page', files: [root] }) : null;
      await this.addSitemap({ url, server }, queue).catch((error) =>
        failures.push(`${label}: ${causeOf(error)}`),
      );
    }
    if (!start && queue.pages[0]) await signIn(queue.pages[0].address);
    return failures;
  }

  async addSitemap(address: Address, queue: PageQueue): Promise<void> {
    const { timeout, maxPages } = this.options;
    const found = await this.runner.inContext(async (context) => {
      const page = await newPage(context, address);
      const reading = async (): Promise<string[]> => {
        await this.session.startVisit(page, address, false);
        return pagesInSitemap(page, address.url, maxPages, address.server?.origin);
      };
      return within(timeout, reading(), () => {
        throw new CommandError(`timed out after ${timeout / 1000} s, waiting for the sitemap.`);
      });
    });
    for (const each of found.filter(mayBePage)) queue.addFound(each, 'sitemap', { address });
  }

  async close(): Promise<void> {
    const servers = await Promise.all(this.#servers.values());
    for (const server of servers) server.close();
    await Promise.all([...this.#runners.keys()].map((runner) => runner.stop()));
  }

  #serve(target: LocalTarget): Promise<LocalServer> {
    return getOrInsert(this.#servers, keyOfServer(target, this.options.root), () =>
      serve(target, this.options.root),
    );
  }

  /** After a first signal, the pages that are done are still told. A second one doesn't wait for that. */
  #onSignal(signal: 'SIGINT' | 'SIGTERM' | 'SIGHUP'): void {
    const isFirst = !this.interrupted;
    this.interrupted = 128 + constants.signals[signal];
    progress('');
    // Puppeteer's own exit hook comes first, and kills the browser.
    process.once('exit', () => {
      for (const runner of this.#runners.keys()) runner.removeProfiles();
    });
    if (!isFirst) process.exit(this.interrupted);
  }
}
