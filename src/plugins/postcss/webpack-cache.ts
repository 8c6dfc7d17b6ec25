// webpack's persistent cache takes a loader's result to depend on files alone. Whether there are marks also depends on
// the environment. So a result is made to depend on a file that is gone when the process has ended.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Result } from 'postcss';
import { PLUGIN_NAME } from '../marks/check-options.ts';
import { isLoaded } from '../marks/loaded.ts';

/** Null where webpack isn't running, or the file can't be written. */
let file: string | null | undefined;

function create(): string | null {
  if (!isLoaded('postcss-loader')) return null;
  try {
    const folder = mkdtempSync(join(tmpdir(), `${PLUGIN_NAME}-`));
    process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
    writeFileSync(join(folder, 'build'), '');
    return join(folder, 'build');
  } catch {
    return null;
  }
}

export function keepOutOfCache(result: Result): void {
  if (file === undefined) file = create();
  if (file) result.messages.push({ type: 'dependency', plugin: PLUGIN_NAME, file, parent: result.opts.from });
}
