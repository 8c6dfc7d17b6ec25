import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { getOrInsert } from '../../collections/maps.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { foldersFrom } from '../../project/hosts/host.ts';

/** The folders around a path that hold a package.json, nearest first. */
const packagesAround = (path: string): string[] =>
  foldersFrom(path).filter(
    (folder) => DISK.kindOf(join(folder, 'package.json')) && !folder.split(sep).includes('node_modules'),
  );

/** By the current folder and that of a file. */
const projects = new Map<string, string>();

/**
 * The current folder, if the file belongs to the same package or workspace. Otherwise the file's own package:
 * a path from an unrelated folder would spell out where the project is on this machine.
 */
export function projectOf(file: string | undefined): string {
  const here = process.cwd();
  return file ? getOrInsert(projects, `${here}\0${dirname(file)}`, () => findProject(file, here)) : here;
}

function findProject(file: string, here: string): string {
  const around = packagesAround(dirname(file));
  const isRelated = packagesAround(here).some((folder) => around.includes(folder));
  const isBelow = !around.length && dirname(here) !== here && file.startsWith(here + sep);
  return isRelated || isBelow ? here : (around[0] ?? dirname(file));
}

/** Build tools add a query to the name of a component's styles, Svelte adds an ending, and Turbopack repeats one. */
export const fileOf = (id: string): string =>
  DISK.kindOf(id) ? id : id.replace(/\?.*|\.vite-preprocess\.\w+$|(?<=\.css)(?:\.module)?\.css$/s, '');

export function pathIn(project: string, file: string): string {
  const path = relative(project, file);
  // Nothing in common but the root of the disk, or not even that.
  const isApart = isAbsolute(path) || (path.startsWith('..') && file.split(sep)[1] !== project.split(sep)[1]);
  return isApart ? basename(file) : path.split(sep).join('/');
}
