import { dirname } from 'node:path';

/** Where a project's files come from: the disk, or the disk with an editor's unsaved text in front of it. */
export interface Host {
  /** Throws an error whose message says why it can't, as a clause. */
  read(path: string): string;
  /** Throws as `read` does. A link to a folder is no folder. */
  list(folder: string): { name: string; isFolder: boolean }[];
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
