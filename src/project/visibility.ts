// Which files' definitions are visible when a file is compiled.

import { basename } from 'node:path';
import { addTo } from '../collections/maps.ts';
import type { Import } from '../source/source.ts';
import { mayName } from './import-resolver.ts';
import type { Project, ProjectFile } from './project.ts';
import { withImports } from './project.ts';
import type { Workspace } from './workspace.ts';

/** What a file is taken to see: all of its project, or what its compiler gets. */
export const SCOPES = ['project', 'file'] as const;

export type ScopeName = (typeof SCOPES)[number];

/** CSS modules and the styles of components are compiled one at a time in every build. */
const STANDS_ALONE = /\.(?:module\.\w+|vue|svelte|astro)$/;

/** Whether it is known what the project's compiler is given besides a file and its imports. */
const knowsSupplies = ({ toolchain, supplied }: Project): boolean =>
  toolchain?.compiles === 'yes' &&
  !toolchain.stranger &&
  !supplied.some(({ supply, isPartial }) => isPartial && !supply.advice);

/** With no scope given, a file is judged as its compiler would judge it, wherever that is known. */
export const isFileScope = (project: Project, scope?: ScopeName, path = ''): boolean =>
  scope
    ? scope === 'file'
    : knowsSupplies(project) && (!!project.toolchain?.takesOneFile || STANDS_ALONE.test(path));

export type Visibility = Map<ProjectFile, ReadonlySet<ProjectFile> | null>;

/** Tailwind follows the imports of such a sheet itself, and compiles it before global data is added. */
export const isTailwindEntry = ({ project, source }: ProjectFile): boolean =>
  !!project.toolchain?.tailwindCompiles &&
  source.imports.some(({ specifier }) => specifier === 'tailwindcss');

const followedFrom =
  (entry: ProjectFile) =>
  (by: Import['by']): boolean =>
    by === 'preprocessor' ||
    (by === 'css' && (entry.project.toolchain?.followsImports !== false || isTailwindEntry(entry)));

/** The files that the configuration gives to the compiler, for a plain file or a preprocessed one. */
export function suppliedFiles({ supplied }: Pick<Project, 'supplied'>, preprocessed: boolean): ProjectFile[] {
  return supplied.flatMap(({ supply, file }) => {
    if (!file || supply.advice || (supply.prependedTo === 'preprocessed' && !preprocessed)) return [];
    // A plugin parses the file that it is given, and nothing else.
    return supply.prependedTo ? withImports([file]) : file;
  });
}

const maySupplyDefinitions = ({ source, unresolved }: ProjectFile): boolean =>
  source.definitions.length + unresolved.length > 0;

/**
 * Maps each file to the files that are visible when it is compiled. A compiler gets an entry with its imports written
 * in, so a file sees all that any entry above it brings together. Null for a partial that nothing is known to import.
 */
export function visibleFiles({ files, tokens }: Workspace): Visibility {
  const everywhere = withImports(tokens);
  const all = withImports([...files.values()]);
  const unresolved = [...new Set(all.flatMap((file) => file.unresolved.map(({ specifier }) => specifier)))];
  const bundles = new Map<ProjectFile, Set<ProjectFile>[]>();
  const unknown = new Set<ProjectFile>();
  // Importers come after their imports, so from the end, a file that is in no bundle yet is an entry.
  for (const entry of all.toReversed()) {
    if (bundles.has(entry)) continue;
    const { project, source, path } = entry;
    const members = withImports([entry], followedFrom(entry));
    const supplied = project.supplied.filter(
      ({ supply }) => supply.by !== 'global data' || !isTailwindEntry(entry),
    );
    const bundle = new Set(
      [...everywhere, ...suppliedFiles({ supplied }, source.preprocessed), ...members].filter(
        maySupplyDefinitions,
      ),
    );
    const isPartial =
      (source.preprocessed && basename(path).startsWith('_')) ||
      unresolved.some((each) => mayName(each, path));
    for (const member of members) {
      addTo(bundles, member, bundle);
      if (isPartial) unknown.add(member);
    }
  }
  const union = ([first, ...others]: Set<ProjectFile>[]): Set<ProjectFile> =>
    first && !others.length ? first : new Set([first ?? [], ...others].flatMap((bundle) => [...bundle]));
  return new Map([...bundles].map(([file, sets]) => [file, unknown.has(file) ? null : union(sets)]));
}
