import { readFileSync } from 'node:fs';
import { decodeSheet } from '../download/decode.ts';
import { causeOfFileError } from '../project/hosts/file-errors.ts';
import { CommandError } from './command-error.ts';

/** The file of a flag, also in UTF-16, as PowerShell's `>` writes it. No message quotes it: it may hold a session. */
export function readJsonFile(flag: string, path: string): unknown {
  try {
    return JSON.parse(decodeSheet(readFileSync(path), '', 'utf-8').text);
  } catch (error) {
    const cause = error instanceof SyntaxError ? 'it is not valid JSON' : causeOfFileError(error);
    throw new CommandError(`${flag} ${path} could not be read: ${cause}.`);
  }
}
