// The file of `--baseline`.
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Entry, entriesIn, keyOfAddress, textOfBaseline } from '../../layout/problem/baseline.ts';
import { causeOfFileError } from '../../project/hosts/file-errors.ts';
import { CommandError } from '../command-error.ts';
import { readJsonFile } from '../json-file.ts';
import { redacted } from '../output/secrets.ts';
import type { QueuedPage } from '../pages/queue.ts';

/** One that is about to be written needn't be there yet. Any other file is never written over. */
export function readBaseline(path: string, mayBeMissing: boolean): Entry[] {
  const entries = mayBeMissing && !existsSync(path) ? [] : entriesIn(readJsonFile('--baseline', path));
  if (!entries)
    throw new CommandError(
      `--baseline ${path} is not a report of version 1, nor a baseline of that version. Write a new file with --update-baseline.`,
    );
  return entries;
}

/** How a baseline names a page: by its file, or by the path of its URL. */
export const keyOfQueued = ({ label, address }: QueuedPage): string =>
  address.server
    ? label.replaceAll('\\', '/').replace(/^\.\/(?=.)|(?<=.)\/$/g, '')
    : keyOfAddress(address.url);

/** It is written beside its place and then renamed, so that a full disk leaves the one before it whole. */
export function writeBaseline(path: string, entries: Entry[]): void {
  const draft = `${path}.${process.pid}.part`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      draft,
      textOfBaseline(entries.map((entry) => ({ ...entry, text: entry.text && redacted(entry.text) }))),
    );
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new CommandError(`--baseline ${path} could not be written: ${causeOfFileError(error)}.`);
  }
}
