import type { BrowserContext, Page } from 'puppeteer-core';
import { openAttachment, type PageAttachment } from '../automation/attach/start.ts';
import { puppeteerDriver } from '../automation/drivers/puppeteer.ts';
import { CommandError, causeOf } from './command-error.ts';
import { within } from './deadline.ts';
import type { LocalServer } from './local/server.ts';
import { navigate } from './navigate.ts';
import type { CheckOptions } from './options.ts';
import { type StylesOutcome, StylesWatch } from './styles-quiet.ts';

/** How long the styles have to stand still, and how long that is waited for, in milliseconds. */
export const QUIET = { moment: 600, limit: 10_000 };

/** Where a target can be opened. A local one has a server. */
export interface Address {
  url: string;
  server: LocalServer | null;
}

interface Opened {
  page: Page;
  attachment: PageAttachment;
  styles: StylesWatch;
  crash: Promise<never>;
}

/** A tab in which one target is loaded, once or again and again. It opens when it is first used. */
export class Tab {
  readonly address: Address;
  /** What the work is waiting for, for the message of a time-out. */
  awaited = 'the browser to open a tab';
  readonly #context: BrowserContext;
  readonly #options: CheckOptions;
  #opened: Promise<Opened> | undefined;
  #deadline = 0;

  constructor(context: BrowserContext, address: Address, options: CheckOptions) {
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
        throw new CommandError(
          `timed out after ${timeout / 1000} s, waiting for ${this.awaited}. Raise --timeout if it is just slow.`,
        );
      });
    } catch (error) {
      if (!this.#context.browser().connected)
        throw new CommandError('the browser quit while it was being checked.');
      throw error instanceof CommandError
        ? error
        : new CommandError(`it could not be checked: ${causeOf(error)}`);
    }
  }

  /** For `run`: loads the target, and waits for `--wait-for` and then for the styles to be quiet for `moment`. */
  async load(moment = QUIET.moment): Promise<StylesOutcome> {
    const { page, attachment, styles } = await this.#open();
    const { waitFor } = this.#options;
    // Puppeteer would wait for ever for a selector that is malformed.
    if (waitFor && !(await page.evaluate((text) => CSS.supports(`selector(:not(${text}))`), waitFor)))
      throw new CommandError(`--wait-for "${waitFor}" is not a valid selector.`);
    this.awaited = 'the page to load';
    await navigate(page, this.address.url);
    if (waitFor) {
      this.awaited = `an element that matches ${waitFor}`;
      await page.waitForSelector(waitFor, { timeout: 0 });
    }
    this.awaited = "the page's styles to be quiet";
    // The wait is time enough to read the sheets that are there. If that fails, so does the next call.
    if (moment) attachment.media.ready().catch(() => {});
    // Half of the time that is left stays for the work that follows.
    return styles.untilQuiet(moment, Date.now() + Math.min(QUIET.limit, (this.#deadline - Date.now()) / 2));
  }

  #open(): Promise<Opened> {
    this.#opened ??= (async () => {
      const { server } = this.address;
      if (server) await this.#context.setCookie(server.key);
      const page = await this.#context.newPage();
      // Nobody is there to answer, and the page would wait for ever.
      page.on('dialog', (dialog) =>
        (dialog.type() === 'beforeunload' ? dialog.accept() : dialog.dismiss()).catch(() => {}),
      );
      const crash = new Promise<never>((_, reject) =>
        page.once('error', () => reject(new CommandError('the page crashed.'))),
      );
      const styles = new StylesWatch(page);
      // The time-out of `run` comes first, and its message names the flag.
      const attachment = await openAttachment(() => puppeteerDriver(page), {
        ...this.#options,
        timeout: 2 * this.#options.timeout,
      });
      return { page, attachment, styles, crash };
    })();
    return this.#opened;
  }
}
