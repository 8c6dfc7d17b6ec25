import { eachTarget } from './each-target.ts';
import type { CheckOptions } from './options.ts';
import { Tab } from './tab.ts';
import { visit } from './visit.ts';

/** Checks each target, prints the results, and returns the exit code. */
export const check = (args: string[], given: CheckOptions): Promise<number> =>
  eachTarget(args, given, {
    visit: ({ runner, address, options }) =>
      runner.inContext((context) => visit(new Tab(context, address, options), options)),
  });
