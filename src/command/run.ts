// What a run of `check`, `shots` or `audit` holds: the browsers, the session, and the servers of local targets.
import { constants } from 'node:os';
import { chooseBrowsers, Runner } from './browser.ts';
import { CommandError, causeOf } from './command-error.ts';
import { within } from './deadline.ts';
import type { BrowserOptions } from './launch-options.ts';
import { type Address, type LocalServer, serve } from './local/server.ts';
import { progress } from './output/terminal.ts';
import { mayBePage } from './pages/links.ts';
import type { PageQueue } from './pages/queue.ts';
import { pagesInSitemap } from './pages/sitemap.ts';
import type { Target } from './pages/targets.ts';
import { Session } from './session/session.ts';
import { loadSetup, runSetup, type Setup } from './session/setup.ts';
import { readStateFile } from './session/state-file.ts';
import { newPage } from './tab/new-page.ts';
import { Tab } from './tab/tab.ts';

export class Run {
  /** The exit code, once a signal has come. */
  interrupted: number | null = null;
  readonly #runners: Runner[] = [];
  readonly #servers: LocalServer[] = [];

  private constructor(
    readonly options: BrowserOptions,
    readonly session: Session,
    readonly setup: Setup | undefined,
    readonly newRunner: (changes?: Partial<BrowserOptions>) => Runner,
  ) {
    this.#runners.push(newRunner());
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
      process.on(signal, () => this.#onSignal(signal));
  }

  /** A mistake in the user's files shows before a browser starts. */
  static async prepare(options: BrowserOptions): Promise<Run> {
    const session = new Session(options.storageState ? readStateFile(options.storageState) : undefined);
    const setup = options.setup ? await loadSetup(options.setup, options.timeout) : undefined;
    const executables = await chooseBrowsers(options);
    return new Run(options, session, setup, (changes) => new Runner(executables, { ...options, ...changes }));
  }

  get runner(): Runner {
    return this.#runners[0] as Runner;
  }

  /** A second browser, which has the usual text size. */
  get usualRunner(): Runner {
    this.#runners[1] ??= this.newRunner({ textSize: 100 });
    return this.#runners[1];
  }

  /** Each tab has storage and cookies of its own. */
  inTab<Result>(
    address: Address,
    work: (tab: Tab) => Promise<Result>,
    runner = this.runner,
  ): Promise<Result> {
    return runner.inContext((context) => work(new Tab(context, address, this.options, this.session)));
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
    const pages = targets.flatMap((target) => (target.kind === 'sitemap' ? [] : target));
    for (const [index, target] of pages.entries()) {
      const server = target.kind === 'url' ? null : await serve(target, root);
      if (server) this.#servers.push(server);
      const address = { url: target.kind === 'url' ? target.url : (server as LocalServer).url, server };
      queue.addTarget({ label: target.label, address, prefix: targets.length > 1 ? `${index + 1}-` : '' });
    }
    const sitemaps = targets.flatMap((target) => (target.kind === 'sitemap' ? target : []));
    const { setup } = this;
    const signIn = (address: Address): Promise<void> | undefined =>
      setup && this.runner.inContext((context) => runSetup(setup, context, address, this.session, timeout));
    const [served] = sitemaps.flatMap(({ url }) =>
      url.startsWith('http') ? { url: new URL('/', url).href, server: null } : [],
    );
    const start = queue.first?.address ?? served;
    if (start) await signIn(start);

    const failures: string[] = [];
    for (const { label, url } of sitemaps) {
      const address = { url, server: null };
      const reading = this.runner.inContext(async (context) => {
        const page = await newPage(context);
        await this.session.startVisit(page, address, false);
        return within(timeout, pagesInSitemap(page, url, queue.limit), () => {
          throw new CommandError(`timed out after ${timeout / 1000} s, waiting for the sitemap.`);
        });
      });
      const found = await reading.catch((error) => {
        failures.push(`${label}: ${causeOf(error)}`);
        return [];
      });
      for (const each of found.filter(mayBePage)) queue.addFound(each, 'sitemap', { address });
    }
    if (!start && queue.first) await signIn(queue.first.address);
    return failures;
  }

  async close(): Promise<void> {
    for (const server of this.#servers.splice(0)) server.close();
    await Promise.all(this.#runners.map((runner) => runner.stop()));
  }

  /** Closes the browser and ends the process as a shell expects. A second signal doesn't wait for that. */
  async #onSignal(signal: 'SIGINT' | 'SIGTERM' | 'SIGHUP'): Promise<void> {
    const isFirst = !this.interrupted;
    this.interrupted = 128 + constants.signals[signal];
    progress('');
    if (isFirst) await this.close();
    // Puppeteer's own exit hook comes first, and kills the browser.
    process.once('exit', () => {
      for (const runner of this.#runners) runner.removeProfiles();
    });
    process.exit(this.interrupted);
  }
}
