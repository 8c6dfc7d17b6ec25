// Opens several pages at once, and hands on their results in the queue's order.
import type { Link } from '../../layout/sample.ts';
import { isSamePage, keyOfPage } from '../../links/addresses.ts';
import type { Run } from '../run.ts';
import { NoPageError } from '../tab/navigate.ts';
import { BrowserQuit, type BrowserTab } from '../tab/tab.ts';
import { type Visit, visit } from '../visit.ts';
import { LinkPolicy } from './links.ts';
import type { PageQueue, QueuedPage } from './queue.ts';

/** One page's turn. */
export interface Turn extends QueuedPage {
  run: Run;
  /** The first load, in a tab of `run`. */
  visit(tab: BrowserTab): Promise<Visit>;
  /** How many more tabs it may use, since no other page needs them. */
  spareJobs(): number;
}

/** `skipped` is a link that leads to a file, or to a page that the run has already. `dead` says why one leads to none. */
export type Outcome<Visited> = { page: QueuedPage } & (
  | { visited: Visited }
  | { error: unknown }
  | { dead: string }
  | { skipped: true }
);

/** A server that answers so has a page there, and won't show it. */
const TURNS_AWAY = [401, 403, 407, 408, 429];

export class Pool<Visited extends Visit> {
  readonly policy: LinkPolicy;
  readonly #outcomes = new Map<number, Outcome<Visited>>();
  readonly #running = new Map<number, Promise<unknown>>();
  /** What each page's first load adds to the queue. It is done in their order, whichever has loaded first. */
  readonly #additions = new Map<number, () => unknown>();
  readonly #laterLinks: (() => void)[] = [];
  #counts = { started: 0, added: 0, told: 0 };
  #wake = (): void => {};

  constructor(
    readonly run: Run,
    readonly queue: PageQueue,
    readonly work: (turn: Turn) => Promise<Visited>,
    hasSession: boolean,
  ) {
    this.policy = new LinkPolicy(run.options.follow, hasSession);
  }

  /** After an interruption, it gives those that are done. */
  async *outcomes(onStart: (page: QueuedPage, index: number) => void): AsyncGenerator<Outcome<Visited>> {
    const { run, queue } = this;
    const counts = this.#counts;
    while (!run.interrupted) {
      const woken = new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
      for (let add = this.#additions.get(counts.added); add; add = this.#additions.get(counts.added)) {
        await add();
        this.#additions.delete(counts.added++);
      }
      while (this.#running.size < run.options.jobs && counts.started < queue.pages.length) {
        const index = counts.started++;
        onStart(queue.pages[index] as QueuedPage, index);
        this.#running.set(index, this.#take(index));
      }
      for (
        let next = this.#outcomes.get(counts.told);
        next && counts.told < counts.added;
        next = this.#outcomes.get(counts.told)
      ) {
        this.#outcomes.delete(counts.told++);
        yield this.#told(next);
      }
      if (counts.told < queue.pages.length) await Promise.race([woken, run.interruption]);
      else if (!this.#laterLinks.length) return;
      // They join at the end, so that the order doesn't depend on which page was quickest.
      else for (const add of this.#laterLinks.splice(0)) add();
    }
    for (const [, outcome] of [...this.#outcomes].sort(([a], [b]) => a - b)) yield this.#told(outcome);
  }

  /** The pages that have only led to another. */
  readonly #detours = new Set<QueuedPage>();

  #told(outcome: Outcome<Visited>): Outcome<Visited> {
    const { page } = outcome;
    if (this.#detours.delete(page)) return { page, skipped: true };
    if ('visited' in outcome) {
      const { laterLinks, url } = outcome.visited;
      if (laterLinks?.length) this.#laterLinks.push(this.#follower(page, url, laterLinks));
    }
    return outcome;
  }

  #follower({ address, folder: given }: QueuedPage, url: string, links: Link[]): () => void {
    const folder = given ?? new URL('.', isSamePage(address.url, url) ? url : address.url).href;
    const chosen = this.policy.choose(links, folder);
    return () => {
      for (const link of chosen) this.queue.addFound(link, 'link', { address, folder });
    };
  }

  #add(index: number, add: () => unknown): void {
    if (index >= this.#counts.added && !this.#additions.has(index)) this.#additions.set(index, add);
    this.#wake();
  }

  #turnOf(index: number): Turn {
    const { run, queue } = this;
    const page = queue.pages[index] as QueuedPage;
    const { address, prefix, foundBy, folder, isForeign } = page;
    const screenshot = run.options.screenshot?.replace(
      /\.\w+$/,
      (extension) => (prefix && `-${prefix.replace(/-+$/, '')}`) + extension,
    );
    return {
      ...page,
      run,
      spareJobs: () => run.options.jobs - (queue.pages.length - this.#counts.told),
      visit: async (tab) => {
        const visited = await visit(tab, { ...run.options, screenshot: isForeign ? undefined : screenshot });
        const { url, links, first } = visited;
        if (foundBy === 'link' && first.outcome === 'wrong-page' && first.isMissing)
          throw new NoPageError(first.reason, 404);
        const isLedAway = !!foundBy && !isSamePage(address.url, url) && first.outcome === 'ready';
        const isElsewhere = isLedAway && new URL(url).origin !== new URL(folder ?? address.url).origin;
        this.#add(index, () => {
          const isNew = keyOfPage(url) === keyOfPage(address.url) || queue.claim(url);
          if (isElsewhere || (isLedAway && !isNew)) {
            this.#detours.add(page);
            queue.drop();
          } else if (first.outcome !== 'wrong-page' || run.options.allowsIncomplete)
            this.#follower(page, url, links)();
        });
        const isDetour =
          isElsewhere ||
          (isLedAway &&
            queue.has(keyOfPage(url)) &&
            (this.#detours.has(page) || this.#counts.added <= index));
        return {
          ...visited,
          isWanted: visited.isWanted && !isDetour && (!isForeign || !!run.options.isSearched),
        };
      },
    };
  }

  async #take(index: number): Promise<void> {
    const { run, queue } = this;
    const page = queue.pages[index] as QueuedPage;
    const attempt = (): Promise<Visited> => this.work(this.#turnOf(index));
    let outcome: Outcome<Visited>;
    try {
      await null;
      if (page.isForeign && !run.options.crawls) outcome = { page, skipped: true };
      else {
        // An earlier page may have taken the browser with it.
        const isBystander = (error: unknown): boolean =>
          error instanceof BrowserQuit && !run.interrupted && index > this.#oldestAtQuit(index);
        outcome = {
          page,
          visited: await attempt().catch((error) => (isBystander(error) ? attempt() : Promise.reject(error))),
        };
      }
    } catch (error) {
      const { status = 0, type = '' } = error instanceof NoPageError ? error : { status: 500 };
      // A link may lead to anything, and a dead one is no fault of the page that has it.
      if (
        page.foundBy &&
        status < 500 &&
        !TURNS_AWAY.includes(status) &&
        (page.foundBy === 'link' || !status)
      ) {
        outcome = status ? { page, dead: `HTTP ${status}` } : { page, skipped: true };
        this.#add(index, () => queue.drop());
      } else outcome = { page, error };
      if (!page.foundBy && /xml|gzip|^text\/plain/.test(type))
        this.#add(index, () =>
          run.addSitemap(page.address, queue).then(
            () => this.#outcomes.set(index, { page, skipped: true }) && queue.drop(),
            () => {},
          ),
        );
    }
    this.#running.delete(index);
    if (!run.interrupted) this.#outcomes.set(index, outcome);
    this.#add(index, () => {});
  }

  #quitAt = { time: 0, oldest: 0 };

  /** The first of the pages that were open when the browser went. */
  #oldestAtQuit(index: number): number {
    if (Date.now() - this.#quitAt.time > 2000)
      this.#quitAt = { time: Date.now(), oldest: Math.min(index, ...this.#running.keys()) };
    return this.#quitAt.oldest;
  }
}

/** Whether no other page is open or waiting. */
export const isAlone = ({ run, spareJobs }: Turn): boolean => spareJobs() === run.options.jobs - 1;
