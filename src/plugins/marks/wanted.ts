// Whether a build is to have marks. They hold source paths, so it takes a sign of development.

import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { getOrInsert } from '../../collections/maps.ts';
import { memberOf } from '../../project/config/built-ins.ts';
import { ConfigReader } from '../../project/config/config-reader.ts';
import { TOOLS } from '../../project/config/tools.ts';
import { unwrap } from '../../project/config/values.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { isLoaded } from './loaded.ts';
import type { Options } from './options.ts';

/** What the user has asked for, if anything. */
export function askedForMarks({ marks }: Options): boolean | undefined {
  const wish = process.env.CUSTOM_MEDIA_DEVTOOLS;
  return marks ?? (wish ? !/^(?:0|false)$/.test(wish) : undefined);
}

const DEVELOPMENT = /^dev(?:elopment)?$/;
/** Such as `dev`, `watch:css` and `build:dev`, but not `build:dev-portal`. */
const DEVELOPMENT_SCRIPT = /^(?:dev|watch)(?::|$)|:(?:dev|watch)$/;

function modeInWebpackConfig(args: string[]): unknown {
  const given = valueOfFlag(args, ['--config', '-c']);
  const reader = new ConfigReader(DISK, process.cwd());
  const path = reader.find(given ? join(process.cwd(), given) : './webpack.config', process.cwd());
  const config = path && reader.read(path);
  return config && memberOf(Array.isArray(config) ? unwrap(config[0]) : config, 'mode');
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
function isDevelopmentCommand([script = '', ...args]: string[]): boolean {
  const program = basename(script)
    .replace(/\.\w+$/, '')
    .replace(/^(?:cli|index)$/, () => basename(dirname(script).replace(/[\\/](?:bin|dist|lib)$/, '')));
  const tool = TOOLS.find(({ command }) => command?.names.includes(program));
  const { serves = [], modeFlags = [], watchFlags = ['--watch'] } = tool?.command ?? {};
  const modes = valueOfFlag(args, modeFlags)?.split(',');
  if (modes) return modes.some((mode) => DEVELOPMENT.test(mode));
  const watches = (valueOfFlag(args, watchFlags) ?? 'false') !== 'false' && !args.includes('--no-watch');
  if (watches || serves.includes(args[0] ?? '') || program === 'webpack-dev-server') return true;
  return tool?.name === 'webpack' && modeInWebpackConfig(args) === 'development';
}

/** By the command line, which takes reading a config for webpack. */
const verdicts = new Map<string, boolean>();

function isDevelopmentProcess(): boolean {
  // Angular's command shows in the title of the process, which its workers share.
  const words = process.title.startsWith('ng ') ? process.title.split(' ') : process.argv.slice(1);
  return (
    getOrInsert(verdicts, `${words}`, () => isDevelopmentCommand(words)) ||
    DEVELOPMENT_SCRIPT.test(process.env.npm_lifecycle_event ?? '')
  );
}

let hasOwnNodeEnv: boolean | undefined;

/**
 * postcss-load-config, which postcss-cli uses, fills in `development` where `NODE_ENV` is unset. Only Linux can tell
 * afterwards whether the process started with it.
 */
function isNodeEnvFilledIn(): boolean {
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
export function isDevelopment(): boolean | undefined {
  const { NODE_ENV } = process.env;
  if (NODE_ENV === 'production') return false;
  return (NODE_ENV === 'development' && !isNodeEnvFilledIn()) || isDevelopmentProcess() || undefined;
}
