// A tab of the command as the search needs it.
import type { Page } from 'puppeteer-core';
import { call, layoutScript } from '../../automation/attach/scripts.ts';
import type { PageAttachment } from '../../automation/attach/start.ts';
import type { MeasureOptions, Sample } from '../../layout/sample.ts';
import { type Resizable, SearchEnded } from '../../layout/search/resizable.ts';
import { isSamePage, withoutQuery } from '../pages/addresses.ts';
import type { RunState } from '../states.ts';
import type { Tab } from '../tab/tab.ts';
import type { Visit } from '../visit.ts';

/** A page is scrolled this far, in CSS pixels, to bring in what it shows only then. */
const MAX_HEIGHT = 30_000;
/** A page that reloads at every resize is given up after so many. */
const MAX_RELOADS = 8;

const prepared = new WeakSet<Page>();

/** For use within `tab.run`. */
export class ResizableTab implements Resizable {
  readonly ask: Resizable['ask'];
  /** What did not load in time, or at all. */
  readonly missing = new Set<string>();
  #isLoaded = false;
  #hasScripts = true;
  #reloads = 0;

  constructor(
    readonly tab: Tab,
    readonly page: Page,
    readonly attachment: PageAttachment,
    readonly state: RunState,
    readonly first: Visit,
  ) {
    this.ask = attachment.askLayout as Resizable['ask'];
  }

  async arrive(width: number): Promise<void> {
    const { tab, page, state, first } = this;
    if (this.#isLoaded && !this.#hasScripts) return;
    // The scrollbars have to be right before the page's scripts measure anything.
    if (!prepared.has(page)) {
      await tab.empty();
      await page.evaluateOnNewDocument(`if (window === top) { ${layoutScript()}; ${call('layout?.start')} }`);
      prepared.add(page);
    }
    const viewport = { ...state.viewport, width };
    await tab.enter({ ...state, viewport }, first.habits, { maxHeight: MAX_HEIGHT, unfolds: false });
    for (const url of await tab.failedSheets()) if (!first.failedSheets.includes(url)) this.missing.add(url);
    this.#isLoaded = true;
    this.#requireSamePage(width);
  }

  async measure(options: MeasureOptions): Promise<Sample> {
    const { tab, page, attachment } = this;
    const { width } = options;
    tab.awaited = `the page to be measured at ${width} px`;
    const before = await tab.navigations();
    const viewport = { ...this.state.viewport, ...page.viewport() };
    if (viewport.width !== width) await page.setViewport({ ...viewport, width });
    const sample = await attachment
      .askLayout('measure', options)
      .catch(async (error) => ((await tab.navigations()) === before ? Promise.reject(error) : null));
    if (sample && (await tab.navigations()) === before) {
      this.#requireSamePage(width);
      this.#hasScripts = sample.hasScripts;
      return sample;
    }
    if (++this.#reloads > MAX_RELOADS) throw new SearchEnded('the page reloads or leaves when it is resized');
    this.#isLoaded = false;
    await this.arrive(width);
    return this.measure(options);
  }

  #requireSamePage(width: number): void {
    const url = this.page.url();
    if (!isSamePage(this.first.url, url))
      throw new SearchEnded(`at ${width} px the page goes on to ${withoutQuery(url)}`);
  }
}
