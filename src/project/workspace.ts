// Reads files, with all that they import and all that their projects' configurations bring in.

import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { QueryList } from '../query/ast.ts';
import type { Location } from '../report/report.ts';
import type { DefinitionFact } from '../resolve/definition-fact.ts';
import { isExternal } from '../source/imports.ts';
import { extensionOf, isScript, isSheet } from '../source/languages.ts';
import { scanSource } from '../source/scan.ts';
import { addScript, addScriptsOfMarkup, mayHoldStyles } from '../source/scripts/styles.ts';
import type { Source } from '../source/source.ts';
import { parseSource } from '../source/source.ts';
import type { ImportPaths } from './config/aliases.ts';
import { ConfigReader } from './config/config-reader.ts';
import { definitionsInObject } from './config/definitions.ts';
import type { Supply, Toolchain } from './config/toolchain.ts';
import { toolchainOf } from './config/toolchain.ts';
import { unwrap, valueAt } from './config/values.ts';
import { filesMatching } from './globs.ts';
import type { Host } from './hosts/host.ts';
import { ImportResolver, mayName } from './import-resolver.ts';
import { isInstalled, manifestIn } from './packages.ts';
import type { Project, ProjectFile, Supplied } from './project.ts';
import { withImports } from './project.ts';
import { foldersOfWorkspace, rootFinder } from './roots.ts';

export class Workspace {
  /** A file's key is its real path. */
  readonly files = new Map<string, ProjectFile>();
  readonly projects = new Map<string | null, Project>();
  /** The files that the user has named as token files. Every file sees them. */
  readonly tokens: ProjectFile[] = [];
  readonly host: Host;
  readonly #rootOf: (folder: string) => string | null;
  readonly #lists = new Map<string, QueryList>();
  /** Files whose imports have yet to be followed. */
  readonly #unfollowed: ProjectFile[] = [];

  readonly #paths: ImportPaths | undefined;

  /** `paths` are those of a bundler that is running. They go before what its config is read to say. */
  constructor(host: Host, paths?: ImportPaths) {
    this.host = host;
    this.#paths = paths;
    this.#rootOf = rootFinder(host);
  }

  projectOf(folder: string): Project {
    const root = this.#rootOf(folder);
    const known = this.projects.get(root);
    if (known) return known;
    const folders = root === null ? null : foldersOfWorkspace(this.host, root);
    const toolchain = folders && toolchainOf(this.host, folders);
    const project: Project = {
      root,
      workspace: folders?.at(-1) ?? null,
      name: root && manifestIn(this.host, root)?.name,
      toolchain,
      resolver: new ImportResolver(this.host, {
        aliases: [this.#paths, toolchain].flatMap((each) => each?.aliases ?? []),
        loadPaths: [this.#paths, toolchain].flatMap((each) => each?.loadPaths ?? []),
      }),
      supplied: [],
    };
    this.projects.set(root, project);
    project.supplied = (toolchain?.supplies ?? []).flatMap((supply) => this.#supplied(supply, project));
    return project;
  }

  /** Call `followImports` after the last. Null for a script with no styles. */
  add(path: string, importer?: Project): ProjectFile | null {
    const inPackage =
      !!importer && isInstalled(path) && isInstalled(sep + relative(importer.root ?? '', path));
    const project = inPackage ? importer : this.projectOf(dirname(path));
    const known = this.files.get(path);
    if (known) return known;
    let [text, failure, scriptFailure]: [string, string | null, string | null] = ['', null, null];
    try {
      text = this.host.read(path);
    } catch (error) {
      failure = (error as Error).message;
    }
    // A script that can't be read is most often a bundle, or test data.
    if (isScript(path) && !mayHoldStyles(text)) return null;
    const scanned = scanSource(urlOfPath(path), text);
    const source = parseSource(scanned, this.#lists);
    try {
      if (isScript(path))
        addScript(source, scanned.text, { start: 0, end: text.length }, extensionOf(path), this.#lists);
      else if (scanned.tags.length) addScriptsOfMarkup(source, scanned, this.#lists);
    } catch (error) {
      scriptFailure = (error as Error).message;
    }
    return this.#keep(path, {
      path,
      source,
      project,
      inPackage,
      failure,
      scriptFailure,
      imports: [],
      unresolved: [],
    });
  }

  /** `given` is a path from `cwd`, or a package's name. Throws if the file is of no use. */
  addTokens(given: string, cwd: string): ProjectFile {
    const project = this.projectOf(cwd);
    const path = this.#locate(given, [cwd], project) ?? resolve(cwd, given);
    const reader = new ConfigReader(this.host, cwd);
    const file = this.#addDefinitions(path, project, reader).file as ProjectFile;
    const failure = file.failure ?? reader.failures.get(path);
    if (failure) throw new Error(`The token file ${given} could not be read: ${failure}.`);
    if (file.inPackage && !this.host.kindOf(resolve(cwd, given))) file.specifier = given;
    this.followImports();
    if (
      !withImports([file]).some(({ source }) =>
        source.definitions.some(({ written }) => !written.invalid || written.name),
      )
    )
      throw new Error(
        `The token file ${given} has no definitions. Name the file that holds the @custom-media rules.`,
      );
    this.tokens.push(file);
    return file;
  }

  followImports(): void {
    for (let file = this.#unfollowed.pop(); file; file = this.#unfollowed.pop()) {
      const folder = dirname(file.path);
      for (const each of file.source.imports) {
        const { specifier, language, by } = each;
        if (isExternal(specifier)) continue;
        const paths = specifier.includes('*')
          ? filesMatching(this.host, specifier, folder, { wants: isSheet })
          : [file.project.resolver.resolve(specifier, folder, language) ?? []].flat();
        const imported = paths.flatMap((path) => this.add(path, file.project) ?? []);
        // A token file stands for an alias that ends in its name.
        if (!paths.length) imported.push(...this.tokens.filter(({ path }) => mayName(specifier, path)));
        for (const other of imported) {
          if (other.inPackage && !file.inPackage) other.specifier ??= specifier;
          file.imports.push({ file: other, by });
        }
        if (!imported.length && by !== 'link' && !file.inPackage) file.unresolved.push(each);
      }
    }
  }

  #keep(key: string, file: ProjectFile): ProjectFile {
    this.files.set(key, file);
    this.#unfollowed.push(file);
    return file;
  }

  /** A file with no text of its own. */
  #addPart(path: string, source: Source, project: Project): ProjectFile {
    return this.#keep(`${path}\0${this.files.size}`, {
      path,
      source,
      project,
      inPackage: isInstalled(path),
      failure: null,
      scriptFailure: null,
      imports: [],
      unresolved: [],
    });
  }

  #addObject(path: string, definitions: DefinitionFact<Location>[], project: Project): ProjectFile {
    const url = definitions[0]?.location.url ?? urlOfPath(path);
    return this.#addPart(
      fileURLToPath(url),
      { ...parseSource(scanSource(url, '', 'css')), definitions },
      project,
    );
  }

  /** A sheet, or a script or JSON file that exports an object. */
  #addDefinitions(path: string, project: Project, reader: ConfigReader): Omit<Supplied, 'supply'> {
    if (!isScript(path) && extensionOf(path) !== 'json')
      return { file: this.add(path, project), isPartial: false };
    const { definitions, isPartial } = definitionsInObject(reader.read(path), urlOfPath(path));
    return { file: this.#addObject(path, definitions, project), isPartial };
  }

  #locate(given: string, folders: string[], { resolver, toolchain }: Project): string | undefined {
    const specifier = given.replace(/^node_modules:\/*/, '');
    for (const folder of folders) {
      // A workspace may have hoisted what a config expects in the project's own node_modules.
      const request = specifier.replace(/^.*node_modules[\\/]/s, '');
      const exact = resolve(folder, specifier);
      const path =
        (this.host.kindOf(exact) === 'file' ? this.host.resolve(exact) : null) ??
        resolver.resolve(request, folder, 'css') ??
        (toolchain?.reader ?? new ConfigReader(this.host, folder)).find(request, folder);
      if (path) return path;
    }
    return undefined;
  }

  #supplied(supply: Supply, project: Project): Supplied[] {
    const { reader } = project.toolchain as Toolchain;
    const config = fileURLToPath(supply.location.url);
    const given = reader.guarded(config, () => unwrap(valueAt(supply.value, 'from') ?? supply.value));
    if (typeof given !== 'string') {
      const { definitions, isPartial } = definitionsInObject(given, supply.location.url, supply.addsDashes);
      return [
        {
          supply,
          file: definitions.length ? this.#addObject(config, definitions, project) : null,
          isPartial,
        },
      ];
    }
    if (supply.prependedTo || given.startsWith('@custom-media')) {
      const source = parseSource(scanSource(supply.location.url, given, 'scss'));
      for (const each of [...source.definitions, ...source.imports]) each.location = supply.location;
      const maySupplyDefinitions = source.definitions.length || source.imports.length;
      return maySupplyDefinitions
        ? [{ supply, file: this.#addPart(config, { ...source, uses: [] }, project), isPartial: false }]
        : [];
    }
    // A relative path starts where the build does, which a config above the package can't tell.
    const folders = [reader.cwd, dirname(config)];
    const paths = given.includes('*')
      ? filesMatching(this.host, given, reader.cwd, { wants: isSheet })
      : [this.#locate(given, folders, project) ?? []].flat();
    if (!paths.length) return [{ supply, file: null, isPartial: true }];
    return paths.map((path) => ({ supply, ...this.#addDefinitions(path, project, reader) }));
  }
}

/** As `pathToFileURL`, which takes longer than reading a small file. */
export const urlOfPath = (path: string): string =>
  /^\/[\w./@-]*$/.test(path) ? `file://${path}` : pathToFileURL(path).href;
