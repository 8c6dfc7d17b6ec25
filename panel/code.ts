// The emulation as code to copy.

import type { Settings } from '../src/report/handle.ts';
import type { Value } from '../src/report/report.ts';

export interface Scene {
  settings: Settings;
  url: string;
  /** The sheets that the user has allowed. */
  allowed: string[];
  /** The name of the site's token file. */
  tokens: string | undefined;
}

const invertsPixels = ({ invertPixels, emulation }: Settings): boolean =>
  invertPixels && emulation['inverted-colors'] === 'inverted';

/** Code that runs as the body of a module in which `page` is a page of that library. */
function toScript(library: string, { settings, allowed, tokens }: Scene): string {
  const options = {
    ...(invertsPixels(settings) && { invertPixels: true }),
    ...(allowed.length > 0 && { readCrossOrigin: allowed }),
    ...(tokens && { tokens: [tokens] }),
  };
  const literal = (object: object): string => JSON.stringify(object, null, 2);
  return [
    `import { attach } from 'custom-media-devtools/${library}';`,
    '',
    `const media = await attach(page${Object.keys(options).length ? `, ${literal(options)}` : ''});`,
    `await media.emulate(${literal(settings.emulation)});`,
    '',
  ].join('\n');
}

/** One word for a POSIX shell. A control character could act as it is pasted, so it is spelt out. */
function quoted(word: string): string {
  if (/^[\w=:/.,@+-]+$/.test(word)) return word;
  if (!/\p{Cc}/u.test(word)) return `'${word.replaceAll("'", "'\\''")}'`;
  const spelt = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `$'${word.replace(/['\\]/g, '\\$&').replace(/\p{Cc}/gu, spelt)}'`;
}

function toCommand({ settings, url, allowed, tokens }: Scene): string {
  // Quotes keep a string from being read as a number or a boolean.
  const shown = (name: string, value: Value): Value =>
    typeof value === 'string' && name.startsWith('--') ? `"${value}"` : value;
  const words = [
    url,
    ...Object.entries(settings.emulation).flatMap(([name, value]) => [
      '--emulate',
      `${name}=${shown(name, value)}`,
    ]),
    ...(invertsPixels(settings) ? ['--invert-pixels'] : []),
    ...allowed.map((each) => `--read-cross-origin=${each}`),
    ...(tokens ? [`--tokens=${tokens}`] : []),
  ];
  return `npx custom-media-devtools check ${words.map(quoted).join(' ')}`;
}

export const FORMATS = {
  Puppeteer: (scene: Scene) => toScript('puppeteer', scene),
  Playwright: (scene: Scene) => toScript('playwright', scene),
  Command: toCommand,
};
