import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { BROWSER_NAMES, type BrowserName } from '../automation/browsers/names.ts';
import { emulationError } from '../features/requests.ts';
import { EMULABLE_NAMES, featureOf, isEmulableName } from '../features/table.ts';
import { SCOPES, type ScopeName } from '../project/visibility.ts';
import type { Emulation } from '../report/handle.ts';
import { suggest } from '../report/nearest.ts';
import { SEVERITIES } from '../report/problems.ts';
import type { Value } from '../report/report.ts';
import { CommandError } from './command-error.ts';
import type { Arguments, FlagName } from './flags.ts';
import { IDLE_EMULATION, SEVERITY_ORDER } from './verdict.ts';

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
}

export interface ShotsOptions extends CheckOptions {
  /** The folder for the pictures. */
  out: string;
}

const MAX_VIEWPORT = 10_000;
/** A bare number above this was probably meant as milliseconds. */
const MAX_BARE_SECONDS = 600;
const MAX_TIMEOUT = 24 * 60 * 60 * 1000;

const readCommonOptions = (flags: Arguments['flags']): CommonOptions => ({
  tokens: flags.get('tokens') ?? [],
  failOn: flags.get('fail-on')?.flatMap(readFailOn) ?? ['error'],
  json: flags.has('json'),
  quiet: flags.has('quiet'),
});

export function readLintOptions(flags: Arguments['flags']): LintOptions {
  const choiceOf = <Choice extends string>(
    flag: FlagName,
    choices: readonly Choice[],
  ): Choice | undefined => {
    const given = flags.get(flag)?.at(-1);
    const choice = choices.find((each) => each === given);
    if (given && !choice)
      throw new CommandError(`--${flag} can't be "${given}". Choose ${choices.join(' or ')}.`);
    return choice;
  };
  const scope = choiceOf('scope', SCOPES);
  const format = choiceOf('format', FORMATS) ?? (flags.has('json') ? 'json' : 'text');
  if (flags.has('json') && format !== 'json')
    throw new CommandError(`--json and --format ${format} don't go together.`);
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
    throw new CommandError('check does not look for overflow. Run shots with --fail-on overflow.');
  return options;
}

export function readShotsOptions(flags: Arguments['flags']): ShotsOptions {
  const options = readBrowserOptions(flags);
  const out = flags.get('out')?.at(-1);
  if (!out) throw new CommandError('Give the folder for the pictures, as in --out shots.');
  const side = Object.keys(options.emulation).find((name) => featureOf(name)?.ofViewport);
  if (side)
    throw new CommandError(`shots loads each state at its real size, so it can't emulate ${side} as well.`);
  return { ...options, out };
}

function readBrowserOptions(flags: Arguments['flags']): CheckOptions {
  const all = (name: FlagName): string[] => flags.get(name) ?? [];
  const last = <Result>(name: FlagName, read: (text: string) => Result): Result | undefined =>
    all(name).map(read).at(-1);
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
    ...readCommonOptions(flags),
  };
}

export function readBrowser(text: string): BrowserName {
  const name = BROWSER_NAMES.find((each) => each === text.toLowerCase().replace('chromium', 'chrome'));
  if (!name) throw new CommandError(`The browser can't be "${text}". Choose ${BROWSER_NAMES.join(' or ')}.`);
  return name;
}

function readViewport(text: string): CheckOptions['viewport'] {
  const [width = 0, height = 0] = /^(\d+)[x×](\d+)$/i.exec(text)?.slice(1).map(Number) ?? [];
  if (Math.min(width, height) >= 1 && Math.max(width, height) <= MAX_VIEWPORT) return { width, height };
  throw new CommandError(
    `--viewport can't be "${text}". Give a width and a height from 1 to ${MAX_VIEWPORT}, such as 375x667.`,
  );
}

function readTimeout(text: string): number {
  const [, amount, unit] = /^(\d*\.?\d+)(ms|s)?$/.exec(text) ?? [];
  const milliseconds = Number(amount) * (unit === 'ms' ? 1 : 1000);
  if (!unit && Number(amount) > MAX_BARE_SECONDS)
    throw new CommandError(`--timeout ${text} needs a unit. Write ${text}ms or ${text}s.`);
  if (milliseconds >= 1) return Math.min(milliseconds, MAX_TIMEOUT);
  throw new CommandError(`--timeout can't be "${text}". Give a time above zero, such as 90s or 500ms.`);
}

function readPair(flag: string, text: string): [name: string, value: string] {
  const [, name, value] = /^\s*([^=\s]+)\s*=\s*(.*\S)\s*$/s.exec(text) ?? [];
  if (!name || !value)
    throw new CommandError(
      `${flag} can't be "${text}". Give NAME=VALUE, such as light-level=dim or --narrow=true.`,
    );
  if (!name.startsWith('--') && !isEmulableName(name)) {
    throw new CommandError(
      `${flag} doesn't know "${name}".${suggest(name, EMULABLE_NAMES)} Choose ${EMULABLE_NAMES.join(', ')}, or a custom name that starts with "--".`,
    );
  }
  return [name, value];
}

/** Quotes keep `true` or `5` a string. */
function readValue(flag: string, name: string, given: string): Value {
  const text = featureOf(name)?.type === 'range' ? given.replace(/(?<=\d)(?:px|dppx|x)$/i, '') : given;
  const isNumber = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i.test(text);
  const isBoolean = text === 'true' || text === 'false';
  // As a string, "False" would count as true.
  if (!isBoolean && /^(?:true|false)$/i.test(text))
    throw new CommandError(
      `${flag}: write ${name}=${text.toLowerCase()}, or put "${text}" in quotes for a string.`,
    );
  const value = isNumber ? Number(text) : isBoolean ? text === 'true' : text.replace(/^(["'])(.*)\1$/s, '$2');
  const error = emulationError(name, value);
  if (error) throw new CommandError(`${flag}: ${error}`);
  return value;
}

function readEmulated(text: string): [string, Value] {
  const [name, value] = readPair('--emulate', text);
  return [name, readValue('--emulate', name, value)];
}

function readExpected(text: string): [string, Value | null] {
  const [name, value] = readPair('--expect', text);
  return [name, value === 'undefined' && !isEmulableName(name) ? null : readValue('--expect', name, value)];
}

function readFailOn(text: string): string[] {
  const known = [...SEVERITY_ORDER, 'none', IDLE_EMULATION, ...Object.keys(SEVERITIES)];
  return text.split(',').map((part) => {
    const word = part.trim();
    if (known.includes(word)) return word;
    throw new CommandError(
      `--fail-on doesn't know "${word}".${suggest(word, known) || ` Choose from: ${known.join(', ')}.`}`,
    );
  });
}

function readScreenshot(text: string): string {
  if (/\.(?:png|jpe?g)$/i.test(text)) return text;
  throw new CommandError(`--screenshot can't be "${text}". Give a file name that ends in .png or .jpg.`);
}

function readRoot(text: string): string {
  if (statSync(text, { throwIfNoEntry: false })?.isDirectory()) return resolve(text);
  throw new CommandError(`--root ${text} is not a folder.`);
}

function readSheetUrls(values: string[]): CheckOptions['readCrossOrigin'] {
  if (!values.length || values.includes('')) return values.length > 0;
  return values.map((text) => {
    if (/^https?:/i.test(text) && URL.canParse(text)) return new URL(text).href;
    throw new CommandError(
      `--read-cross-origin can't be "${text}". Give the sheet's whole URL, or no value for all.`,
    );
  });
}
