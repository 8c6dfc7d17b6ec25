// What the project's own files say, for the definitions that a plugin isn't shown.

import { dirname } from 'node:path';
import type { ImportPaths } from '../../project/config/aliases.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { withMemory } from '../../project/hosts/host.ts';
import { ImportResolver } from '../../project/import-resolver.ts';
import { type Project, type ProjectFile, withImports } from '../../project/project.ts';
import { suppliedFiles } from '../../project/visibility.ts';
import { Workspace } from '../../project/workspace.ts';
import type { DefinitionFact } from '../../resolve/definition-fact.ts';
import { rankSources } from '../../source/ranking.ts';

const definitionsIn = (files: ProjectFile[]): DefinitionFact[] =>
  rankSources(files.map(({ source }) => source)).filter(({ list }) => list.text);

/** For one run of a compiler. Nothing is read until it is asked for. */
export class ProjectSources {
  readonly #workspace: Workspace;
  readonly #resolver: ImportResolver;

  /** `paths` are the bundler's real ones, where a plugin is told them. */
  constructor(paths?: ImportPaths) {
    this.#workspace = new Workspace(withMemory(DISK), paths);
    this.#resolver = new ImportResolver(DISK, paths);
  }

  projectOf(file: string): Project {
    return this.#workspace.projectOf(dirname(file));
  }

  /** Most imports can be followed without reading a config. */
  resolve(specifier: string, file: string, language: string): string | null {
    const folder = dirname(file);
    return (
      this.#resolver.resolve(specifier, folder, language) ??
      (/^(?:\.|sass:)/.test(specifier)
        ? null
        : this.projectOf(file).resolver.resolve(specifier, folder, language))
    );
  }

  /** Those of a file and of all that it imports. */
  definitionsFrom(file: string): DefinitionFact[] {
    const entry = this.#workspace.add(file);
    this.#workspace.followImports();
    return definitionsIn(withImports(entry ? [entry] : []));
  }

  /** Those that the config gives to the compiler as an option, such as `importFrom`. */
  definitionsByConfig(file: string): DefinitionFact[] {
    return definitionsIn(suppliedFiles(this.projectOf(file), false));
  }
}
