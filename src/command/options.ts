import { availableParallelism } from 'node:os';
import type { BrowserName } from '../automation/browsers/names.ts';
import { featureOf } from '../features/table.ts';
import { LAYOUT_CODES, type Theme } from '../layout/sample.ts';
import { HEIGHT } from '../layout/search/states.ts';
import { DEFAULT_WIDTHS } from '../layout/search/widths.ts';
import { SCOPES, type ScopeName } from '../project/visibility.ts';
import type { Emulation } from '../report/handle.ts';
import type { Value } from '../report/report.ts';
import { CommandError } from './command-error.ts';
import type { Arguments, FlagName } from './flags.ts';
import {
  readBrowser,
  readEmulated,
  readExpected,
  readFailOn,
  readRoot,
  readScreenshot,
  readShard,
  readSheetUrls,
  readTheme,
  readTimeout,
  readViewport,
  readWhole,
  readWidths,
} from './values.ts';

const FORMATS = ['text', 'json', 'github'] as const;

export interface CommonOptions {
  /** Paths of files with definitions. */
  tokens: string[];
  failOn: string[];
  json: boolean;
  quiet: boolean;
}

export interface LintOptions extends CommonOptions {
  scope?: ScopeName;
  format: (typeof FORMATS)[number];
}

/** Those of `check`. */
export interface CheckOptions extends CommonOptions {
  browser?: BrowserName;
  executablePath?: string;
  browserArgs: string[];
  viewport: { width: number; height: number };
  emulation: Emulation;
  /** Null expects the name to be undefined. */
  expected: [name: string, value: Value | null][];
  screenshot?: string;
  invertPixels: boolean;
  /** In milliseconds. */
  timeout: number;
  /** A selector. */
  waitFor?: string;
  root?: string;
  readCrossOrigin: boolean | string[];
  /** Paths of a file with cookies and storage, and of a module. */
  storageState?: string;
  setup?: string;
  /** Selectors. */
  hide: string[];
  crawls: boolean;
  /** For the pages of a crawl and of sitemaps, the targets included. */
  maxPages: number;
  /** The user has chosen that limit, and so has not asked for the pages beyond it. */
  hasMaxPages: boolean;
  /** Patterns of links. */
  follow: string[];
  jobs: number;
  /** `index` counts from 0. */
  shard?: { index: number; count: number };
  allowsIncomplete: boolean;
  acceptsAnyCertificate: boolean;
  /** In percent of the usual size. */
  textSize: number;
}

/** Those of the commands that load a page in each of its states. */
export interface StatesOptions extends CheckOptions {
  themes: Theme[];
  /** Patterns of labels. */
  skip: string[];
}

export interface AuditOptions extends StatesOptions {
  out?: string;
  widths: [from: number, to: number];
  ignore: string[];
  /** Selectors of more controls to press, or null to press none. */
  open: string[] | null;
  baseline?: string;
  updatesBaseline: boolean;
  format: (typeof FORMATS)[number];
  /** The user has said what fails. */
  hasFailOn: boolean;
}

export interface ShotsOptions extends StatesOptions {
  /** More widths to picture. */
  widths: number[];
  /** The folder for the pictures. */
  out: string;
}

const readCommonOptions = (flags: Arguments['flags']): CommonOptions => ({
  tokens: flags.get('tokens') ?? [],
  failOn: flags.get('fail-on')?.flatMap(readFailOn) ?? ['error'],
  json: flags.has('json'),
  quiet: flags.has('quiet'),
});

function choiceOf<Choice extends string>(
  flags: Arguments['flags'],
  flag: FlagName,
  choices: readonly Choice[],
): Choice | undefined {
  const given = flags.get(flag)?.at(-1);
  const choice = choices.find((each) => each === given);
  if (given && !choice)
    throw new CommandError(`--${flag} can't be "${given}". Choose ${choices.join(' or ')}.`);
  return choice;
}

function formatOf(flags: Arguments['flags']): (typeof FORMATS)[number] {
  const format = choiceOf(flags, 'format', FORMATS) ?? (flags.has('json') ? 'json' : 'text');
  if (flags.has('json') && format !== 'json')
    throw new CommandError(`--json and --format ${format} don't go together.`);
  return format;
}

export function readLintOptions(flags: Arguments['flags']): LintOptions {
  const [scope, format] = [choiceOf(flags, 'scope', SCOPES), formatOf(flags)];
  const options = readCommonOptions(flags);
  // It would pass whatever the files hold.
  if (options.failOn.every((word) => word === 'needs-evaluator'))
    throw new CommandError(
      '--fail-on needs-evaluator has no meaning for sources. Run check on what your build makes.',
    );
  return { ...options, failOn: options.failOn.filter((word) => word !== 'needs-evaluator'), scope, format };
}

/** Those of `check`. Every flag's value is checked, so that a mistake shows before a browser starts. */
export function readOptions(flags: Arguments['flags']): CheckOptions {
  const options = readBrowserOptions(flags);
  if (options.invertPixels && options.emulation['inverted-colors'] !== 'inverted')
    throw new CommandError('--invert-pixels does nothing without --emulate inverted-colors=inverted.');
  if (options.failOn.includes('overflow'))
    throw new CommandError('check does not look for overflow. Run audit, or shots with --fail-on overflow.');
  refuseLayoutCodes('check', options);
  return options;
}

/** It would pass whatever the page does. */
function refuseLayoutCodes(command: string, { failOn }: CheckOptions): void {
  const code = LAYOUT_CODES.find((each) => each !== 'overflow' && failOn.includes(each));
  if (code) throw new CommandError(`${command} does not look for the problem ${code}. Run audit.`);
}

function readStatesOptions(command: string, flags: Arguments['flags']): StatesOptions {
  const options = readBrowserOptions(flags);
  const side = Object.keys(options.emulation).find((name) => featureOf(name)?.ofViewport);
  if (side)
    throw new CommandError(
      `${command} loads each state at its real size, so it can't emulate ${side} as well.`,
    );
  return { ...options, themes: (flags.get('theme') ?? []).map(readTheme), skip: flags.get('skip') ?? [] };
}

export function readShotsOptions(flags: Arguments['flags']): ShotsOptions {
  const options = readStatesOptions('shots', flags);
  const out = flags.get('out')?.at(-1);
  if (!out) throw new CommandError('Give the folder for the pictures, as in --out shots.');
  refuseLayoutCodes('shots', options);
  return { ...options, out, widths: (flags.get('width') ?? []).map(readWhole('width', 1, 10_000, 'px')) };
}

const FAILS_AN_AUDIT = ['error', 'needs-evaluator', 'missing-viewport', ...LAYOUT_CODES];

export function readAuditOptions(flags: Arguments['flags']): AuditOptions {
  const options = readStatesOptions('audit', flags);
  const [format, hasFailOn] = [formatOf(flags), flags.has('fail-on')];
  if (flags.has('open') && flags.has('no-open'))
    throw new CommandError("--open and --no-open don't go together.");
  if (flags.has('update-baseline') && !flags.has('baseline'))
    throw new CommandError('--update-baseline needs the file to write, as in --baseline known.json.');
  return {
    ...options,
    // The first load then serves the search too.
    viewport: flags.has('viewport') ? options.viewport : { ...options.viewport, height: HEIGHT },
    open: flags.has('no-open') ? null : (flags.get('open') ?? []),
    updatesBaseline: flags.has('update-baseline'),
    format,
    json: format === 'json',
    hasFailOn,
    failOn: hasFailOn ? options.failOn : FAILS_AN_AUDIT,
    out: flags.get('out')?.at(-1),
    widths: flags.get('widths')?.map(readWidths).at(-1) ?? DEFAULT_WIDTHS,
    ignore: flags.get('ignore') ?? [],
    baseline: flags.get('baseline')?.at(-1),
  };
}

function readBrowserOptions(flags: Arguments['flags']): CheckOptions {
  const all = (name: FlagName): string[] => flags.get(name) ?? [];
  const last = <Result>(name: FlagName, read: (text: string) => Result): Result | undefined =>
    all(name).map(read).at(-1);
  const maxPages = last('crawl', (text) => (text ? readWhole('crawl', 1, 100_000)(text) : undefined));
  if (flags.has('follow') && !flags.has('crawl'))
    throw new CommandError('--follow does nothing without --crawl.');
  return {
    browser: last('browser', readBrowser),
    executablePath: last('executable-path', String),
    browserArgs: all('browser-arg'),
    viewport: last('viewport', readViewport) ?? { width: 1280, height: 720 },
    emulation: Object.fromEntries(all('emulate').map(readEmulated)),
    expected: all('expect').map(readExpected),
    screenshot: last('screenshot', readScreenshot),
    invertPixels: flags.has('invert-pixels'),
    timeout: last('timeout', readTimeout) ?? 60_000,
    waitFor: last('wait-for', String),
    root: last('root', readRoot),
    readCrossOrigin: readSheetUrls(all('read-cross-origin')),
    storageState: last('storage-state', String),
    setup: last('setup', String),
    hide: all('hide'),
    crawls: flags.has('crawl'),
    maxPages: maxPages ?? 100,
    hasMaxPages: !!maxPages,
    follow: all('follow'),
    // A page spends much of its time waiting.
    jobs: last('jobs', readWhole('jobs', 1, 64)) ?? Math.min(availableParallelism() + 1, 8),
    shard: last('shard', readShard),
    acceptsAnyCertificate: flags.has('insecure'),
    allowsIncomplete: flags.has('allow-incomplete'),
    textSize: last('text-size', readWhole('text-size', 50, 400, '%')) ?? 100,
    ...readCommonOptions(flags),
  };
}
