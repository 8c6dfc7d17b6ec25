// Whether a build is to have marks.

import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { getOrInsert } from '../../collections/maps.ts';
import { memberOf } from '../../project/config/built-ins.ts';
import { ConfigReader } from '../../project/config/config-reader.ts';
import { TOOLS } from '../../project/config/tools.ts';
import { ConfigObject, isKnown, unwrap } from '../../project/config/values.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { isLoaded } from './loaded.ts';
import type { Options } from './options.ts';

/** What the user has asked for, if anything. */
export function askedForMarks({ marks }: Options): boolean | undefined {
  const wish = process.env.CUSTOM_MEDIA_DEVTOOLS;
  return marks ?? (wish ? !/^(?:0|false)$/.test(wish) : undefined);
}

const MODES: Partial<Record<string, boolean>> = {
  production: true,
  prod: true,
  development: false,
  dev: false,
};

const DEVELOPS = /^(?:dev|develop|development|serve|watch|test)$/;
const BUILDS = /^(?:pre|post)?(?:build|generate|export|dist|release|deploy|publish(?:Only)?|pack)$/;

/** By the name of an npm script or a task. In `build:dev-portal`, the word `dev` is a part of what is built. */
function verdictOfName(name = ''): boolean | undefined {
  const words = name.split(/[ :._-]/);
  if (words.some((word) => MODES[word])) return true;
  if (words.some((word) => BUILDS.test(word))) return !DEVELOPS.test(words.at(-1) ?? '');
  return words.some((word) => DEVELOPS.test(word)) ? false : undefined;
}

/** webpack builds for production unless its config says otherwise. */
function verdictOfWebpack(args: string[]): boolean | undefined {
  const given = valueOfFlag(args, ['--config', '-c']);
  const reader = new ConfigReader(DISK, process.cwd());
  const path = reader.find(given ? join(process.cwd(), given) : './webpack.config', process.cwd());
  const config = path ? reader.read(path) : new ConfigObject();
  const mode = memberOf(Array.isArray(config) ? unwrap(config[0]) : config, 'mode');
  return isKnown(mode) ? mode !== 'development' && mode !== 'none' : undefined;
}

/** The value of a flag, `''` for one that has none, and undefined if it isn't given. The last one counts. */
function valueOfFlag(args: string[], flags: string[]): string | undefined {
  const at = args.findLastIndex((each) => flags.includes(each.replace(/=.*/s, '')));
  if (at < 0) return undefined;
  return (
    /=(.*)/s.exec(args[at] as string)?.[1] ?? (args[at + 1]?.startsWith('-') ? '' : (args[at + 1] ?? ''))
  );
}

/** By the arguments that the running tool is known to have. Of any other program, only `--watch` is understood. */
function verdictOfCommand([script = '', ...args]: string[]): boolean | undefined {
  const program = basename(script)
    .replace(/\.\w+$/, '')
    .replace(/^(?:cli|index)$/, () => basename(dirname(script).replace(/[\\/](?:bin|dist|lib)$/, '')));
  const tool = TOOLS.find(({ command }) => command?.names.includes(program));
  const {
    builds = [],
    serves = [],
    modeFlags = [],
    watchFlags = ['--watch'],
    takesTasks,
  } = tool?.command ?? {};
  const modes = (valueOfFlag(args, modeFlags) ?? '').split(',').map((each) => MODES[each]);
  if (modes.includes(true)) return true;
  const watches = (valueOfFlag(args, watchFlags) ?? 'false') !== 'false' && !args.includes('--no-watch');
  const [subcommand = ''] = args;
  if (watches || modes.includes(false) || serves.includes(subcommand)) return false;
  if (tool?.name === 'webpack') return program === 'webpack-dev-server' ? false : verdictOfWebpack(args);
  return takesTasks ? verdictOfName(subcommand) : builds.includes(subcommand) || undefined;
}

/** By the command line, which takes reading a config for webpack. */
const verdicts = new Map<string, boolean | null>();

function verdictOfProcess(): boolean | undefined {
  // Angular's command shows in the title of the process, which its workers share.
  const words = process.title.startsWith('ng ') ? process.title.split(' ') : process.argv.slice(1);
  const verdict = getOrInsert(verdicts, `${words}`, () => verdictOfCommand(words) ?? null);
  return verdict ?? verdictOfName(process.env.npm_lifecycle_event);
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
  return NODE_ENV && !isFilledIn(NODE_ENV) ? NODE_ENV === 'production' : verdictOfProcess();
}
