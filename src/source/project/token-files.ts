import { basename, isAbsolute, relative, sep } from 'node:path';
import type { TokenFile } from '../../report/report.ts';
import { scanSource } from '../scan.ts';
import { parseSource, validDefinitionsIn } from '../source.ts';
import type { Host } from './host.ts';

export const unreadableTokens = (path: string, cause: string): Error =>
  new Error(`The token file ${path} could not be read: ${cause}.`);

export const emptyTokens = (path: string): Error =>
  new Error(`The token file ${path} has no definitions. Name the file that holds the @custom-media rules.`);

/** For a page, which can read all that it is given, and so gets no absolute path. Throws if the file is of no use. */
export function readTokenFile(host: Host, path: string): TokenFile {
  let text: string;
  try {
    text = host.read(path);
  } catch (error) {
    throw unreadableTokens(path, (error as Error).message);
  }
  const way = relative(process.cwd(), path);
  const url = isAbsolute(way) ? basename(way) : way.replaceAll(sep, '/');
  if (!validDefinitionsIn(parseSource(scanSource(url, text))).length) throw emptyTokens(path);
  return { url, text };
}
