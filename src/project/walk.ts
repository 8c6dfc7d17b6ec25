import { join, resolve, sep } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { isSource } from '../source/languages.ts';
import type { Host } from './hosts/host.ts';
import { foldersFrom, readIfThere } from './hosts/host.ts';

const SKIPPED = ['node_modules', '.git', '.yarn'];

const SCRIPT_OR_PAGE =
  /\.(?:[cm]?[jt]sx?|html?|vue|svelte|astro|njk|liquid|hbs|twig|php|erb)$|^package\.json$/;

/** One `.gitignore` file. */
interface Rules {
  folder: string;
  patterns: Ignore;
}

function rulesIn(host: Host, folder: string): Rules[] {
  const text = readIfThere(host, join(folder, '.gitignore'));
  return text === null ? [] : [{ folder, patterns: ignore({ ignorecase: false }).add(text) }];
}

/**
 * The rules for what is inside `path`, or null if git ignores it. The nearest file that has a word on it decides.
 * An outer file that names a folder would go on to exclude all that is in it, so it is told to take the folder back.
 */
function rulesInside(path: string, isFolder: boolean, rules: Rules[]): Rules[] | null {
  const wayFrom = (folder: string): string =>
    path.slice(folder.length).replaceAll(sep, '/').replace(/^\//, '') + (isFolder ? '/' : '');
  const verdicts = rules.map(({ folder, patterns }) => patterns.test(wayFrom(folder)));
  if (verdicts.findLast(({ ignored, unignored }) => ignored || unignored)?.ignored) return null;
  return rules.map(({ folder, patterns }, index) => {
    if (!verdicts[index]?.ignored) return { folder, patterns };
    const way = wayFrom(folder).replace(/[\\*?[\]]/g, '\\$&');
    return { folder, patterns: ignore({ ignorecase: false }).add(patterns).add(`!/${way}`) };
  });
}

/** From the repository's root, or with none, from the current folder. Outermost first. */
function foldersAbove(host: Host, start: string): string[] {
  const folders = foldersFrom(start);
  const root = folders.findIndex((folder) => host.kindOf(join(folder, '.git')));
  return folders.slice(1, (root < 0 ? folders.indexOf(resolve()) : root) + 1).reverse();
}

/** Whether git ignores a file or a folder. */
export const isIgnored = (host: Host, path: string): boolean =>
  !rulesInside(
    path,
    host.kindOf(path) === 'folder',
    foldersAbove(host, path).flatMap((folder) => rulesIn(host, folder)),
  );

export interface WalkOptions {
  depth?: number;
  /** By a file's name. */
  wants?(name: string): boolean;
  /** A folder that can't be listed spares the rest. */
  onError?(folder: string, error: unknown): void;
}

/** Whether a script, a page, a template or a `package.json` under `root` has a text that passes the test. */
export const someScriptOrPage = (host: Host, root: string, test: (text: string) => boolean): boolean =>
  walk(host, root, { wants: (name) => SCRIPT_OR_PAGE.test(name) }).some((path) =>
    test(readIfThere(host, path) ?? ''),
  );

/** The real paths of the files. Links to folders are not followed, as in git. */
export function walk(
  host: Host,
  given: string,
  { depth = Infinity, wants = isSource, onError }: WalkOptions = {},
): string[] {
  const files: string[] = [];
  const visit = (folder: string, outer: Rules[], levels: number): void => {
    try {
      const entries = host.list(folder).toSorted((a, b) => (a.name < b.name ? -1 : 1));
      const rules = entries.some(({ name }) => name === '.gitignore')
        ? [...outer, ...rulesIn(host, folder)]
        : outer;
      for (const { name, isFolder, isLink } of entries) {
        if (isFolder ? levels < 2 || SKIPPED.includes(name) : !wants(name)) continue;
        const path = folder.endsWith(sep) ? folder + name : folder + sep + name;
        const inside = rulesInside(path, isFolder, rules);
        if (inside && isFolder) visit(path, inside, levels - 1);
        else if (inside) files.push(isLink ? host.resolve(path) : path);
      }
    } catch (error) {
      onError?.(folder, error);
    }
  };
  const start = host.resolve(given);
  // Whoever names an ignored folder means it.
  visit(
    start,
    rulesInside(
      start,
      true,
      foldersAbove(host, start).flatMap((folder) => rulesIn(host, folder)),
    ) ?? [],
    depth,
  );
  return files;
}
