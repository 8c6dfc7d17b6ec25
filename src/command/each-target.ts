// What `check`, `shots` and `audit` share: a report for each page, and the verdict.

import { delay } from '../collections/deadline.ts';
import { DISK } from '../project/hosts/disk.ts';
import { readTokenFiles } from '../project/token-files.ts';
import { listOfNames, plural } from '../report/phrases.ts';
import { CommandError, causeOf } from './command-error.ts';
import type { BrowserOptions } from './launch-options.ts';
import { Progress } from './output/progress.ts';
import { formatSummary, type ShownReport, Tally } from './output/summary.ts';
import { complain, paint, print, toJson } from './output/terminal.ts';
import { Pool, type Turn } from './pages/pool.ts';
import { PageQueue, type QueuedPage } from './pages/queue.ts';
import { readTargets, type Target } from './pages/targets.ts';
import { Run } from './run.ts';
import { type CheckedReport, EXIT, idleEmulations, judge, testExpectation } from './verdict.ts';
import type { Visit } from './visit.ts';

export type { Turn };

export interface TargetWork<Visited extends Visit> {
  /** The selectors of the command's own flags. */
  selectors?: Record<string, string[]>;
  /** Runs for several pages at once. All the others get the pages one by one, in their order. */
  visit(turn: Turn): Promise<Visited>;
  /** What to print once a page is done. `shown` is its report without what earlier pages have had. */
  format(shown: ShownReport, checked: CheckedReport, visited: Visited): string[] | Promise<string[]>;
  /** After the last page: lines to print above the last, and what that counts. */
  finish?(tally: Tally): { lines: string[]; counts: string; extent: string };
  /** Writes the command's files, and gives lines that name them. If it fails, all else is still told. */
  save?(tally: Tally, coversAll: boolean): Promise<string[]>;
}

const EXITS = { Passed: EXIT.clean, Failed: EXIT.problems, Incomplete: EXIT.couldNotRun };

class Results<Visited extends Visit> {
  readonly tally = new Tally();
  /** Only JSON needs them all at the end. Each is kept as text, which takes the least memory. */
  readonly reports: string[] = [];

  constructor(
    readonly options: BrowserOptions,
    readonly work: TargetWork<Visited>,
  ) {
    this.tally.allowsIncomplete = options.allowsIncomplete;
  }

  fail(message: string): void {
    complain(message);
    this.tally.failures++;
  }

  leaveOut(sentence: string): void {
    complain(sentence);
    this.tally.unchecked.push(sentence);
  }

  async add({ label, foundBy }: QueuedPage, visited: Visited): Promise<void> {
    const { options, tally } = this;
    const { report, unchecked, remarks } = visited;
    const expectations = options.expected.map(([name, value]) => testExpectation(report, name, value));
    report.problems.push(...idleEmulations(report, options.emulation));
    const checked = judge(report, label, options.failOn, expectations);
    const lines = await this.work.format(tally.add(checked, remarks, !!foundBy), checked, visited);
    const passed = checked.passed && (!unchecked.length || options.allowsIncomplete);
    if (options.json) this.reports.push(JSON.stringify({ ...checked, passed, unchecked }));
    else print(lines);
    for (const clause of unchecked) this.leaveOut(`${label}: ${clause}.`);
    for (const failure of visited.failures) this.fail(`${label}: ${failure}`);
  }

  /** Returns whether it has gone through a whole site. */
  async visitAll(targets: Target[], run: Run): Promise<boolean> {
    const { options, work, tally } = this;
    const queue = new PageQueue(options);
    const hasSession =
      !!(options.setup ?? options.storageState) || targets.some((each) => 'url' in each && each.credentials);
    const pool = new Pool(run, queue, work.visit, hasSession);
    const progress = new Progress(queue, options.quiet);
    const deadLinks: string[] = [];
    await run.checkSelectors({ hide: options.hide, ...work.selectors });
    for (const failure of await run.open(targets, queue)) this.leaveOut(failure);
    if (queue.size) await run.runner.start();
    for await (const outcome of pool.outcomes(progress.start)) {
      const { page } = outcome;
      progress.end();
      if (page.isForeign) continue;
      if ('visited' in outcome) await this.add(page, outcome.visited);
      else if ('dead' in outcome) deadLinks.push(`${page.label} (${outcome.dead})`);
      else if ('error' in outcome) this.leaveOut(`${page.label}: ${causeOf(outcome.error)}`);
    }
    if (deadLinks.length)
      tally.remarksOnRun.push(
        `Not checked, since their links lead to no page: ${listOfNames(deadLinks, 3)}.`,
      );
    const limit = `It stopped at the limit of ${plural(options.maxPages, 'page')}, with at least ${queue.leftOut} more to go. Raise that with --crawl LIMIT.`;
    if (queue.leftOut && options.hasMaxPages) tally.remarksOnRun.push(limit);
    else if (queue.leftOut) this.leaveOut(limit);
    tally.remarksOnRun.push(...pool.policy.remark((key) => queue.has(key)));
    if (options.crawls && queue.size === 1 && tally.pages && !queue.leftOut && !run.interrupted)
      tally.remarksOnRun.push(
        'The crawl found no link to another page in the same folder. Give more targets, or a sitemap.',
      );
    return !queue.leftOut && !options.shard && queue.pages.some(({ foundBy }) => foundBy);
  }
}

/** Visits each page, prints the results, and returns the exit code. */
export async function eachTarget<Visited extends Visit>(
  args: string[],
  options: BrowserOptions,
  work: TargetWork<Visited>,
): Promise<number> {
  if (!args.length)
    throw new CommandError('Give at least one URL, HTML file or CSS file to check. See --help.');
  // A mistake shows before a browser starts.
  for (const path of options.tokens) readTokenFiles(DISK, path, process.cwd());
  const { targets, failures } = readTargets(args, options.root);
  const results = new Results(options, work);
  const { tally } = results;
  for (const failure of failures) results.fail(failure);

  const run = targets.length ? await Run.prepare(options) : undefined;
  const visiting =
    run &&
    results.visitAll(targets, run).catch((error) => void (run.interrupted || results.fail(causeOf(error))));
  // Closing the browser ends whatever is still waiting for it.
  await Promise.race([visiting, run?.interruption]);
  await run?.close();
  if (run?.interrupted && !tally.pages) await Promise.race([visiting, delay(100)]);
  const coversAll = run?.interrupted && !tally.pages ? false : !!(await visiting);
  if (run?.interrupted && !tally.pages) return run.interrupted;
  if (run?.interrupted) {
    tally.allowsIncomplete = false;
    results.leaveOut('It was interrupted, and the pages that were not done are left out.');
  }

  const { lines = [], counts = tally.counts, extent = '' } = work.finish?.(tally) ?? {};
  if (!options.json) print(lines);
  const saved = (await work.save?.(tally, coversAll).catch((error) => results.fail(causeOf(error)))) ?? [];
  const { verdict } = tally;
  if (options.json || options.quiet) tally.remarksOnRun.forEach(complain);
  if (options.json)
    print([toJson(results.reports.map((json) => ({ ...JSON.parse(json), verdict: verdict.toLowerCase() })))]);
  else if (tally.pages || (options.shard && tally.isComplete)) {
    const summary = formatSummary(tally, `${counts} in ${plural(tally.pages, 'page')}${extent}`, paint);
    print([...saved, ...(options.quiet && verdict !== 'Incomplete' ? [] : [summary])]);
  }
  return run?.interrupted ?? EXITS[verdict];
}
