// All that the command writes goes through here.
import { redacted } from './secrets.ts';

const { stdout, stderr, env } = process;

/** Characters that move the cursor, start an escape sequence, or reorder the text around them. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Text from a page, on one line and with nothing in it that a terminal or a CI runner would obey. */
export const safe = (text: unknown): string =>
  redacted(String(text))
    .replace(/[\t\n\f\r][\t\n\f\r ]*/g, ' ')
    .replace(UNSAFE, escaped)
    // GitHub's runner obeys `##[…]` anywhere in a line, on either stream.
    .replaceAll('##[', '## [');

/** JSON leaves some of the unsafe characters as they are. Escaped, they parse to the same. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value, (_, each) => (typeof each === 'string' ? redacted(each) : each), 2).replace(
    UNSAFE,
    (character) => (character === '\n' ? character : escaped(character)),
  );

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

export type TextStyle = keyof typeof STYLES;
export type Paint = (style: TextStyle, text: string) => string;

const hasColour = stdout.isTTY && !env.NO_COLOR && env.TERM !== 'dumb';

export const paint: Paint = (style, text) => (hasColour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);

export const canRewrite = stderr.isTTY && env.TERM !== 'dumb';
let showsProgress = false;

/** On a terminal, one line that the next output replaces. In a log, a line of its own. */
export function progress(text: string): void {
  if (!canRewrite) {
    if (text) stderr.write(`${safe(text)}\n`);
    return;
  }
  if (showsProgress) stderr.write('\r\x1b[K');
  stderr.write(safe(text).slice(0, (stderr.columns || 80) - 1));
  showsProgress = text !== '';
}

export function print(lines: string[]): void {
  progress('');
  if (lines.length) stdout.write(`${lines.join('\n')}\n`);
}

export function complain(message: string): void {
  progress('');
  stderr.write(`custom-media-devtools: ${safe(message)}\n`);
}

let writeError: Error | undefined;

/** Waits until all that was written has been taken. Resolves to the error that kept the output from being whole. */
export async function flushed(): Promise<Error | undefined> {
  await Promise.all([stdout, stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))));
  // A stream tells of its error after it has called back.
  await new Promise(setImmediate);
  return writeError;
}

// A reader such as `head` may leave early. The browser still has to be closed, and the exit code still counts.
stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') writeError ??= error;
});
stderr.on('error', () => {});
