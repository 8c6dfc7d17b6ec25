// Which project a file belongs to. Each package of a monorepo is one, and so is a folder with a build config of its own.

import { basename, dirname, join } from 'node:path';
import { getOrInsert } from '../collections/maps.ts';
import { isPostcssConfig, isScriptConfigOf, pluginNamed, TOOLS } from './config/tools.ts';
import type { Host } from './hosts/host.ts';
import { foldersFrom, namesIn } from './hosts/host.ts';
import { dependenciesOf, isWorkspaceRoot, manifestIn } from './packages.ts';

/** A package.json that names an entry and has no build, as the inner one of an Electron app, leaves that to the outer one. */
function isPackage(host: Host, folder: string): boolean {
  const manifest = manifestIn(host, folder);
  if (!manifest) return false;
  const hasBuild =
    ['scripts', 'devDependencies', 'peerDependencies', 'postcss', 'imports'].some(
      (field) => field in manifest,
    ) ||
    Object.keys(dependenciesOf(manifest)).some(
      (name) => pluginNamed(name) || TOOLS.some((tool) => tool.name === name),
    );
  const isStub = ['main', 'type'].some((field) => field in manifest) && !hasBuild;
  const outer = foldersFrom(folder)
    .slice(1)
    .find((each) => manifestIn(host, each));
  return !isStub || !outer || isWorkspaceRoot(host, outer);
}

const hasConfig = (names: string[]): boolean =>
  names.some(
    (name) =>
      name.includes('postcssrc') ||
      (name.includes('.config.') &&
        (isPostcssConfig(name) || TOOLS.some((tool) => isScriptConfigOf(tool, name)))),
  );

/** Gives a function that finds the root of the project that a folder is in. Null if nothing marks one. */
export function rootFinder(host: Host): (folder: string) => string | null {
  const roots = new Map<string, string | null>();
  const rootOf = (folder: string): string | null =>
    getOrInsert(roots, folder, () => {
      const names = namesIn(host, folder);
      if (
        names.includes('.git') ||
        (hasConfig(names) && basename(folder) !== '.storybook') ||
        (names.includes('package.json') && isPackage(host, folder))
      )
        return folder;
      // A project may have several tsconfig.json, so one marks a root only where nothing around it does.
      const outer = dirname(folder) === folder ? null : rootOf(dirname(folder));
      return outer ?? (names.some((name) => /^[jt]sconfig\.json$/.test(name)) ? folder : null);
    });
  return rootOf;
}

/** A project's folder and those around it, out to that of its workspace, or else of its own package. */
export function foldersOfWorkspace(host: Host, root: string): string[] {
  const all = foldersFrom(root);
  const folders = all.slice(0, all.findIndex((folder) => host.kindOf(join(folder, '.git'))) + 1 || undefined);
  const workspace = folders.findLastIndex((folder) => isWorkspaceRoot(host, folder));
  const own = folders.findIndex((folder) => manifestIn(host, folder));
  return folders.slice(0, Math.max(0, workspace, own) + 1);
}
