import type { Import, Source } from '../source/source.ts';
import type { Supply, Toolchain } from './config/toolchain.ts';
import type { ImportResolver } from './import-resolver.ts';

export interface ProjectFile {
  path: string;
  source: Source;
  /** An installed file belongs to the first project that imports it. */
  project: Project;
  /** It is installed, so the user can't change it. */
  inPackage: boolean;
  /** Why it could not be read. Its source is then empty. */
  failure: string | null;
  /** A script in it could not be parsed: why. Its styles have been read. */
  scriptFailure: string | null;
  /** How a file of a package was asked for. */
  specifier?: string;
  imports: { file: ProjectFile; by: Import['by'] }[];
  /** Its imports that lead nowhere. */
  unresolved: Import[];
}

/** Definitions that the configuration gives to the project's files. */
export interface Supplied {
  supply: Supply;
  /** Null where they can't be found or known. */
  file: ProjectFile | null;
  /** It may hold more than could be read. */
  isPartial: boolean;
}

/** Files that are built together. */
export interface Project {
  /** Null for files with no package.json, config or repository around them. */
  root: string | null;
  /** The folder in which files that bear on it can be: its own, or that of its workspace. */
  workspace: string | null;
  name: unknown;
  toolchain: Toolchain | null;
  resolver: ImportResolver;
  supplied: Supplied[];
}

/** The files that these import, directly or not, and themselves. Each comes after its imports, as in the cascade. */
export function withImports(
  starts: readonly ProjectFile[],
  follows: (by: Import['by']) => boolean = (by) => by !== 'link',
): ProjectFile[] {
  const order: ProjectFile[] = [];
  const seen = new Set<ProjectFile>();
  // No recursion, so that a chain of any length is safe.
  const stack = starts.toReversed().map((file) => ({ file, isDone: false }));
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { file, isDone } = top;
    if (isDone) order.push(file);
    if (seen.has(file)) continue;
    seen.add(file);
    stack.push({ file, isDone: true });
    for (const each of file.imports.toReversed())
      if (follows(each.by)) stack.push({ file: each.file, isDone: false });
  }
  return order;
}
