// What `check`, `shots` and `audit` share: a report for each page, and the verdict.

import type { Browser } from 'puppeteer-core';
import { DISK } from '../project/hosts/disk.ts';
import { readTokenFiles } from '../project/token-files.ts';
import { listOfNames, plural } from '../report/phrases.ts';
import { isFirefox } from './browser.ts';
import { CommandError, causeOf } from './command-error.ts';
import type { BrowserOptions } from './launch-options.ts';
import { formatSummary, type ShownReport, Tally } from './output/summary.ts';
import { complain, paint, print, progress, toJson } from './output/terminal.ts';
import { isSamePage, keyOfPage } from './pages/addresses.ts';
import { PageQueue, type QueuedPage } from './pages/queue.ts';
import { readTargets } from './pages/targets.ts';
import { Run } from './run.ts';
import { NoPageError } from './tab/navigate.ts';
import type { Tab } from './tab/tab.ts';
import { type CheckedReport, EXIT, idleEmulations, judge, testExpectation } from './verdict.ts';
import { type Visit, visit } from './visit.ts';

/** One page's turn. */
export interface Turn extends QueuedPage {
  run: Run;
  /** The first load, in a tab of `run`. */
  visit(tab: Tab): Promise<Visit>;
}

export interface TargetWork {
  /** The selectors of the command's own flags. */
  selectors?: Record<string, string[]>;
  /** The next page can then load meanwhile. */
  mostlyWaits?: boolean;
  visit(turn: Turn): Promise<Visit>;
  /** What to print once a page is done. `shown` is its report without what earlier pages have had. */
  format(shown: ShownReport, checked: CheckedReport): string[];
  /** After the last page. Gives lines to print above the last, and what that counts. */
  finish?(tally: Tally): Promise<{ lines: string[]; counts?: string; extent?: string }>;
}

/** The page's links join the queue only after `before`, so that a crawl has the same order every time. */
function turnOf(page: QueuedPage, run: Run, queue: PageQueue, before?: Promise<unknown>): Turn {
  const { address, prefix, foundBy } = page;
  const screenshot = run.options.screenshot?.replace(
    /\.\w+$/,
    (extension) => (prefix && `-${prefix.replace(/-+$/, '')}`) + extension,
  );
  return {
    ...page,
    run,
    async visit(tab) {
      const visited = await visit(tab, { ...run.options, screenshot });
      await before?.catch(() => {});
      const { url, links } = visited;
      const isThere = isSamePage(address.url, url);
      const isNew = keyOfPage(url) === keyOfPage(address.url) || queue.claim(url);
      const folder = page.folder ?? new URL('.', isThere ? url : address.url).href;
      for (const link of links)
        if (link.startsWith(folder)) queue.addFound(link, 'link', { address, folder });
      return {
        ...visited,
        isDetour: !!foundBy && !isThere && (!isNew || new URL(url).origin !== new URL(folder).origin),
      };
    },
  };
}

/** Visits each page, prints the results, and returns the exit code. */
export async function eachTarget(args: string[], options: BrowserOptions, work: TargetWork): Promise<number> {
  if (!args.length)
    throw new CommandError('Give at least one URL, HTML file or CSS file to check. See --help.');
  // A mistake shows before a browser starts.
  for (const path of options.tokens) readTokenFiles(DISK, path, process.cwd());
  const { targets, failures } = readTargets(args, options.root);
  const tally = new Tally();
  const fail = (message: string): void => {
    complain(message);
    tally.failures++;
  };
  failures.forEach(fail);
  // Only JSON needs them all at the end.
  const reports: CheckedReport[] = [];

  /** The visit of the next page, where that has started early. */
  let early: Promise<Visit> | undefined;
  let lastBrowser: Browser | undefined;

  async function startVisit(page: QueuedPage, run: Run, queue: PageQueue): Promise<Visit> {
    const browser = await run.runner.start();
    const anew = (): Promise<Visit> => work.visit(turnOf(page, run, queue));
    const earlyBrowser = lastBrowser;
    lastBrowser = browser;
    // The page before may have taken the browser with it.
    const visiting =
      early?.catch((error) =>
        earlyBrowser?.connected || run.interrupted ? Promise.reject(error) : anew(),
      ) ?? anew();
    // In Firefox the tabs share a window, and only the one in front is painted.
    const upcoming = work.mostlyWaits && !isFirefox(browser) && queue.upcoming;
    early = upcoming ? work.visit(turnOf(upcoming, run, queue, visiting)) : undefined;
    early?.catch(() => {});
    return visiting;
  }

  async function takeTurn(page: QueuedPage, run: Run, queue: PageQueue): Promise<void> {
    const { report, failures: missed, remarks } = await startVisit(page, run, queue);
    if (run.interrupted) return;
    const expectations = options.expected.map(([name, value]) => testExpectation(report, name, value));
    report.problems.push(...idleEmulations(report, options.emulation));
    const checked = judge(report, page.label, options.failOn, expectations);
    const lines = work.format(tally.add(checked, remarks, !!page.foundBy), checked);
    if (options.json) reports.push(checked);
    else print(lines);
    for (const failure of missed) fail(`${page.label}: ${failure}`);
  }

  if (targets.length) {
    const run = await Run.prepare(options);
    const queue = new PageQueue(options.maxPages);
    const deadLinks: string[] = [];
    try {
      await run.checkSelectors({ hide: options.hide, ...work.selectors });
      (await run.open(targets, queue)).forEach(fail);
      for (let page = queue.next(); page && !run.interrupted; page = queue.next()) {
        if (queue.size > 1 && !options.quiet) progress(`[${queue.progress}] ${page.label}`);
        await run.runner.start();
        const { label, foundBy } = page;
        await takeTurn(page, run, queue).catch((error) => {
          if (run.interrupted) return;
          // A link may lead to anything, and a dead one is no fault of the page that has the styles.
          const isNoPage = foundBy === 'link' && error instanceof NoPageError && (error.status ?? 0) < 500;
          if (!isNoPage) return fail(`${label}: ${causeOf(error)}`);
          queue.drop();
          if (error.status) deadLinks.push(`${label} (HTTP ${error.status})`);
        });
      }
    } catch (error) {
      if (!run.interrupted) fail(causeOf(error));
    }
    await run.close();
    if (run.interrupted) return run.interrupted;
    if (deadLinks.length)
      tally.remarksOnRun.push(
        `Not checked, since their links lead to no page: ${listOfNames(deadLinks, 3)}.`,
      );
    if (queue.leftOut)
      tally.remarksOnRun.push(
        `It stopped at the limit of ${plural(options.maxPages, 'page')}, with at least ${queue.leftOut} more to go. Raise that with --crawl LIMIT.`,
      );
  }

  const {
    lines = [],
    counts = tally.counts,
    extent = '',
  } = (await work.finish?.(tally).catch((error) => fail(causeOf(error)))) ?? {};
  if (options.json || options.quiet) tally.remarksOnRun.forEach(complain);
  if (options.json) print([toJson(reports)]);
  else if (tally.pages)
    print([
      ...lines,
      ...(options.quiet
        ? []
        : [formatSummary(tally, `${counts} in ${plural(tally.pages, 'page')}${extent}`, paint)]),
    ]);
  return tally.failures ? EXIT.couldNotRun : tally.passed ? EXIT.clean : EXIT.problems;
}
