// Source files as facts for analysis.

import { dirname, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Facts, Occurrence, Scope, SheetError } from '../analysis/facts.ts';
import { getOrInsert } from '../collections/maps.ts';
import { isInstalled, labelOfPath } from '../project/packages.ts';
import type { Project, ProjectFile } from '../project/project.ts';
import { withImports } from '../project/project.ts';
import { isTailwindEntry } from '../project/visibility.ts';
import type { Workspace } from '../project/workspace.ts';
import { urlOfPath } from '../project/workspace.ts';
import { START } from '../query/lines.ts';
import type { Location } from '../report/report.ts';
import { isSheet } from '../source/languages.ts';
import type { Source } from '../source/source.ts';
import { validDefinitionsIn } from '../source/source.ts';
import { adviceForScope, adviceForTailwind } from './advice.ts';
import { definitionFactsOf } from './definition-facts.ts';
import type { FileGroup } from './groups.ts';
import { unknownSourcesOf } from './unknown-sources.ts';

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
      unknownSources: unknownSourcesOf(files, projects, scope, occurrences),
      labelOf: (url) => labelOfPath(fileURLToPath(url), cwd),
      adviceFor(url, other) {
        const [path, home] = [fileURLToPath(url), fileURLToPath(other)];
        const file = workspace.files.get(home) ?? { path: home };
        const ofTailwind = withImports(files.filter(isTailwindEntry));
        return isSheet(home) && ofTailwind.some((each) => each.path === path)
          ? adviceForTailwind(path, file)
          : adviceForScope(path, file, workspace.projectOf(dirname(path)), cwd);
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

function errorsOfFile({ source: { url, unclosed }, failure, scriptFailure }: ProjectFile): SheetError[] {
  if (failure)
    return [
      {
        kind: 'unreadable',
        failure: { failure, kind: 'response' },
        isForeign: false,
        location: { url, ...START },
      },
    ];
  const errors = unclosed.map(
    ({ what, location }): SheetError => ({ kind: 'unclosed', text: what, location }),
  );
  if (scriptFailure)
    errors.push({ kind: 'unreadable-script', text: scriptFailure, location: { url, ...START } });
  return errors;
}

const errorsOfConfigs = ({ toolchain }: Project): SheetError[] =>
  [...(toolchain?.reader.failures ?? [])].flatMap(([path, text]) =>
    isInstalled(path)
      ? []
      : { kind: 'unreadable-config', text, location: { url: urlOfPath(path), ...START } },
  );
