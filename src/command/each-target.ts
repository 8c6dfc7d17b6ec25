// What `check` and `shots` share: one browser, a report for each target, and the verdict.
import { constants } from 'node:os';
import { DISK } from '../project/hosts/disk.ts';
import { readTokenFiles } from '../project/token-files.ts';
import { plural } from '../report/phrases.ts';
import { chooseBrowsers, Runner } from './browser.ts';
import { CommandError, causeOf } from './command-error.ts';
import { type LocalServer, serve } from './local/server.ts';
import type { CheckOptions } from './options.ts';
import { formatReport, formatSummary } from './output/format.ts';
import { complain, paint, print, progress, toJson } from './output/terminal.ts';
import type { Address } from './tab.ts';
import { readTargets, type Target } from './targets.ts';
import { type CheckedReport, exitCodeOf, idleEmulations, judge, testExpectation } from './verdict.ts';
import type { Visit } from './visit.ts';

/** One target's turn. */
export interface Turn {
  runner: Runner;
  label: string;
  address: Address;
  /** From 1, or null for the only target. */
  number: number | null;
  /** With the name of this target's screenshot. */
  options: CheckOptions;
}

export interface TargetWork {
  visit(turn: Turn): Promise<Visit>;
  /** After the last target. Gives lines to print above the summary. */
  finish?(): Promise<string[]>;
}

/** Visits each target, prints the results, and returns the exit code. */
export async function eachTarget(args: string[], options: CheckOptions, work: TargetWork): Promise<number> {
  if (!args.length)
    throw new CommandError('Give at least one URL, HTML file or CSS file to check. See --help.');
  // A mistake shows before a browser starts.
  for (const path of options.tokens) readTokenFiles(DISK, path, process.cwd());
  const { targets, failures } = readTargets(args, options.root);
  failures.forEach(complain);
  const reports: CheckedReport[] = [];
  let failed = failures.length;

  if (targets.length) {
    const runner = new Runner(await chooseBrowsers(options), options);
    const interrupt = stopOnSignal(runner);
    try {
      for (const [index, target] of targets.entries()) {
        if (targets.length > 1 && !options.quiet)
          progress(`[${index + 1}/${targets.length}] ${target.label}`);
        await runner.start();
        try {
          const number = targets.length > 1 ? index + 1 : null;
          const { report, failures: missed } = await takeTurn(target, { runner, number, options }, work);
          if (interrupt.exit) break;
          const expectations = options.expected.map(([name, value]) => testExpectation(report, name, value));
          report.problems.push(...idleEmulations(report, options.emulation));
          const checked = judge(report, target.label, options.failOn, expectations);
          if (!options.json) print(formatReport(checked, options, paint));
          reports.push(checked);
          for (const failure of missed) complain(`${target.label}: ${failure}`);
          failed += missed.length;
        } catch (error) {
          if (interrupt.exit) break;
          complain(`${target.label}: ${causeOf(error)}`);
          failed++;
        }
      }
    } catch (error) {
      if (!interrupt.exit) complain(causeOf(error));
      failed++;
    }
    await runner.stop();
    if (interrupt.exit) return interrupt.exit;
  }

  const lines = await work.finish?.().catch((error) => {
    complain(causeOf(error));
    failed++;
  });
  if (options.json) print([toJson(reports)]);
  else if (reports.length && !options.quiet)
    print([...(lines ?? []), formatSummary(reports, failed, plural(reports.length, 'page'), paint)]);
  return exitCodeOf(reports, failed);
}

/** A local target is served for as long as its turn lasts. */
async function takeTurn(
  target: Target,
  { runner, number, options }: Omit<Turn, 'label' | 'address'>,
  work: TargetWork,
): Promise<Visit> {
  const server = target.kind === 'url' ? null : await serve(target, options.root);
  const address = { url: target.kind === 'url' ? target.url : (server as LocalServer).url, server };
  const screenshot = options.screenshot?.replace(/\.\w+$/, number ? `-${number}$&` : '$&');
  try {
    return await work.visit({
      runner,
      label: target.label,
      address,
      number,
      options: { ...options, screenshot },
    });
  } finally {
    server?.close();
  }
}

/** Closes the browser and ends the process as a shell expects. At a second signal, Puppeteer's exit hook kills it. */
function stopOnSignal(runner: Runner): { exit: number | null } {
  const interrupt: { exit: number | null } = { exit: null };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, async () => {
      const isFirst = !interrupt.exit;
      interrupt.exit = 128 + constants.signals[signal];
      progress('');
      if (isFirst) await runner.stop();
      process.exit(interrupt.exit);
    });
  }
  return interrupt;
}
