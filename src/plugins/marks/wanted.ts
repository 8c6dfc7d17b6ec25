// Whether a build is to have marks.

import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ConfigReader } from '../../project/config/config-reader.ts';
import { isKnown, itemsOf, unwrap, valueAt } from '../../project/config/values.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { isLoaded } from './loaded.ts';
import type { Options } from './options.ts';

/** What the user has asked for, if anything. */
export function askedForMarks({ marks }: Options): boolean | undefined {
  const wish = process.env.CUSTOM_MEDIA_DEVTOOLS;
  return marks ?? (wish ? !/^(?:0|false)$/.test(wish) : undefined);
}

const SIGNS: [pattern: RegExp, isProduction: boolean][] = [
  [/(?:^|[ =:.,_-])prod(?:uction)?(?:$|[ =:.,_-])/, true],
  [/(?:^|[ =:.,_-])(?:dev|develop|development|serve|watch|w|test)(?:$|[ =:.,_-])/, false],
  [
    /(?:^|[ :_-])(?:pre|post)?(?:build|generate|export|dist|release|deploy|publish(?:Only)?|pack)(?:$|[ :_-])/,
    true,
  ],
];

const verdictOn = (words: string): boolean | undefined => SIGNS.find(([pattern]) => pattern.test(words))?.[1];

/** webpack builds for production unless its config says otherwise. */
function verdictOfWebpack(args: string[]): boolean | undefined {
  const given = /(?:^| )(?:--config|-c)[ =](\S+)/.exec(args.join(' '))?.[1];
  const reader = new ConfigReader(DISK, process.cwd());
  const path = reader.find(given ? join(process.cwd(), given) : './webpack.config', process.cwd());
  const [config] = path ? itemsOf(reader.read(path)).map((each) => unwrap(each)) : [];
  if (!isKnown(config)) return undefined;
  const mode = valueAt(config, 'mode');
  // With a condition in it, a mode reads as its first branch, which may not be the one that is taken.
  const isPlain = !path || !/\bmode\b(?!["']?\s*:\s*["']\w+["']\s*[,}\n])|merge|\.\.\./.test(DISK.read(path));
  return isPlain ? mode !== 'development' && mode !== 'none' : undefined;
}

let byCommand: { command: string; verdict: boolean | undefined } | undefined;

/** By the tool's own command, and then by the name of the script that started it. */
function verdictOfCommand(): boolean | undefined {
  const [, script = '', ...args] = process.argv;
  // The names of files and folders say nothing: `-o dist` is no sign of a release.
  const words = args.filter(
    (each, index) =>
      !/[\\/]|\.\w+$/.test(each) && !/^(?:-[od]|--(?:dir|out[\w-]*|base))$/.test(args[index - 1] ?? ''),
  );
  const tool = basename(script)
    .replace(/\.\w+$/, '')
    .replace(/^(?:cli|index)$/, basename(dirname(dirname(script))));
  // Nor does the name of the project's own file: a build.js may well build for development.
  const installed = script.includes('node_modules') ? tool : '';
  // Angular's command shows in the title of the process, which its workers share.
  const command = [installed, ...words, process.title.startsWith('ng ') ? process.title : ''].join(' ');
  if (byCommand?.command !== command) {
    const own = verdictOn(command.replace(/^(webpack\S*) build\b/, '$1'));
    byCommand = {
      command,
      verdict: own ?? (/^webpack(?:-cli)?$/.test(tool) ? verdictOfWebpack(args) : undefined),
    };
  }
  return byCommand.verdict ?? verdictOn(process.env.npm_lifecycle_event ?? '');
}

let hasOwnNodeEnv: boolean | undefined;

/**
 * postcss-load-config, which postcss-cli uses, fills in `development` where `NODE_ENV` is unset. Only Linux can tell
 * afterwards whether the process started with it.
 */
function isFilledIn(nodeEnv: string): boolean {
  if (nodeEnv !== 'development') return false;
  try {
    hasOwnNodeEnv ??=
      !isLoaded('postcss-load-config') ||
      /(?:^|\0)NODE_ENV=/.test(readFileSync('/proc/self/environ', 'utf8'));
  } catch {
    hasOwnNodeEnv = false;
  }
  return !hasOwnNodeEnv;
}

/** Undefined where nothing tells. Ask for each file: a tool may set `NODE_ENV` after it has loaded its plugins. */
export function isProduction(): boolean | undefined {
  const { NODE_ENV } = process.env;
  return NODE_ENV && !isFilledIn(NODE_ENV) ? NODE_ENV === 'production' : verdictOfCommand();
}
