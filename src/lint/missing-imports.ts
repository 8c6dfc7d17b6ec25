// Where it isn't known how a build joins files, the project's own habit is the evidence.

import { basename } from 'node:path';
import { groupBy } from '../collections/maps.ts';
import type { Host } from '../project/hosts/host.ts';
import { labelOfPath } from '../project/packages.ts';
import { type ProjectFile, withImports } from '../project/project.ts';
import { isFileScope, type Visibility } from '../project/visibility.ts';
import { someScriptOrPage } from '../project/walk.ts';
import { brief, plural } from '../report/phrases.ts';
import { problemOf } from '../report/problem-of.ts';
import type { Location, Problem } from '../report/report.ts';
import { mayHoldDefinitions } from '../source/imports.ts';
import { type SourceUse, validDefinitionsIn } from '../source/source.ts';
import { specifierFor } from './advice.ts';

/** It is a habit if at least so many sheets have it, and so large a share of them. */
const HABIT = { sheets: 3, share: 0.7 };

/** A use of a name that other files define. */
interface Read {
  use: SourceUse['use'];
  name: string;
  homes: ProjectFile[];
}

/** A sheet that uses a name from another file. */
export interface Reader {
  file: ProjectFile;
  /** By another sheet. */
  isImported: boolean;
  reads: Read[];
  /** Those whose definitions it doesn't get by any import. */
  lacking: Read[];
}

export const lackingIn = (reads: Read[], seen: ReadonlySet<ProjectFile>): Read[] =>
  reads.filter(({ homes }) => !homes.some((home) => seen.has(home)));

/** An import that leads nowhere may be the one that brings the definitions. */
export const hasUnknownImport = (seen: ReadonlySet<ProjectFile>): boolean =>
  [...seen].some(({ unresolved }) => unresolved.some(({ specifier }) => mayHoldDefinitions(specifier)));

export const isHabit = (count: number, total: number): boolean =>
  count >= HABIT.sheets && count >= HABIT.share * total;

export const isNamedByScriptOrPage = (host: Host, { project, path }: ProjectFile): boolean =>
  !project.root || someScriptOrPage(host, project.root, (text) => text.includes(basename(path)));

/** `where` says which rules are meant, and `evidence` is a sentence. */
export function missingImportOf(
  file: ProjectFile,
  lacking: [Read, ...Read[]],
  { where, evidence, location }: { where: string; evidence: string; location: Location | null },
  cwd: string,
): Problem {
  const [{ name, homes }] = lacking;
  const home = homes.at(-1) as ProjectFile;
  const rules = new Set(lacking.map(({ use }) => use)).size;
  const rule = `${/\.s[ac]ss$/.test(file.path) ? '@use' : '@import'} ${JSON.stringify(specifierFor(file.path, home))};`;
  const message = `This sheet doesn't import ${labelOfPath(home.path, cwd)}, which defines ${brief(name)}, so ${plural(rules, 'rule')} ${where} probably can't match. ${evidence} Add ${rule}`;
  return {
    ...problemOf('missing-import', message, location),
    names: [...new Set(lacking.map((each) => each.name))],
    rules,
  };
}

/** The sheets of `files` that use a name which another file defines, as far as their imports can be followed. */
export function readersIn(files: ProjectFile[], visible: Visibility): Reader[] {
  const homes = groupBy(
    files.flatMap((file) => validDefinitionsIn(file.source).map((definition) => ({ file, ...definition }))),
    ({ written }) => written.name,
  );
  const imported = new Set(files.flatMap(({ imports }) => imports.map(({ file }) => file)));
  return files.flatMap((file): Reader | [] => {
    const seen = visible.get(file);
    if (!seen || file.inPackage) return [];
    const reads = file.source.uses.flatMap(({ use, list, isMoved }) =>
      (isMoved ? [] : list.names).flatMap((name) => {
        const all = homes.get(name);
        if (!all || all.some((each) => each.file === file || each.isSetByScript)) return [];
        return { use, name, homes: all.map((each) => each.file) };
      }),
    );
    const lacking = lackingIn(reads, seen);
    const isInDoubt = lacking.length > 0 && hasUnknownImport(seen);
    return reads.length && !isInDoubt ? { file, isImported: imported.has(file), reads, lacking } : [];
  });
}

const importsDefinitions = ({ file }: Reader): boolean =>
  withImports([file]).some((each) => each !== file && each.source.definitions.length > 0);

/** Warns of the few sheets that don't import the definitions which nearly all others do. If none does, something joins them. */
export function checkImports(host: Host, readers: Reader[], cwd: string): Problem[] {
  return [...groupBy(readers, ({ file }) => file.project)].flatMap(([project, all]) => {
    const importing = all.filter(({ lacking }) => !lacking.length).length;
    if (!isHabit(importing, all.length) || project.toolchain?.compiles === 'no') return [];
    const evidence = `Of the ${all.length} sheets that use a name from another file, ${importing} get it by an import.`;
    return all.flatMap(({ file, lacking: [first, ...others], isImported }) => {
      if (!first || isFileScope(project, undefined, file.path)) return [];
      // Where one entry imports the definitions and then each sheet, a sheet that nothing loads is a leftover.
      const isLeftover =
        !isImported &&
        all.filter(importsDefinitions).length < HABIT.sheets &&
        !isNamedByScriptOrPage(host, file);
      if (isLeftover) return [];
      const { location } = first.use;
      return missingImportOf(file, [first, ...others], { where: 'here', evidence, location }, cwd);
    });
  });
}
