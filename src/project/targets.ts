// From files, folders and globs to the files that they name.

import { relative, resolve } from 'node:path';
import { isScript, isSource, STYLE_EXTENSIONS } from '../source/languages.ts';
import { mayHoldStyles } from '../source/scripts/styles.ts';
import { filesMatching, isGlob, readGlob } from './globs.ts';
import type { Host } from './hosts/host.ts';
import { readIfThere } from './hosts/host.ts';
import { walk } from './walk.ts';

export interface FoundFiles {
  /** Real paths. */
  files: string[];
  /** The folders that were named, and so are read whole. */
  folders: string[];
  /** Whether a target that starts with `!` takes a file away. */
  isExcluded(path: string): boolean;
  /** One line for each target that names nothing to read, and for each folder that could not be listed. */
  failures: string[];
}

const KINDS = `${STYLE_EXTENSIONS.map((name) => `.${name}`).join(', ')}, or a script with styles`;

export function findSources(host: Host, targets: readonly string[], cwd: string): FoundFiles {
  const failures: string[] = [];
  const folders: string[] = [];
  const onError = (folder: string, error: unknown): void => {
    failures.push(`${relative(cwd, folder) || '.'}: ${(error as Error).message}.`);
  };

  const filesOf = (target: string): string[] => {
    if (/^[a-z][\w+.-]+:\/\//i.test(target)) throw new Error('lint reads files. For a URL, use check');
    const path = resolve(cwd, target);
    const kind = host.kindOf(path);
    // A name such as [id].vue is a file before it is a glob.
    if (kind === 'file' || (!kind && !isGlob(target))) {
      // Reading says why it isn't there.
      if (!kind) host.read(path);
      if (!isSource(path)) throw new Error(`it is not a kind of file that lint reads (${KINDS})`);
      return [host.resolve(path)];
    }
    if (kind) folders.push(host.resolve(path));
    const files = kind ? walk(host, path, { onError }) : filesMatching(host, target, cwd, { onError });
    if (
      files.some((file) => !isScript(file)) ||
      files.some((file) => mayHoldStyles(readIfThere(host, file) ?? ''))
    )
      return files;
    throw new Error(
      `it ${kind ? 'holds' : 'matches'} no file that lint reads (${KINDS}), outside node_modules and what .gitignore names`,
    );
  };

  const exclusions = targets
    .filter((each) => each.startsWith('!'))
    .map((each) => readGlob(host, each.slice(1), cwd));
  const isExcluded = (path: string): boolean => exclusions.some(({ matches }) => matches(path));
  const named = targets.filter((each) => !each.startsWith('!'));
  const all = [...new Set(named.length ? named : ['.'])].flatMap((target) => {
    try {
      return filesOf(target);
    } catch (error) {
      failures.push(`${target}: ${(error as Error).message}.`);
      return [];
    }
  });
  const files = all.filter((path) => !isExcluded(path));
  if (all.length && !files.length) failures.push('The targets that start with ! leave no file to read.');
  return { files, folders: exclusions.length ? [] : folders, isExcluded, failures };
}
