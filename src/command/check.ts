import { eachTarget } from './each-target.ts';
import type { CheckOptions } from './options.ts';
import { formatReport } from './output/format.ts';
import { paint } from './output/terminal.ts';

/** Checks each target, prints the results, and returns the exit code. */
export const check = (args: string[], options: CheckOptions): Promise<number> =>
  eachTarget(args, options, {
    visit: ({ run, address, visit }) => run.inTab(address, visit),
    format: (shown, whole) => formatReport(shown, options, paint, whole),
  });
