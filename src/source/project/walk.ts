import { join, relative, resolve, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { isSource } from '../languages.ts';
import type { Host } from './host.ts';
import { foldersFrom, readIfThere } from './host.ts';

const SKIPPED = ['node_modules', '.git'];

/** One `.gitignore` file. */
interface Rules {
  folder: string;
  patterns: Ignore;
}

function rulesIn(host: Host, folder: string): Rules[] {
  const text = readIfThere(host, join(folder, '.gitignore'));
  return text === null ? [] : [{ folder, patterns: ignore({ ignorecase: false }).add(text) }];
}

/** The nearest file that has a word on the path decides, as in git. */
function isIgnored(path: string, isFolder: boolean, rules: Rules[]): boolean {
  for (const { folder, patterns } of rules.toReversed()) {
    const { ignored, unignored } = patterns.test(
      relative(folder, path).replaceAll(sep, '/') + (isFolder ? '/' : ''),
    );
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** From the repository's root, or with none, from the current folder. Outermost first. */
function foldersAbove(host: Host, start: string): string[] {
  const folders = foldersFrom(start);
  const root = folders.findIndex((folder) => host.kindOf(join(folder, '.git')));
  return folders.slice(1, (root < 0 ? folders.indexOf(resolve()) : root) + 1).reverse();
}

/** Links to folders are not followed, as in git. A folder that can't be listed goes to `onError`, and spares the rest. */
export function walk(
  host: Host,
  start: string,
  depth: number,
  onError: (folder: string, error: unknown) => void,
): string[] {
  const files: string[] = [];
  const visit = (folder: string, outer: Rules[], levels: number): void => {
    try {
      const entries = host.list(folder).sort((a, b) => (a.name < b.name ? -1 : 1));
      const rules = entries.some(({ name }) => name === '.gitignore')
        ? [...outer, ...rulesIn(host, folder)]
        : outer;
      for (const entry of entries) {
        const path = join(folder, entry.name);
        const isFolder = entry.isFolder;
        const isWanted = isFolder ? levels > 1 && !SKIPPED.includes(entry.name) : isSource(path);
        if (!isWanted || isIgnored(path, isFolder, rules)) continue;
        if (isFolder) visit(path, rules, levels - 1);
        else files.push(path);
      }
    } catch (error) {
      onError(folder, error);
    }
  };
  // Whoever names an ignored folder means it.
  const above = foldersAbove(host, start).flatMap((folder) => rulesIn(host, folder));
  visit(start, isIgnored(start, true, above) ? [] : above, depth);
  return files;
}
