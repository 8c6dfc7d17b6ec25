// What may define names, and can't be read.

import { join } from 'node:path';
import type { Occurrence, Scope } from '../analysis/facts.ts';
import type { UnknownSource } from '../analysis/file-facts.ts';
import { folderOfPackage, packageNameOf } from '../project/packages.ts';
import type { Project, ProjectFile } from '../project/project.ts';
import { urlOfPath } from '../project/workspace.ts';
import { START } from '../query/lines.ts';
import { brief } from '../report/phrases.ts';
import { mayHoldDefinitions } from '../source/imports.ts';

const NAME_IT = 'Name the file with --tokens';

/** For a path that leads nowhere: the reason, if that is a package which the project lists and doesn't have. */
function uninstalled(
  specifier: string,
  { toolchain }: Project,
): Pick<UnknownSource, 'description' | 'advice'> | null {
  const name = packageNameOf(specifier.replace(/^.*node_modules[\\/]/s, ''));
  if (
    !toolchain?.dependencies.has(name) ||
    folderOfPackage(toolchain.reader.host, name, toolchain.reader.cwd)
  )
    return null;
  return {
    description: 'A package that the project lists is not installed.',
    advice: "Install the project's packages",
  };
}

const unresolvedImportsOf = ({ unresolved, project }: ProjectFile): UnknownSource[] =>
  unresolved.flatMap(({ specifier, location, by }) => {
    if (!mayHoldDefinitions(specifier) || (by === 'css' && project.toolchain?.followsImports === false))
      return [];
    const description = `The import of "${brief(specifier)}" could not be resolved.`;
    return { description, advice: NAME_IT, ...uninstalled(specifier, project), location, isGlobal: false };
  });

const unknownSuppliesOf = (project: Project): UnknownSource[] =>
  project.supplied.flatMap(({ supply: { by, value, location, advice }, file, isPartial }) => {
    if (advice || !(isPartial || file?.failure)) return [];
    const source = { advice: NAME_IT, location, isGlobal: true };
    if (typeof value !== 'string')
      return {
        ...source,
        description: `What the build gets by ${by} can't be known without running this config.`,
      };
    const description = `"${brief(value)}", which the build gets by ${by}, could not be ${file ? 'wholly read' : 'found'}.`;
    return { ...source, description, ...uninstalled(value, project) };
  });

/** A config that wasn't found may give names to every file. That is likely where most names in use are defined nowhere. */
function unreadConfigOf(
  { toolchain, workspace: root }: Project,
  scope: Scope,
  occurrences: Occurrence[],
): UnknownSource[] {
  const { compiles, compiler, stranger } = toolchain ?? {};
  if (!root || !(stranger || (compiles === 'unknown' && compiler?.name))) return [];
  const defined = new Set(scope.definitions.map(({ written }) => written.name));
  const used = [...new Set(occurrences.flatMap(({ list }) => list.names))];
  if (used.filter((name) => defined.has(name)).length * 2 >= used.length) return [];
  const description = stranger
    ? `The build has ${stranger}, which can't be followed.`
    : `No config was found for ${compiler?.name}.`;
  const location = { url: urlOfPath(join(root, 'package.json')), ...START };
  return [{ description, advice: NAME_IT, location, isGlobal: true }];
}

export function unknownSourcesOf(
  files: ProjectFile[],
  projects: Project[],
  scope: Scope,
  occurrences: Occurrence[],
): UnknownSource[] {
  const supplies = projects.flatMap(unknownSuppliesOf);
  const configs = supplies.length
    ? []
    : projects.flatMap((project) => unreadConfigOf(project, scope, occurrences));
  return [...files.flatMap(unresolvedImportsOf), ...supplies, ...configs];
}
