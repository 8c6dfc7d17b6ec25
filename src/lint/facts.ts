// Source files as facts for analysis.

import { dirname, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Facts, Occurrence, Scope, SheetError } from '../analysis/facts.ts';
import type { UnknownSource } from '../analysis/file-facts.ts';
import { getOrInsert } from '../collections/maps.ts';
import { folderOfPackage, isInstalled, labelOfPath, packageNameOf } from '../project/packages.ts';
import type { Project, ProjectFile } from '../project/project.ts';
import type { Workspace } from '../project/workspace.ts';
import { urlOfPath } from '../project/workspace.ts';
import { START } from '../query/lines.ts';
import { brief } from '../report/phrases.ts';
import type { Location } from '../report/report.ts';
import { mayHoldDefinitions } from '../source/imports.ts';
import type { Source } from '../source/source.ts';
import { validDefinitionsIn } from '../source/source.ts';
import { adviceForScope } from './advice.ts';
import { definitionFactsOf } from './definition-facts.ts';
import type { FileGroup } from './groups.ts';

export function factsOf(group: FileGroup, workspace: Workspace, cwd: string): Facts {
  const { files, checked } = group;
  const projects = [...new Set(checked.map(({ project }) => project))];
  const sheetErrors = [...checked.flatMap(errorsOfFile), ...projects.flatMap(errorsOfConfigs)];
  const scope: Scope = { host: null, parent: null, definitions: definitionFactsOf(group, sheetErrors) };

  const occurrences = checked.flatMap(({ source }) => occurrencesIn(source, scope));

  const urlSets = new Map<ReadonlySet<ProjectFile>, Set<string>>();
  const urlsOf = ({ source }: ProjectFile): string[] => [
    source.url,
    ...source.definitions.map(({ location }) => location.url),
  ];
  const sees = new Map<string, Set<string>>();
  for (const file of checked) {
    const visible = group.visibleTo(file);
    if (visible)
      sees.set(
        file.source.url,
        getOrInsert(urlSets, visible, () => new Set([...visible].flatMap(urlsOf))),
      );
  }
  const outside = new Map<string, Location>();
  for (const { source, project, inPackage } of workspace.projects.size > 1 ? workspace.files.values() : [])
    if (!inPackage && !projects.includes(project))
      for (const { written, location } of validDefinitionsIn(source)) outside.set(written.name, location);

  return {
    url: pathToFileURL(cwd + sep).href,
    from: {
      kind: 'files',
      sees,
      unknownSources: [
        ...files.flatMap(unresolvedImportsOf),
        ...projects.flatMap(unknownSuppliesOf),
        ...projects.flatMap((project) => unreadConfigOf(project, scope, occurrences)),
      ],
      labelOf: (url) => labelOfPath(fileURLToPath(url), cwd),
      adviceFor(url, other) {
        const [path, home] = [fileURLToPath(url), fileURLToPath(other)];
        return adviceForScope(
          path,
          workspace.files.get(home) ?? { path: home },
          workspace.projectOf(dirname(path)),
          cwd,
        );
      },
      definedOutside: (name) => outside.get(name),
    },
    scopes: [scope],
    occurrences,
    unsupportedUses: checked.flatMap(({ source }) => source.unsupportedUses),
    builds: [],
    sheetErrors,
  };
}

function occurrencesIn({ uses }: Source, scope: Scope): Occurrence[] {
  const occurrences: Occurrence[] = [];
  for (const { use, list, parent, isMoved } of uses)
    occurrences.push({ use, list, scope, isMoved, parent: occurrences[parent] });
  return occurrences;
}

function errorsOfFile({ source: { url }, failure, scriptFailure }: ProjectFile): SheetError[] {
  if (failure)
    return [
      {
        kind: 'unreadable',
        failure: { failure, kind: 'response' },
        isForeign: false,
        location: { url, ...START },
      },
    ];
  return scriptFailure
    ? [{ kind: 'unreadable-script', text: scriptFailure, location: { url, ...START } }]
    : [];
}

const errorsOfConfigs = ({ toolchain }: Project): SheetError[] =>
  [...(toolchain?.reader.failures ?? [])].flatMap(([path, text]) =>
    isInstalled(path)
      ? []
      : { kind: 'unreadable-config', text, location: { url: urlOfPath(path), ...START } },
  );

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
    description: `The package ${brief(name)} is not installed.`,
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
  { toolchain, root }: Project,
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
