import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { QueryList } from '../../query/ast.ts';
import { isExternal } from '../imports.ts';
import { scanSource } from '../scan.ts';
import { type Import, parseSource, type Source } from '../source.ts';
import type { Host } from './host.ts';
import { ImportResolver, mayName } from './import-resolver.ts';
import { emptyTokens, unreadableTokens } from './token-files.ts';

export interface ProjectFile {
  path: string;
  source: Source;
  inPackage: boolean;
  /** Why it could not be read. Its source is then empty. */
  failure: string | null;
  /** The files that are compiled into it. */
  imports: ProjectFile[];
  unresolved: Import[];
}

export interface Project {
  files: ProjectFile[];
  tokens: ProjectFile[];
}

/** The files that these import, directly or not, and themselves. Each comes after its imports, as in the cascade. */
export function withImports(starts: readonly ProjectFile[]): ProjectFile[] {
  const order: ProjectFile[] = [];
  const seen = new Set<ProjectFile>();
  // No recursion, so that a chain of any length is safe.
  const stack = [{ file: null as ProjectFile | null, next: starts.values() }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const { value: file } = top.next.next();
    if (!file) {
      stack.pop();
      if (top.file) order.push(top.file);
    } else if (!seen.has(file)) {
      seen.add(file);
      stack.push({ file, next: file.imports.values() });
    }
  }
  return order;
}

/** Throws only for a token file that is of no use. Any other file that can't be read has a `failure`. */
export function readProject(
  host: Host,
  targets: readonly string[],
  tokenPaths: readonly string[],
  onProgress: (done: number, total: number) => void = () => {},
): Project {
  const files = new Map<string, ProjectFile>();
  const lists = new Map<string, QueryList>();
  const resolver = new ImportResolver(host);
  const add = (path: string, inPackage: boolean): ProjectFile => {
    const known = files.get(path);
    if (known) return known;
    let [text, failure]: [string, string | null] = ['', null];
    try {
      text = host.read(path);
    } catch (error) {
      failure = (error as Error).message;
    }
    const source = parseSource(scanSource(pathToFileURL(path).href, text), lists);
    const file = { path, source, inPackage, failure, imports: [], unresolved: [] };
    files.set(path, file);
    onProgress(files.size, Math.max(files.size, targets.length));
    return file;
  };
  const isInstalled = (path: string): boolean => path.includes(`${sep}node_modules${sep}`);

  for (const path of targets) add(host.resolve(path), false);
  const tokens = tokenPaths.map((given) => {
    const path = host.resolve(given);
    const file = add(path, isInstalled(path));
    if (file.failure) throw unreadableTokens(given, file.failure);
    return file;
  });

  // The loop goes on to the files that it adds.
  for (const file of files.values()) {
    for (const each of file.source.imports) {
      if (isExternal(each.specifier)) continue;
      const found = resolver.resolve(each.specifier, file.path, each.language);
      const inPackage = !!found && (found.inPackage || file.inPackage || isInstalled(found.path));
      const imported = found
        ? add(found.path, inPackage)
        : tokens.find(({ path }) => mayName(each.specifier, path));
      if (each.isLinked) continue;
      if (imported) file.imports.push(imported);
      else file.unresolved.push(each);
    }
  }

  for (const [index, file] of tokens.entries()) {
    if (!withImports([file]).some(({ source }) => source.definitions.length))
      throw emptyTokens(tokenPaths[index] as string);
  }
  return { files: withImports([...tokens, ...files.values()]), tokens };
}
