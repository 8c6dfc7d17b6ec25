// How to give a file the definitions of another, in the way that works with its build.

import { dirname } from 'node:path';
import { GLOBAL_DATA, LIGHTNING_CSS, TAILWIND } from '../project/config/tools.ts';
import { isInstalled, labelOfPath } from '../project/packages.ts';
import type { Project, ProjectFile } from '../project/project.ts';
import { extensionOf, isSheet, languageNamed } from '../source/languages.ts';

/** What to import in a file to get another. An installed one goes by the name of its package. */
export function specifierFor(path: string, other: Pick<ProjectFile, 'path' | 'specifier'>): string {
  return (
    other.specifier ??
    labelOfPath(other.path, dirname(path)).replace(/^(?!\.\.\/)/, isInstalled(other.path) ? '' : './')
  );
}

export const adviceForTailwind = (path: string, other: Pick<ProjectFile, 'path' | 'specifier'>): string =>
  `Tailwind compiles this sheet before any plugin runs, so a production build fails. Add @import ${JSON.stringify(specifierFor(path, other))}; to this file.`;

export function adviceForScope(
  path: string,
  other: Pick<ProjectFile, 'path' | 'specifier'>,
  { toolchain, supplied }: Pick<Project, 'toolchain' | 'supplied'>,
  cwd: string,
): string {
  const { advice } = supplied.find(({ file }) => file?.path === other.path)?.supply ?? {};
  if (advice) return advice;
  const specifier = JSON.stringify(specifierFor(path, other));
  const globalData = `${labelOfPath(other.path, toolchain?.reader.cwd ?? cwd)} to the build with ${GLOBAL_DATA}`;
  const isSass = /\.s[ac]ss$/.test(path);
  if (!isSheet(other.path))
    return 'Move the definition to a sheet of its own, and import that in both files.';
  if (toolchain?.followsImports === false && !isSass) {
    const { tool, compiler } = toolchain;
    if (compiler === LIGHTNING_CSS)
      return `This build compiles each file by itself, before it follows @import. Define the name in this file, or compile with postcss-custom-media and give ${globalData}.`;
    return `${tool?.label} follows @import only after ${compiler?.name} has run. Give ${globalData}, before ${compiler?.name}.`;
  }
  const rule = `Add ${isSass ? '@use' : '@import'} ${specifier};`;
  // Global data is read as plain CSS, and only by PostCSS.
  const isPlain = !languageNamed(extensionOf(other.path))?.preprocessed;
  return isPlain && toolchain?.compiler !== LIGHTNING_CSS && toolchain?.compiler !== TAILWIND
    ? `${rule} or give ${globalData}.`
    : `${rule} to this file.`;
}
