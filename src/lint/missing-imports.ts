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
import type { Problem } from '../report/report.ts';
import { mayHoldDefinitions } from '../source/imports.ts';
import { type SourceUse, validDefinitionsIn } from '../source/source.ts';
import { specifierFor } from './advice.ts';

/** It is a habit if at least so many sheets have it, and so large a share of them. */
const HABIT = { sheets: 3, share: 0.7 };

/** A sheet that uses a name from another file. */
interface Reader {
  file: ProjectFile;
  /** By another sheet. */
  isImported: boolean;
  /** Its uses of names whose definitions it doesn't get by any import. */
  lacking: { use: SourceUse['use']; name: string; home: ProjectFile }[];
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
        return all && !all.some((each) => each.file === file || each.isSetByScript) ? { use, name, all } : [];
      }),
    );
    const lacking = reads
      .filter(({ all }) => !all.some((each) => seen.has(each.file)))
      .map(({ use, name, all }) => ({ use, name, home: (all.at(-1) as (typeof all)[number]).file }));
    const isInDoubt =
      lacking.length > 0 &&
      [...seen].some(({ unresolved }) => unresolved.some(({ specifier }) => mayHoldDefinitions(specifier)));
    return reads.length && !isInDoubt ? { file, isImported: imported.has(file), lacking } : [];
  });
}

const importsDefinitions = ({ file }: Reader): boolean =>
  withImports([file]).some((each) => each !== file && each.source.definitions.length > 0);

/** Warns of the few sheets that don't import the definitions which nearly all others do. If none does, something joins them. */
export function checkImports(host: Host, readers: Reader[], cwd: string): Problem[] {
  return [...groupBy(readers, ({ file }) => file.project)].flatMap(([project, all]) => {
    const importing = all.filter(({ lacking }) => !lacking.length).length;
    if (
      importing < HABIT.sheets ||
      importing < HABIT.share * all.length ||
      project.toolchain?.compiles === 'no'
    )
      return [];
    return all.flatMap(({ file, lacking, isImported }) => {
      const [first] = lacking;
      if (!first || isFileScope(project, undefined, file.path)) return [];
      // Where one entry imports the definitions and then each sheet, a sheet that nothing loads is a leftover.
      const isLeftover =
        !!project.root &&
        all.filter(importsDefinitions).length < HABIT.sheets &&
        !isImported &&
        !someScriptOrPage(host, project.root, (text) => text.includes(basename(file.path)));
      if (isLeftover) return [];
      const rules = new Set(lacking.map(({ use }) => use)).size;
      const rule = `${/\.s[ac]ss$/.test(file.path) ? '@use' : '@import'} ${JSON.stringify(specifierFor(file.path, first.home))};`;
      const message = `This sheet doesn't import ${labelOfPath(first.home.path, cwd)}, which defines ${brief(first.name)}, so ${plural(rules, 'rule')} here probably can't match. Of the ${all.length} sheets that use a name from another file, ${importing} get it by an import. Add ${rule}`;
      return {
        ...problemOf('missing-import', message, first.use.location),
        names: [...new Set(lacking.map(({ name }) => name))],
        rules,
      };
    });
  });
}
