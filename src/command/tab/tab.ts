import { setTimeout as delay } from 'node:timers/promises';
import type { BrowserContext, Page } from 'puppeteer-core';
import { openAttachment, type PageAttachment } from '../../automation/attach/start.ts';
import { puppeteerDriver } from '../../automation/drivers/puppeteer.ts';
import { isForcing } from '../../features/emulation.ts';
import { HANDLE_KEY } from '../../report/handle.ts';
import { brief } from '../../report/phrases.ts';
import { CommandError, causeOf } from '../command-error.ts';
import { within } from '../deadline.ts';
import type { Address } from '../local/server.ts';
import type { CheckOptions } from '../options.ts';
import type { Session } from '../session/session.ts';
import type { RunState } from '../states.ts';
import { hideElements, keepTheme } from './appearance.ts';
import { Navigation, NEVER_STAYS } from './navigate.ts';
import { newPage, silenceDialogs } from './new-page.ts';
import { bringToRest, noteObservers, type RestOptions } from './rest.ts';
import { type StylesOutcome, StylesWatch } from './styles-quiet.ts';

/** How long the styles have to stand still, and how long that is waited for, in milliseconds. */
export const QUIET = { moment: 600, limit: 10_000 };

/** How long images and fonts may take, in milliseconds. */
const MAX_PATIENCE = 10_000;

/** How long the frames of an emptied page may take to go, in milliseconds. */
const FRAMES_GONE = 2000;

const KEYS = { evaluator: HANDLE_KEY, observers: `${HANDLE_KEY} observers` };

/** What the first load of a page has shown of how to load it. */
export interface Habits {
  /** How long the styles have to be quiet, in milliseconds. */
  moment: number;
  /** It has a closed shadow root, or a frame that may have one. */
  hasClosedRoots: boolean;
}

export class TimeoutError extends CommandError {}

interface Opened {
  page: Page;
  attachment: PageAttachment;
  styles: StylesWatch;
  navigation: Navigation;
  crash: Promise<never>;
}

/** The one way to a page and into a state, for every command. The tab opens when it is first used. */
export class Tab {
  readonly address: Address;
  /** What the work is waiting for, for the message of a time-out. */
  awaited = 'the browser to open a tab';
  readonly #context: BrowserContext;
  readonly #options: CheckOptions;
  #opened: Promise<Opened> | undefined;
  readonly #session: Session;
  #deadline = 0;
  #isUsed = false;
  #theme: string | undefined;

  constructor(context: BrowserContext, address: Address, options: CheckOptions, session: Session) {
    this.#session = session;
    this.#context = context;
    this.address = address;
    this.#options = options;
  }

  /** Does `work` within the time-out. Whatever goes wrong is thrown as a CommandError. */
  async run<Result>(work: (page: Page, attachment: PageAttachment) => Promise<Result>): Promise<Result> {
    const { timeout } = this.#options;
    this.#deadline = Date.now() + timeout;
    const result = this.#open().then(({ page, attachment, crash }) =>
      Promise.race([work(page, attachment), crash]),
    );
    try {
      return await within(timeout, result, () => {
        throw new TimeoutError(
          `timed out after ${timeout / 1000} s, waiting for ${this.awaited}. Raise --timeout if it is just slow.`,
        );
      });
    } catch (error) {
      if (!this.#context.browser().connected)
        throw new CommandError('the browser quit while it was being checked.');
      if (error instanceof CommandError) throw error;
      const isRestless = (await this.navigations().catch(() => 0)) > 2;
      throw new CommandError(isRestless ? NEVER_STAYS : `it could not be checked: ${causeOf(error)}`);
    }
  }

  /** How many documents the last load has led through. */
  async navigations(): Promise<number> {
    return (await this.#open()).navigation.count;
  }

  /** The URLs of the sheets that the page could not load. */
  async failedSheets(): Promise<string[]> {
    return [...(await this.#open()).styles.failedSheets];
  }

  /**
   * For `run`: loads the target as a first visit of the session's user. It waits for `--wait-for`, and then for the
   * styles to be quiet for `moment`.
   */
  async load(moment = QUIET.moment): Promise<StylesOutcome> {
    const { page, attachment, styles, navigation } = await this.#open();
    const { waitFor, hide } = this.#options;
    // Puppeteer would wait for ever for a selector that is malformed.
    if (waitFor && !(await page.evaluate((text) => CSS.supports(`selector(:not(${text}))`), waitFor)))
      throw new CommandError(`--wait-for "${waitFor}" is not a valid selector.`);
    this.awaited = 'the browser to take the session';
    if (this.#isUsed) await page.evaluate(silenceDialogs).catch(() => {});
    await this.#session.startVisit(page, this.address, this.#isUsed);
    this.#isUsed = true;
    this.awaited = 'the page to load';
    let outcome = 'quiet' as StylesOutcome;
    await navigation.open(this.address.url, async () => {
      if (waitFor) {
        this.awaited = `an element that matches ${waitFor}`;
        await page.waitForSelector(waitFor, { timeout: 0 });
      }
      this.awaited = "the page's styles to be quiet";
      const wait = moment && (await navigation.isStatic()) ? 0 : moment;
      // The wait is time enough to read the sheets that are there. If that fails, so does the next call.
      if (wait) attachment.media.ready().catch(() => {});
      // Half of the time that is left stays for the work that follows.
      outcome = await styles.untilQuiet(
        wait,
        Date.now() + Math.min(QUIET.limit, (this.#deadline - Date.now()) / 2),
      );
    });
    if (hide.length) await page.evaluate(hideElements, hide);
    return outcome === 'quiet' && navigation.count > 1 ? 'late' : outcome;
  }

  /**
   * For `run`: loads the target anew in a state, so that scripts which ask only once are right too, and brings it to
   * rest. Returns the images and fonts that did not arrive.
   */
  async enter(
    state: RunState,
    { moment, hasClosedRoots }: Habits,
    rest: Pick<RestOptions, 'maxHeight' | 'unfolds'>,
  ): Promise<string[]> {
    const { page, attachment } = await this.#open();
    this.awaited = 'the browser to enter the state';
    await this.empty();
    if (this.#theme) await page.removeScriptToEvaluateOnNewDocument(this.#theme);
    this.#theme = state.theme && (await page.evaluateOnNewDocument(keepTheme, state.theme)).identifier;
    await attachment.prepare(state);
    await this.load(moment);
    this.awaited = "the page's sheets to be read";
    // Only these two take the inspector, which is slow to load. The evaluator does the rest by itself.
    if (hasClosedRoots || isForcing(state.emulation)) await attachment.media.ready();

    this.awaited = 'images and fonts';
    const patience = Math.min(MAX_PATIENCE, this.#options.timeout / 4);
    const options = {
      ...rest,
      keys: KEYS,
      patience,
      scheme: `${state.emulation['prefers-color-scheme'] ?? ''}`,
    };
    // The top document goes first, since it starts its lazy frames. A child frame that can't answer is left as it is.
    const missing = await page.evaluate(bringToRest, options);
    const children = page.frames().filter((frame) => frame.parentFrame() && frame.url());
    const results = children.map((frame) =>
      within(
        patience,
        frame.evaluate(bringToRest, options).catch(() => []),
        () => [],
      ),
    );
    return [missing, await Promise.all(results)].flat(2).map((each) => brief(String(each)));
  }

  /** An empty page costs nothing to resize, and has no frame that could go away while it is given a script. */
  async empty(): Promise<void> {
    if (!this.#isUsed) return;
    const { page } = await this.#open();
    await page.evaluate(() => document.documentElement.replaceChildren()).catch(() => {});
    for (const end = Date.now() + FRAMES_GONE; page.frames().length > 1 && Date.now() < end; )
      await delay(10);
    // Puppeteer forgets a frame before it forgets the frame's session.
    await page.evaluate('0').catch(() => {});
  }

  #open(): Promise<Opened> {
    this.#opened ??= (async () => {
      const page = await newPage(this.#context, this.address);
      const crash = new Promise<never>((_, reject) =>
        page.once('error', () => reject(new CommandError('the page crashed.'))),
      );
      const [styles, navigation] = [new StylesWatch(page), new Navigation(page)];
      await page.evaluateOnNewDocument(noteObservers, KEYS.observers);
      // The time-out of `run` comes first, and its message names the flag.
      const attachment = await openAttachment(() => puppeteerDriver(page), {
        ...this.#options,
        timeout: 2 * this.#options.timeout,
      });
      return { page, attachment, styles, navigation, crash };
    })();
    return this.#opened;
  }
}
