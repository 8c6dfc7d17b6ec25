// A tab of the command, as the search needs it.
import type { Ask, Size } from '../../layout/sample.ts';
import {
  DocumentReplaced,
  type LoadResult,
  type PageRequest,
  SearchEnded,
  type Tab,
} from '../../layout/search/tab.ts';
import { isSamePage, withoutQuery } from '../../links/addresses.ts';
import type { Emulation } from '../../report/handle.ts';
import { fileNameOf, listOfNames } from '../../report/phrases.ts';
import { causeOf } from '../command-error.ts';
import { BrowserQuit, type BrowserTab } from '../tab/tab.ts';
import type { Visit } from '../visit.ts';

/** A page is scrolled this far, in CSS pixels, to bring in what it shows only then. */
export const REST = { maxHeight: 30_000, isForPicture: false };

export class SearchedTab implements Tab {
  #requests: { all: PageRequest[] } = { all: [] };
  /** The count of navigations at which the present document was loaded. */
  #navigations: number | undefined;
  #unanswered = 0;

  constructor(
    readonly tab: BrowserTab,
    readonly visited: Visit,
  ) {}

  readonly ask: Ask = (method, ...args) =>
    this.#call<never>(async () => {
      const { navigation, attachment } = await this.tab.open();
      this.#requests = attachment.requests;
      this.#navigations ??= navigation.commits;
      const requireSame = (): void => {
        if (navigation.commits !== this.#navigations) throw new DocumentReplaced();
      };
      const answer = await attachment.askLayout(method, ...args).catch((error) => {
        throw /context|navigat|destroyed|no such frame/i.test(`${error}`) ? new DocumentReplaced() : error;
      });
      requireSame();
      return answer as never;
    });

  requests(): PageRequest[] {
    return this.#requests.all;
  }

  resize(size: Size): Promise<void> {
    return this.#call(async () => {
      const { page } = await this.tab.open();
      await page.setViewport({ ...page.viewport(), ...size });
    });
  }

  enter(emulation: Emulation): Promise<void> {
    return this.#call(async () =>
      this.tab.enter({ emulation, viewport: (await this.tab.open()).page.viewport() as Size }),
    );
  }

  blockWrites(): Promise<boolean> {
    return this.#call(() => this.tab.blockWrites());
  }

  async load(emulation: Emulation, viewport: Size): Promise<LoadResult> {
    const { tab, visited } = this;
    // A document that has left a question unanswered may be running a script that never ends.
    if (this.#unanswered) await tab.discard();
    this.#unanswered = 0;
    return this.#call(async () => {
      const result = await tab.load({ viewport, emulation }, visited.first);
      const url = tab.description?.url ?? visited.url;
      if (!isSamePage(visited.url, url))
        throw new SearchEnded(`at ${viewport.width} px the page goes on to ${withoutQuery(url)}`);
      await tab.bringToRest(REST);
      this.#navigations = (await tab.open()).navigation.commits;
      const { hints } = result;
      const sheets = (await tab.failedSheets()).filter((each) => !visited.failedSheets.includes(each));
      if (sheets.length)
        return {
          outcome: 'not-ready',
          hints,
          reason: `at ${viewport.width} px ${listOfNames(sheets.map(fileNameOf), 3)} did not load`,
          isEmpty: false,
          mayBeSlow: false,
        };
      // What the first load has lacked has been told.
      return result.outcome === visited.first.outcome
        ? { outcome: 'ready', hints, changesRules: false }
        : result;
    });
  }

  /** Call it when the search is over, so that no later page gets a tab that is stuck. */
  async end(): Promise<void> {
    if (this.#unanswered) await this.tab.discard();
  }

  /** A failure ends the search of one view, and the next starts in a new tab. */
  async #call<Result>(work: () => Promise<Result>): Promise<Result> {
    const opening = this.tab.open();
    this.#unanswered++;
    let thrown: unknown;
    const keepingError = (): Promise<Result> =>
      work().catch((error) => {
        thrown = error;
        throw error;
      });
    const answered = (): void => {
      if (opening === this.tab.opening) this.#unanswered--;
    };
    try {
      const result = await this.tab.use(keepingError);
      answered();
      return result;
    } catch (error) {
      if (error instanceof BrowserQuit) throw error;
      if (!(thrown instanceof SearchEnded)) throw new SearchEnded(causeOf(error).replace(/\.$/, ''));
      answered();
      throw thrown;
    }
  }
}
