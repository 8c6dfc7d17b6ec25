import { relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { isSource, SOURCE_EXTENSIONS } from '../languages.ts';
import type { Host } from './host.ts';
import { walk } from './walk.ts';

export interface Found {
  /** Absolute. */
  files: string[];
  /** One line for each target that names nothing to read, and for each folder that could not be listed. */
  failures: string[];
}

const KINDS = SOURCE_EXTENSIONS.map((name) => `.${name}`).join(', ');

/** A glob, as the folder in which it starts and a test of the paths under that. */
function readGlob(pattern: string): { folder: string; depth: number; matches(path: string): boolean } {
  const { base, glob } = picomatch.scan(pattern.replaceAll(sep, '/'), { unescape: true });
  const folder = resolve(base);
  const test = picomatch(glob || '**', { dot: true });
  return {
    folder,
    depth: glob.includes('**') ? Infinity : glob.split('/').length,
    matches(path) {
      const way = relative(folder, path).replaceAll(sep, '/');
      return way === '' ? !glob : !way.startsWith('../') && test(way);
    },
  };
}

/** A target that starts with `!` takes files away from the others. */
export function findSources(host: Host, targets: readonly string[]): Found {
  const failures: string[] = [];
  const onError = (folder: string, error: unknown): void => {
    failures.push(`${relative('', folder) || '.'}: ${(error as Error).message}.`);
  };

  const filesOf = (target: string): string[] => {
    if (/^[a-z][\w+.-]+:\/\//i.test(target)) throw new Error('lint reads files. For a URL, use check');
    // A name such as [id].vue is a file before it is a glob.
    if (!host.kindOf(target) && picomatch.scan(target).isGlob) {
      const { folder, depth, matches } = readGlob(target);
      const files = host.kindOf(folder) ? walk(host, folder, depth, onError).filter(matches) : [];
      if (!files.length)
        throw new Error(
          `it matches no file that lint reads (${KINDS}), outside node_modules and what .gitignore names`,
        );
      return files;
    }
    if (host.kindOf(target) !== 'folder') {
      // Reading says why it isn't there.
      if (!host.kindOf(target)) host.read(target);
      if (!isSource(target)) throw new Error(`it is not a kind of file that lint reads (${KINDS})`);
      return [resolve(target)];
    }
    const files = walk(host, resolve(target), Infinity, onError);
    if (!files.length)
      throw new Error(
        `it holds no file that lint reads (${KINDS}), outside node_modules and what .gitignore names`,
      );
    return files;
  };

  const exclusions = targets.filter((each) => each.startsWith('!')).map((each) => readGlob(each.slice(1)));
  const named = targets.filter((each) => !each.startsWith('!'));
  const all = [...new Set(named.length ? named : ['.'])].flatMap((target) => {
    try {
      return filesOf(target);
    } catch (error) {
      failures.push(`${target}: ${(error as Error).message}.`);
      return [];
    }
  });
  const files = all.filter((path) => !exclusions.some(({ matches }) => matches(path)));
  if (all.length && !files.length) failures.push('The targets that start with ! leave no file to read.');
  return { files, failures };
}
