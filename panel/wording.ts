import type { Emulation, Location, Row, Settings, Value } from '../src/protocol.ts';

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const showValue = (value: Value | null | undefined): string =>
  value === null || value === undefined ? 'undefined' : JSON.stringify(value);

/** The path with which the message of a `cycle` starts. */
export const loopPathOf = (message: string): string => message.split(' is a loop', 1)[0] as string;

export function showFile({ url, sheet }: Location): string {
  if (sheet) return sheet;
  if (/^(?:data|blob):/.test(url)) return `${url.slice(0, 5)}…`;
  const name =
    url
      .replace(/[?#].*/s, '')
      .split('/')
      .findLast(Boolean) ?? url;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

export const showOrigin = ({ origin, inferred }: Row): string =>
  inferred
    ? 'inferred'
    : { css: 'CSS', script: 'script', emulation: 'emulation', 'source-map': 'source map' }[origin];

/** Code that runs as the body of a module in which `page` is a Puppeteer page. */
export function toPuppeteer({ emulation, invertPixels }: Settings, allowed: string[]): string {
  const options: Record<string, unknown> = {};
  if (invertPixels && emulation['inverted-colors'] === 'inverted') options.invertPixels = true;
  if (allowed.length) options.readCrossOrigin = allowed;
  const literal = (object: Emulation | typeof options): string => JSON.stringify(object, null, 2);
  return [
    "import { attach } from 'custom-media-devtools/puppeteer';",
    '',
    `const media = await attach(page${Object.keys(options).length ? `, ${literal(options)}` : ''});`,
    `await media.emulate(${literal(emulation)});`,
    '',
  ].join('\n');
}
