import { constants } from 'node:os';
import { DISK } from '../disk/disk.ts';
import { plural } from '../report/phrases.ts';
import { readTokenFiles } from '../source/project/token-files.ts';
import { chooseBrowsers, Runner } from './browser.ts';
import { CommandError, causeOf } from './command-error.ts';
import type { CheckOptions } from './options.ts';
import { formatReport, formatSummary } from './output/format.ts';
import { complain, paint, print, progress, toJson } from './output/terminal.ts';
import { readTargets } from './targets.ts';
import { type CheckedReport, exitCodeOf, idleEmulations, judge, testExpectation } from './verdict.ts';
import { visit } from './visit.ts';

/** Checks each target, prints the results, and returns the exit code. */
export async function check(args: string[], options: CheckOptions): Promise<number> {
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
        const screenshot = options.screenshot?.replace(
          /\.\w+$/,
          targets.length > 1 ? `-${index + 1}$&` : '$&',
        );
        try {
          const { report, failure } = await runner.inContext((context) =>
            visit(context, target, { ...options, screenshot }),
          );
          const expectations = options.expected.map(([name, value]) => testExpectation(report, name, value));
          report.problems.push(...idleEmulations(report, options.emulation));
          const checked = judge(report, target.label, options.failOn, expectations);
          if (!options.json) print(formatReport(checked, options, paint));
          reports.push(checked);
          if (failure) throw new CommandError(failure);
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

  if (options.json) print([toJson(reports)]);
  else if (reports.length && !options.quiet)
    print([formatSummary(reports, failed, plural(reports.length, 'page'), paint)]);
  return exitCodeOf(reports, failed);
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
