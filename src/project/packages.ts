// Packages: their package.json, and the files that they export.

import { dirname, join, relative, sep } from 'node:path';
import { exports, imports } from 'resolve.exports';
import { getOrInsert } from '../collections/maps.ts';
import type { Host } from './hosts/host.ts';
import { foldersFrom, readIfThere } from './hosts/host.ts';
import { walk } from './walk.ts';

/** A package.json. Nothing in it is taken on trust. */
export interface Manifest {
  name?: unknown;
  version?: unknown;
  scripts?: object;
  dependencies?: object;
  devDependencies?: object;
  peerDependencies?: object;
  [field: string]: unknown;
}

export function manifestIn(host: Host, folder: string): Manifest | null {
  const text = readIfThere(host, join(folder, 'package.json'));
  try {
    return text === null ? null : Object(JSON.parse(text));
  } catch {
    return {};
  }
}

/** The range of each package that a package.json lists. */
export const dependenciesOf = (manifest: Manifest | null): Record<string, unknown> => ({
  ...manifest?.peerDependencies,
  ...manifest?.devDependencies,
  ...manifest?.dependencies,
});

/** The package that a specifier such as `@acme/ui/media.css` starts with. */
export const packageNameOf = (specifier: string): string =>
  /^~?((?:@[^/]+\/)?[^/]*)/.exec(specifier)?.[1] ?? '';

/** In node_modules, or else among the packages of the workspace. */
export function folderOfPackage(host: Host, name: string, start: string): string | undefined {
  const folders = foldersFrom(start);
  const installed = folders.map((each) => join(each, 'node_modules', name)).find((each) => host.kindOf(each));
  return installed ?? workspacePackages(host, folders).get(name);
}

export const isInstalled = (path: string): boolean => /[\\/]node_modules[\\/]/.test(path);

/** An installed file by the name of its package and its path in that, or else by its path from `cwd`. */
export const labelOfPath = (path: string, cwd: string): string =>
  (isInstalled(path) ? path.replace(/^.*[\\/]node_modules[\\/]/s, '') : relative(cwd, path)).replaceAll(
    sep,
    '/',
  );

/** Where a request such as `ui/media` or `#tokens` may lead, most likely first. `fields` are also its conditions. */
export function placesInPackages(host: Host, request: string, start: string, fields: string[]): string[] {
  const [, name = '', subpath = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)/s.exec(request) ?? [];
  const isOwn = request.startsWith('#');
  const folder = isOwn
    ? foldersFrom(start).find((each) => manifestIn(host, each))
    : folderOfPackage(host, name, start);
  if (!folder) return [];
  const manifest: Manifest = manifestIn(host, folder) ?? {};
  const mapped = [[], ['import'], ['require']].flatMap((more) => {
    try {
      const options = { conditions: [...fields, ...more], unsafe: true };
      return (
        (isOwn
          ? imports({ name: '.', ...manifest }, request, options)
          : exports({ ...manifest, name }, `.${subpath}`, options)) || []
      );
    } catch {
      return [];
    }
  });
  const named =
    subpath || isOwn
      ? []
      : [...fields, 'main'].map((field) => manifest[field]).filter((each) => typeof each === 'string');
  return [...mapped, ...named, ...(isOwn ? [] : [subpath])].map((path) => join(folder, path));
}

export const isWorkspaceRoot = (host: Host, folder: string): boolean =>
  !!manifestIn(host, folder)?.workspaces ||
  ['pnpm-workspace.yaml', 'lerna.json', 'nx.json'].some((name) => host.kindOf(join(folder, name)));

/** How many folders below a workspace's root its packages are sought. */
const WORKSPACE_DEPTH = 4;

const workspaces = new WeakMap<Host, Map<string, Map<string, string>>>();

/** The folders of a workspace's packages by their names, for a clone in which they aren't linked yet. */
function workspacePackages(host: Host, folders: string[]): Map<string, string> {
  const root = folders.find((folder) => isWorkspaceRoot(host, folder));
  return getOrInsert(
    getOrInsert(workspaces, host, () => new Map()),
    root ?? '',
    () => {
      const files = root
        ? walk(host, root, { depth: WORKSPACE_DEPTH, wants: (name) => name === 'package.json' })
        : [];
      return new Map(files.map((file) => [`${manifestIn(host, dirname(file))?.name}`, dirname(file)]));
    },
  );
}
