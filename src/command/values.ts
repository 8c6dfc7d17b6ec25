// Reads the value of each flag. A mistake gets a message that shows a right one.

import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { BROWSER_NAMES, type BrowserName } from '../automation/browsers/names.ts';
import { emulationError } from '../features/requests.ts';
import { EMULABLE_NAMES, featureOf, isEmulableName } from '../features/table.ts';
import type { Theme } from '../layout/sample.ts';
import { isWidthRange, RANGE_RULE } from '../layout/search/widths.ts';
import { suggest } from '../report/nearest.ts';
import { SEVERITIES } from '../report/problems.ts';
import type { Value } from '../report/report.ts';
import { CommandError } from './command-error.ts';
import { IDLE_EMULATION, SEVERITY_ORDER } from './verdict.ts';

const MAX_VIEWPORT = 10_000;
/** A bare number above this was probably meant as milliseconds. */
const MAX_BARE_SECONDS = 600;
const MAX_TIMEOUT = 24 * 60 * 60 * 1000;

export function readBrowser(text: string): BrowserName {
  const name = BROWSER_NAMES.find((each) => each === text.toLowerCase().replace('chromium', 'chrome'));
  if (!name) throw new CommandError(`The browser can't be "${text}". Choose ${BROWSER_NAMES.join(' or ')}.`);
  return name;
}

export function readViewport(text: string): { width: number; height: number } {
  const [width = 0, height = 0] = /^(\d+)[x×](\d+)$/i.exec(text)?.slice(1).map(Number) ?? [];
  if (Math.min(width, height) >= 1 && Math.max(width, height) <= MAX_VIEWPORT) return { width, height };
  throw new CommandError(
    `--viewport can't be "${text}". Give a width and a height from 1 to ${MAX_VIEWPORT}, such as 375x667.`,
  );
}

export function readTimeout(text: string): number {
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

export function readEmulated(text: string): [string, Value] {
  const [name, value] = readPair('--emulate', text);
  return [name, readValue('--emulate', name, value)];
}

export function readExpected(text: string): [string, Value | null] {
  const [name, value] = readPair('--expect', text);
  return [name, value === 'undefined' && !isEmulableName(name) ? null : readValue('--expect', name, value)];
}

export function readFailOn(text: string): string[] {
  const known = [...SEVERITY_ORDER, 'none', IDLE_EMULATION, ...Object.keys(SEVERITIES)];
  return text.split(',').map((part) => {
    const word = part.trim();
    if (known.includes(word)) return word;
    throw new CommandError(
      `--fail-on doesn't know "${word}".${suggest(word, known) || ` Choose from: ${known.join(', ')}.`}`,
    );
  });
}

export function readScreenshot(text: string): string {
  if (/\.(?:png|jpe?g)$/i.test(text)) return text;
  throw new CommandError(`--screenshot can't be "${text}". Give a file name that ends in .png or .jpg.`);
}

export function readRoot(text: string): string {
  if (statSync(text, { throwIfNoEntry: false })?.isDirectory()) return resolve(text);
  throw new CommandError(`--root ${text} is not a folder.`);
}

export function readSheetUrls(values: string[]): boolean | string[] {
  if (!values.length || values.includes('')) return values.length > 0;
  return values.map((text) => {
    if (/^https?:/i.test(text) && URL.canParse(text)) return new URL(text).href;
    throw new CommandError(
      `--read-cross-origin can't be "${text}". Give the sheet's whole URL, or no value for all.`,
    );
  });
}

export const readWhole =
  (flag: string, least: number, most: number, unit = '') =>
  (text: string): number => {
    const value = Number(new RegExp(`^(\\d+)(?:${unit})?$`).exec(text)?.[1]);
    if (value >= least && value <= most) return value;
    throw new CommandError(`--${flag} can't be "${text}". Give a whole number from ${least} to ${most}.`);
  };

export function readWidths(text: string): [number, number] {
  const [, from, to = from] = /^(\d+)(?:[-–](\d+))?$/.exec(text) ?? [];
  const range = [Number(from), Number(to)];
  if (isWidthRange(range)) return range;
  throw new CommandError(`--widths can't be "${text}". Give ${RANGE_RULE}, such as 320-1920.`);
}

export function readShard(text: string): { index: number; count: number } {
  const [part = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (part >= 1 && part <= count) return { index: part - 1, count };
  throw new CommandError(`--shard can't be "${text}". Give this part and the number of parts, such as 1/4.`);
}

export function readTheme(text: string): Theme {
  const [, name, value] = /^\[?([a-z_][\w:.-]*)=["']?(.*?)["']?\]?$/i.exec(text) ?? [
    text,
    'class',
    /^\.?([^\s=]+)$/.exec(text)?.[1],
  ];
  if (name && value !== undefined && (value || name !== 'class')) return { name, value };
  throw new CommandError(
    `--theme can't be "${text}". Give a class or an attribute, such as dark or data-theme=dark.`,
  );
}
