import { setMaxListeners } from 'node:events';
import { isForcing } from '../../features/emulation.ts';
import type { Ask } from '../../layout/sample.ts';
import type { PageFacts } from '../../layout/search/search.ts';
import { INTERNALS_VERSION, type Settings } from '../../report/handle.ts';
import { LIMITS } from '../../report/limits.ts';
import type { Boundary, Breakpoint, Explanation, LayoutProblem, Report, State } from '../../report/report.ts';
import type { StylesInUse } from '../../report/styles.ts';
import type { AuditOptions } from '../api.ts';
import { auditPage } from './audit.ts';
import { CallQueue } from './call-queue.ts';
import { followClosedRoots, followDeclaredRoots } from './closed-roots.ts';
import { unlessClosed } from './closing.ts';
import type { Driver, Exchange, Frame } from './driver.ts';
import { ERROR_PAGE, inEveryFrame, inFrame, unreachableFrame } from './frames.ts';
import { type Destination, NativeSwitches } from './native-switches.ts';
import { originOf } from './origins.ts';
import { type Client, Preloads } from './preloads.ts';
import { ReadRequests } from './read-requests.ts';
import { RequestLog } from './request-log.ts';
import {
  ask,
  call,
  clientScript,
  EVALUATOR,
  hasTokens,
  inspectorScript,
  layoutScript,
  leavingScript,
  returningScript,
  tokensScript,
} from './scripts.ts';
import { SheetReader } from './sheet-reader.ts';
import { limitDriver, withTimeLimit } from './time-limit.ts';

/** The longest that the inspector waits by itself: for the sheets, their source maps, and then their readable copies. */
const INSPECTOR_WAIT = 6 * LIMITS.readTime;
const PING_INTERVAL = 1000;
const CRASHED = 'The page has crashed: its process was ended, or ran out of memory.';

/** A report is made in the page's own world, where a script can have replaced anything. */
function asReport(value: unknown): Report {
  const { url, definitions, problems } = Object(value) as Partial<Report>;
  if (typeof url === 'string' && Array.isArray(definitions) && Array.isArray(problems))
    return value as Report;
  throw new Error(
    "The page's scripts have replaced built-in functions that the report needs, such as JSON.stringify.",
  );
}

function newLifetime(): AbortController {
  const lifetime = new AbortController();
  // Each frame has a call under way.
  setMaxListeners(0, lifetime.signal);
  return lifetime;
}

/** One page of one `attach`: keeps the evaluator in each of its frames, and asks it. */
export class AttachedPage {
  readonly #client: Client;
  /** Each of its calls has the client's time limit. */
  readonly #driver: Driver;
  /** For the calls that wait on purpose. */
  readonly #unlimited: Driver;
  /** Ends the calls under way when the page closes or crashes. A crashed page that navigates gets a new one. */
  #lifetime = newLifetime();
  readonly #queue = new CallQueue();
  readonly #preloads: Preloads;
  readonly #switches: NativeSwitches;
  readonly #reader: SheetReader;
  readonly #readRequests: ReadRequests;
  readonly requests: RequestLog;
  #settings: Settings;
  #detached = false;

  constructor(client: Client, driver: Driver, settings: Settings) {
    this.#client = client;
    this.#settings = settings;
    this.#unlimited = driver;
    this.requests = new RequestLog(driver.page);
    this.#driver = limitDriver(driver, (work) => withTimeLimit(work, client.timeout, this.#lifetime.signal));
    this.#preloads = new Preloads(client, this.#driver.preload);
    this.#switches = new NativeSwitches(this.#driver);
    this.#reader = new SheetReader(driver, client.readCrossOrigin);
    this.#readRequests = new ReadRequests(client.id, driver, this.#reader);
  }

  get isClosed(): boolean {
    return this.#driver.page.isClosed();
  }

  start(): Promise<void> {
    this.#driver.start({
      exchanged: this.#onExchange,
      attached: this.#readRequests.serve,
      navigated: this.#onNavigated,
      crashed: () => this.#lifetime.abort(new Error(CRASHED)),
      closed: () => this.#lifetime.abort(new Error('The page has been closed.')),
    });
    return this.#inTurn(async () => {
      await this.#preloads.start(this.#settings);
      await inEveryFrame(this.#driver, (frame) => this.#join(frame));
    });
  }

  /** With a destination, the browser's own switches go there too. With null, they go back to the test's settings. */
  configure(settings: Settings, destination?: Destination | null): Promise<void> {
    return this.#inTurn(async () => {
      this.#settings = settings;
      await this.#preloads.configure(settings);
      const switches = !!destination || (destination === null && this.#switches.areChanged);
      if (switches) await this.#switchTo(destination);
      await inEveryFrame(this.#driver, async (frame) => {
        await this.#settle(frame);
        // The browser tells scripts of a new size when it next paints.
        if (switches) await this.#waitFor(frame, call('inspector.painted'));
      });
    });
  }

  /** As `configure`, for a document that is about to be left. Only the next one is sure to be right. */
  prepare(settings: Settings, destination: Destination): Promise<void> {
    return this.#inTurn(async () => {
      this.#settings = settings;
      await Promise.all([this.#preloads.configure(settings), this.#switchTo(destination)]);
    });
  }

  ready(): Promise<void> {
    return this.#inTurn(() => inEveryFrame(this.#driver, (frame) => this.#inspect(frame, 'ready')));
  }

  report(): Promise<Report> {
    return this.#inTurn(() => this.#reportOf(this.#driver.page.mainFrame()));
  }

  async explain(query: string): Promise<Explanation> {
    if (typeof query !== 'string')
      throw new TypeError("Give the query to explain as a string, such as '(--narrow)'.");
    return this.#askTop('explain', query);
  }

  breakpoints(): Promise<Breakpoint[]> {
    return this.#askTop('breakpoints');
  }

  states(): Promise<State[]> {
    return this.#askTop('states');
  }

  /** For a page that `report` has just read, so that its DOM need not be searched for closed roots again. */
  factsForSearch(): Promise<Pick<PageFacts, 'boundaries' | 'styles'> & { states: State[] }> {
    const frame = this.#driver.page.mainFrame();
    return this.#inTurn(() =>
      inFrame(this.#driver, frame, async () => {
        await this.#settle(frame);
        return {
          states: await this.#ask<State[]>(frame, 'inspector.states'),
          ...(await this.#stylesOf(frame)),
        };
      }),
    );
  }

  /** Calls the measuring script in the top document. */
  readonly askLayout: Ask = async (method, ...args) => {
    const { page } = this.#driver;
    const top = page.mainFrame();
    if (method === 'diagnose' || method === 'ruleAt')
      for (const frame of page.frames().filter((each) => each.url() && originOf(each) === originOf(top)))
        await inFrame(this.#driver, frame, () => this.#settle(frame)).catch(
          (error) => frame === top && Promise.reject(error),
        );
    const json = await this.#waitFor(top, ask(`layout?.${method}`, ...args));
    if (typeof json === 'string') return JSON.parse(json);
    await this.#join(top);
    await this.#driver.evaluate(top, layoutScript());
    return this.#ask(top, `layout?.${method}`, ...args);
  };

  audit(options: AuditOptions): Promise<LayoutProblem[]> {
    return this.#inTurn(async () => {
      const frame = this.#driver.page.mainFrame();
      const styles = await inFrame(this.#driver, frame, async () => {
        await this.#inspect(frame, 'ready');
        return this.#stylesOf(frame);
      });
      const page = {
        ...styles,
        driver: this.#driver,
        ask: this.askLayout,
        requests: () => this.requests.all,
        emulation: this.#settings.emulation,
      };
      return auditPage(page, options, this.#client.timeout);
    });
  }

  async #stylesOf(frame: Frame): Promise<Pick<PageFacts, 'boundaries' | 'styles'>> {
    return {
      styles: await this.#ask<StylesInUse>(frame, 'inspector.stylesInUse'),
      boundaries: await this.#ask<Boundary[]>(frame, 'inspector.boundaries'),
    };
  }

  detach(): Promise<void> {
    return this.#queue.add(async () => {
      if (this.#detached) return;
      this.#detached = true;
      this.#readRequests.close();
      this.requests.stop();
      try {
        if (this.isClosed) return;
        await this.#preloads.remove();
        if (this.#switches.areChanged) await this.#switchTo(null);
        await inEveryFrame(this.#driver, (frame) =>
          this.#driver.evaluate(frame, leavingScript(this.#client.id)),
        );
      } catch (error) {
        if (!this.isClosed) unlessClosed(error);
      } finally {
        await withTimeLimit(
          Promise.resolve(this.#driver.stop()),
          this.#client.timeout,
          this.#lifetime.signal,
        ).catch(() => {});
      }
    });
  }

  readonly #onNavigated = (frame: Frame): void => {
    if (this.#detached) return;
    if (this.#lifetime.signal.aborted && !this.isClosed) this.#lifetime = newLifetime();
    this.#readRequests.serve(frame);
    if (!frame.parentFrame()) this.#rejoinIfCached(frame).catch(() => {});
    if (this.#preloads.hasSettings)
      this.#inTurn(() => inFrame(this.#driver, frame, () => this.#join(frame))).catch(() => {});
  };

  /**
   * The client leaves a document that goes into the back-forward cache, and no preload script runs when it comes back.
   * The settings are sent ahead of the queue, so that they arrive before the test's next look at the page.
   */
  async #rejoinIfCached(top: Frame): Promise<void> {
    if (await this.#driver.evaluate(top, returningScript(this.#client.id, this.#settings)))
      await this.#inTurn(() => inEveryFrame(this.#driver, (frame) => this.#join(frame)));
  }

  readonly #onExchange = (exchange: Exchange): void => {
    this.#reader.record(exchange);
    // A redirect has no text, and the frame may have moved on.
    if (exchange.navigates) followDeclaredRoots(this.#driver, exchange.navigates, exchange).catch(() => {});
  };

  #switchTo(destination: Destination | null): Promise<void> {
    const frame = this.#driver.page.mainFrame();
    return inFrame(this.#driver, frame, async () => {
      await this.#join(frame);
      await (destination ? this.#switches.enter(destination) : this.#switches.restore());
    });
  }

  async #reportOf(frame: Frame): Promise<Report> {
    const driver = this.#driver;
    const report = asReport(await inFrame(driver, frame, () => this.#inspect(frame, 'report')));
    const children = frame.childFrames();
    const results = await Promise.allSettled(children.map((child) => this.#reportOf(child)));
    report.frames = [];
    results.forEach((result, index) => {
      const child = children[index] as Frame;
      // The browser's own error page is nothing that the user could mend.
      const hasFailed = result.status === 'rejected' || ERROR_PAGE.test(result.value.url);
      const reason = result.status === 'rejected' ? result.reason : new Error('It did not load.');
      if (!hasFailed) report.frames.push(result.value);
      else if (!driver.isDetached(child)) report.problems.push(unreachableFrame(child, reason));
    });
    return report;
  }

  /** Brings the frame's evaluator to the current settings, after starting it if the preload script hasn't. */
  async #join(frame: Frame): Promise<void> {
    const { id } = this.#client;
    const state = `[${EVALUATOR}?.internalsVersion, !!${call('clientOf', id)}?.host.collect]`;
    const [version, entered] = (await this.#driver.evaluate(frame, state)) as [
      number | null | undefined,
      boolean,
    ];
    if ((version ?? INTERNALS_VERSION) !== INTERNALS_VERSION) {
      throw new Error(
        'The page runs the evaluator of another release of custom-media-devtools. Update the extension or the runtime script.',
      );
    }
    if (!entered) await this.#driver.evaluate(frame, clientScript(id));
    // A context's preload script may have started the evaluator before this page was known.
    if (!entered || !this.#readRequests.serves(frame)) this.#readRequests.serve(frame);
    await this.#driver.evaluate(frame, call('configure', id, this.#settings));
    if (isForcing(this.#settings.emulation)) await this.#loadInspector(frame);
  }

  async #loadInspector(frame: Frame): Promise<void> {
    const { id, tokens } = this.#client;
    if (!(await this.#driver.evaluate(frame, `!!${EVALUATOR}?.inspector`)))
      await this.#driver.evaluate(frame, inspectorScript());
    if (tokens.length && !(await this.#driver.evaluate(frame, hasTokens(id))))
      await this.#driver.evaluate(frame, tokensScript(id, tokens));
  }

  /** Waits until the frame's sheets have been read, and their rules follow the settings. */
  async #settle(frame: Frame): Promise<void> {
    await this.#join(frame);
    await this.#loadInspector(frame);
    await this.#waitFor(frame, call('inspector.ready'));
  }

  #askTop<Result>(method: string, ...args: unknown[]): Promise<Result> {
    const frame = this.#driver.page.mainFrame();
    return this.#inTurn(() =>
      inFrame(this.#driver, frame, () => this.#inspect<Result>(frame, method, ...args)),
    );
  }

  async #inspect<Result>(frame: Frame, method: string, ...args: unknown[]): Promise<Result> {
    await this.#settle(frame);
    await followClosedRoots(this.#driver, frame);
    return this.#ask(frame, `inspector.${method}`, ...args);
  }

  async #ask<Result>(frame: Frame, path: string, ...args: unknown[]): Promise<Result> {
    const json = await this.#waitFor(frame, ask(path, ...args));
    if (typeof json !== 'string') throw new Error('The page navigated while it was being read.');
    return JSON.parse(json);
  }

  /** Evaluates a call of the inspector, which may take its time for as long as the frame goes on answering. */
  async #waitFor(frame: Frame, expression: string): Promise<unknown> {
    const limit = this.#client.timeout + INSPECTOR_WAIT;
    const result = withTimeLimit(this.#unlimited.evaluate(frame, expression), limit, this.#lifetime.signal);
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setInterval(() => this.#driver.evaluate(frame, 'true').catch(reject), PING_INTERVAL);
    });
    return Promise.race([result, silence]).finally(() => clearInterval(timer));
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.#queue.add(() => {
      if (this.#detached) throw new Error('This page has been detached. Call attach(page) again.');
      if (this.isClosed) throw new Error('The page has been closed.');
      this.#lifetime.signal.throwIfAborted();
      return work();
    });
  }
}
