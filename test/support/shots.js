import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { command } from './command.js';

/** Runs the command in `cwd`, with `out` as its folder. */
export const shots = (cwd, ...args) => command(['shots', ...args, '--out', 'out'], { cwd });

/** A picture's size, and `at(x, y)`, which gives a pixel's colour in hex. A negative `y` counts from the bottom. */
export function pictureIn(cwd, name) {
  const { width, height, data } = PNG.sync.read(readFileSync(join(cwd, 'out', name)));
  const at = (x, y) => {
    const start = 4 * (((y + height) % height) * width + x);
    return data.toString('hex', start, start + 3);
  };
  return { width, height, at };
}

export const filesIn = (cwd) => readdirSync(join(cwd, 'out')).sort();

export const sheetIn = (cwd) => readFileSync(join(cwd, 'out/index.html'), 'utf8');
