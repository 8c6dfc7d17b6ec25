import type { HTTPResponse, Page } from 'puppeteer-core';
import type { Removal } from '../../automation/attach/driver.ts';
import { ask, call, layoutScript } from '../../automation/attach/scripts.ts';
import { openAttachment, type PageAttachment } from '../../automation/attach/start.ts';
import { puppeteerDriver } from '../../automation/drivers/puppeteer.ts';
import { delay, within } from '../../collections/deadline.ts';
import { isForcing } from '../../features/emulation.ts';
import type { Description, RestOptions } from '../../layout/sample.ts';
import { untilReady } from '../../layout/search/ready.ts';
import type { LoadResult } from '../../layout/search/tab.ts';
import { wrongPageOf } from '../../layout/search/wrong-page.ts';
import { withoutFragment } from '../../links/addresses.ts';
import { brief, listOfNames } from '../../report/phrases.ts';
import { isFirefox, type Runner } from '../browser.ts';
import { CommandError, causeOf } from '../command-error.ts';
import type { BrowserOptions } from '../launch-options.ts';
import { type Address, REFUSED } from '../local/server.ts';
import { shownPath } from '../locations.ts';
import type { Session } from '../session/session.ts';
import type { RunState } from '../states.ts';
import { Navigation, NEVER_STAYS } from './navigate.ts';
import { drawLittle, newPage, silenceDialogs } from './new-page.ts';

/** In milliseconds: how long images and fonts may take, and the frames of an emptied page to go. */
const MAX_PATIENCE = 10_000;
const FRAMES_GONE = 2000;

/** What the first load of a page has shown of how to load it. */
export type FirstLoad = LoadResult & {
  /** It has a closed shadow root, or a frame that may have one. */
  hasClosedRoots: boolean;
};

/** The browser has gone, perhaps through the fault of another tab. */
export class BrowserQuit extends CommandError {}

interface Opened {
  page: Page;
  attachment: PageAttachment;
  navigation: Navigation;
  crash: Promise<never>;
  close(): Promise<void>;
  isUsed: boolean;
  /** The state that it has been prepared for, as text. */
  state: string;
  theme?: string;
  unblock?: Removal | null;
}

/** The one way to a page and into a state, for every command. It opens when it is first used, and serves page after page. */
export class BrowserTab {
  /** What the work is waiting for, for the message of a time-out. */
  awaited = 'the browser to open a tab';
  /** Of the present page: the responses of its documents, and what it has said of itself. */
  readonly documents = new Map<string, HTTPResponse>();
  description: Description | undefined;
  /** How many pages it has served. */
  visits = 0;
  readonly #refused = new Set<string>();
  opening: Promise<Opened> | undefined;

  constructor(
    readonly runner: Runner,
    public address: Address,
    readonly options: BrowserOptions,
    readonly session: Session,
  ) {}

  /** Does `work` within the time-out. Whatever goes wrong is thrown as a CommandError. */
  async run<Result>(work: (page: Page, attachment: PageAttachment) => Promise<Result>): Promise<Result> {
    const { timeout } = this.options;
    await this.runner.start();
    return within(timeout, this.use(work), () => {
      throw new CommandError(
        `timed out after ${timeout / 1000} s, waiting for ${this.awaited}. Raise --timeout if it is just slow.`,
      );
    });
  }

  /** The same with no time limit. */
  async use<Result>(work: (page: Page, attachment: PageAttachment) => Promise<Result>): Promise<Result> {
    const [browser, opening] = [await this.runner.start(), this.open()];
    try {
      const { page, attachment, crash } = await opening;
      return await Promise.race([work(page, attachment), crash]);
    } catch (error) {
      const opened = await opening.catch(() => null);
      if (!(opened?.page.browser() ?? browser).connected)
        throw new BrowserQuit('the browser quit while it was being checked.');
      if (error instanceof CommandError) throw error;
      throw new CommandError(
        (opened?.navigation.count ?? 0) > 2 ? NEVER_STAYS : `it could not be checked: ${causeOf(error)}`,
      );
    }
  }

  /** Its next use opens a new context, as after a page that may never answer again. */
  async discard(): Promise<void> {
    const opened = this.opening;
    this.opening = undefined;
    await (await opened?.catch(() => null))?.close();
  }

  /** Its browser may have gone while it was idle. */
  async dropIfClosed(): Promise<void> {
    if ((await this.opening)?.page.browser().connected === false) this.opening = undefined;
  }

  /** The URLs of the sheets that the page could not load. */
  async failedSheets(): Promise<string[]> {
    return [...(await this.open()).attachment.requests.failedSheets];
  }

  /** Loads the target as a first visit of the session's user, so that scripts which ask only once are right too. */
  async load(
    state: Pick<RunState, 'viewport' | 'emulation' | 'theme'>,
    first?: FirstLoad,
  ): Promise<LoadResult> {
    const opened = await this.open();
    const { page, attachment, navigation } = opened;
    const { waitFor, hide, timeout, needsContent = false, setup, storageState } = this.options;
    // Puppeteer would wait for ever for a selector that is malformed.
    if (
      waitFor &&
      !first &&
      !(await page.evaluate((text) => CSS.supports(`selector(:not(${text}))`), waitFor))
    )
      throw new CommandError(`--wait-for "${waitFor}" is not a valid selector.`);
    this.awaited = 'the browser to enter the state';
    await this.#prepare(opened, state);
    this.awaited = 'the browser to take the session';
    await this.session.startVisit(page, this.address, opened.isUsed);
    await opened.unblock?.();
    Object.assign(opened, { isUsed: true, unblock: undefined });
    for (const each of [this.#refused, this.documents]) each.clear();

    this.awaited = 'the page to load';
    const start = Date.now();
    let result!: LoadResult;
    await navigation.open(this.address.url, async () => {
      if (waitFor) {
        this.awaited = `an element that matches ${waitFor}`;
        await page.waitForSelector(waitFor, { timeout: 0 });
      }
      this.awaited = "the page's content";
      // Half of the time that is left stays for the work that follows.
      const limit = (timeout - (Date.now() - start)) / 2;
      const tab = { ask: attachment.askLayout, requests: () => attachment.requests.all };
      result = await untilReady(tab, { limit, hints: first?.hints, needsContent, isVouchedFor: !!waitFor });
      if (hide.length) await attachment.askLayout('hide', hide);
      this.description = await attachment.askLayout('describe');
    });
    this.awaited = "the page's sheets to be read";
    // Only these two take the inspector, which is slow to load. The evaluator does the rest by itself.
    if (first && (first.hasClosedRoots || isForcing(state.emulation))) await attachment.media.ready();

    if (this.#refused.size) {
      const reason = `it asks for ${listOfNames([...this.#refused].map(shownPath), 3)}, which is hidden or lies outside its folder. Name a folder that holds all its files with --root`;
      return {
        outcome: 'not-ready',
        hints: result.hints,
        reason,
        isEmpty: result.outcome === 'not-ready' && result.isEmpty,
        mayBeSlow: false,
      };
    }
    const description = this.description as Description;
    // `check` reads sheets, which no dialog hides. An element that the user has named says that it is the right page.
    const seen = {
      ...description,
      ...(!needsContent && { dialog: null }),
      ...(waitFor && { signIn: null, errorHeading: '' }),
    };
    const wrong =
      result.outcome === 'ready' &&
      wrongPageOf(seen, this.address.url, setup ? '--setup' : storageState && '--storage-state');
    return wrong ? { outcome: 'wrong-page', hints: result.hints, ...wrong } : result;
  }

  /** Returns the images and fonts that did not arrive. */
  async bringToRest(given: Omit<RestOptions, 'patience'>): Promise<string[]> {
    const { page, attachment } = await this.open();
    this.awaited = 'images and fonts';
    const options = { ...given, patience: Math.min(MAX_PATIENCE, this.options.timeout / 4) };
    // The top document goes first, since it starts its lazy frames. A child frame that can't answer is left as it is.
    const missing = await attachment.askLayout('bringToRest', options);
    const children = page.frames().filter((frame) => frame.parentFrame() && frame.url());
    const results = children.map((frame) => {
      const asking = frame
        .evaluate(ask('layout?.bringToRest', options))
        .then((json) => JSON.parse(json as string) as string[]);
      return within(
        options.patience,
        asking.catch(() => []),
        () => [],
      );
    });
    return [missing, await Promise.all(results)].flat(2).map((each) => brief(String(each)));
  }

  /** Changes what the present document emulates. */
  async enter(state: Pick<RunState, 'viewport' | 'emulation'>): Promise<void> {
    const opened = await this.open();
    const { page, attachment } = opened;
    opened.state = JSON.stringify(state.emulation);
    await (page.frames().length > 1 || isForcing(state.emulation)
      ? attachment.media.enter(state)
      : attachment.prepare(state));
  }

  /** Until the next load. */
  async blockWrites(): Promise<boolean> {
    const opened = await this.open();
    opened.unblock ??= await opened.attachment.blockWrites();
    return !!opened.unblock;
  }

  async #prepare(
    opened: Opened,
    { viewport, emulation, theme }: Pick<RunState, 'viewport' | 'emulation' | 'theme'>,
  ): Promise<void> {
    const { page, attachment } = opened;
    if (opened.isUsed) {
      // An empty page costs nothing to resize, and has no frame that could go away while it is given a script.
      await page
        .evaluate(`(${silenceDialogs})(); document.documentElement.replaceChildren()`)
        .catch(() => {});
      const hadFrames = page.frames().length > 1;
      for (const end = Date.now() + FRAMES_GONE; page.frames().length > 1 && Date.now() < end; )
        await delay(10);
      // Puppeteer forgets a frame before it forgets the frame's session.
      if (hadFrames) await page.evaluate('0').catch(() => {});
    }
    if (opened.theme) await page.removeScriptToEvaluateOnNewDocument(opened.theme);
    opened.theme =
      theme &&
      (await page.evaluateOnNewDocument(`window === top && ${call('layout?.setTheme', theme)}`)).identifier;
    const state = JSON.stringify(emulation);
    if (state !== opened.state) await attachment.prepare({ viewport, emulation });
    else await page.setViewport({ ...page.viewport(), ...viewport });
    opened.state = state;
    if (opened.isUsed && isFirefox(page.browser())) await page.evaluate(call('layout?.allowLeaving'));
  }

  open(): Promise<Opened> {
    this.opening ??= (async () => {
      const { context, close } = await this.runner.openContext();
      const page = await newPage(context, this.address);
      if (this.options.isSearched && !this.options.screenshot) await drawLittle(page);
      const crash = new Promise<never>((_, reject) =>
        page.once('error', () => reject(new CommandError('the page crashed.'))),
      );
      const navigation = new Navigation(page);
      page.on('response', (response) => {
        if (response.request().isNavigationRequest())
          this.documents.set(withoutFragment(response.url()), response);
        const refused =
          response.status() === 403 &&
          this.address.server?.fileOf(response.url()) &&
          response.headers()[REFUSED];
        if (refused) this.#refused.add(decodeURI(refused));
      });
      // The time-out of `run` comes first, and its message names the flag.
      const driver = puppeteerDriver(page);
      const attachment = await openAttachment(() => driver, {
        ...this.options,
        timeout: 2 * this.options.timeout,
      });
      await driver.preload(`${layoutScript()}; ${call('layout?.watchFromStart', !!this.options.isSearched)}`);
      return { page, attachment, navigation, crash, close, isUsed: false, state: '{}' };
    })();
    return this.opening;
  }
}
