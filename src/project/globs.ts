import { relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import type { Host } from './hosts/host.ts';
import type { WalkOptions } from './walk.ts';
import { walk } from './walk.ts';

export interface Glob {
  /** Where it starts. */
  folder: string;
  depth: number;
  matches(path: string): boolean;
}

export function readGlob(host: Host, pattern: string, cwd: string): Glob {
  const parts = pattern.replaceAll(sep, '/').split('/');
  // A folder such as `[id]` or `(shop)` is a folder before it is a pattern.
  const first = parts.findIndex(
    (part, index) =>
      picomatch.scan(part).isGlob &&
      !host.kindOf(
        resolve(
          cwd,
          parts
            .slice(0, index + 1)
            .join('/')
            .replace(/\\(.)/g, '$1'),
        ),
      ),
  );
  const base = (first < 0 ? parts : parts.slice(0, first)).join('/').replace(/\\(.)/g, '$1');
  const glob = first < 0 ? '' : parts.slice(first).join('/');
  const folder = host.resolve(resolve(cwd, base));
  // Brackets with no choice in them are those of a route group.
  const test = picomatch(glob.replace(/(?<![@!?*+\\])\(([^()|]*)\)/g, '\\($1\\)') || '**', { dot: true });
  return {
    folder,
    depth: glob.includes('**') ? Infinity : glob.split('/').length,
    matches(path) {
      const way = relative(folder, path).replaceAll(sep, '/');
      return way === '' ? !glob : !way.startsWith('../') && test(way);
    },
  };
}

export const isGlob = (pattern: string): boolean => picomatch.scan(pattern).isGlob;

/** The source files that a glob matches, without what git ignores. */
export function filesMatching(host: Host, pattern: string, cwd: string, options?: WalkOptions): string[] {
  const { folder, depth, matches } = readGlob(host, pattern, cwd);
  return host.kindOf(folder) === 'folder' ? walk(host, folder, { ...options, depth }).filter(matches) : [];
}
