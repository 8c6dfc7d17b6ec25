import { dirname } from 'node:path';
import { getOrInsert } from '../../collections/maps.ts';

/** Where a project's files come from: the disk, or the disk with an editor's unsaved text in front of it. */
export interface Host {
  /** Throws an error whose message says why it can't, as a clause. */
  read(path: string): string;
  /** Throws as `read` does. A link to a folder is no folder. */
  list(folder: string): { name: string; isFolder: boolean; isLink: boolean }[];
  kindOf(path: string): 'file' | 'folder' | null;
  /** With links followed. A path that leads nowhere stays as it is. */
  resolve(path: string): string;
}

/** For a file that may be missing. */
export function readIfThere(host: Host, path: string): string | null {
  try {
    return host.kindOf(path) === 'file' ? host.read(path) : null;
  } catch {
    return null;
  }
}

/** A folder, and those around it. */
export const foldersFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...foldersFrom(dirname(folder))];

/** The names in a folder, or none if it can't be listed. */
export function namesIn(host: Host, folder: string): string[] {
  try {
    return host.list(folder).map(({ name }) => name);
  } catch {
    return [];
  }
}

/** A host that asks about each folder and path once. Texts aren't kept, but for those of package.json. */
export function withMemory(host: Host): Host {
  const remembered = <Result>(ask: (path: string) => Result): ((path: string) => Result) => {
    const answers = new Map<string, Result>();
    return (path) => getOrInsert(answers, path, ask);
  };
  const readManifest = remembered(host.read);
  return {
    read: (path) => (path.endsWith('package.json') ? readManifest(path) : host.read(path)),
    list: remembered(host.list),
    kindOf: remembered(host.kindOf),
    resolve: remembered(host.resolve),
  };
}
