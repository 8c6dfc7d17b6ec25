// An entry is a sheet that no other imports. The sheets that it imports get only the definitions which it brings.

import { groupBy } from '../collections/maps.ts';
import type { Host } from '../project/hosts/host.ts';
import { type ProjectFile, withImports } from '../project/project.ts';
import { isFileScope, type Visibility } from '../project/visibility.ts';
import { START } from '../query/lines.ts';
import type { Problem } from '../report/report.ts';
import {
  hasUnknownImport,
  isHabit,
  isNamedByScriptOrPage,
  lackingIn,
  missingImportOf,
  type Reader,
} from './missing-imports.ts';

/** Warns of an entry that has lost the import of the definitions, where none of its sheets is told so by itself. */
export function checkEntries(
  host: Host,
  files: ProjectFile[],
  readers: Reader[],
  visible: Visibility,
  cwd: string,
): Problem[] {
  const imported = new Set(files.flatMap(({ imports }) => imports.map(({ file }) => file)));
  const readerOf = new Map(readers.map((reader) => [reader.file, reader]));
  const byProject = groupBy(readers, ({ file }) => file.project);
  return files.flatMap((entry) => {
    const { project, path, source, inPackage } = entry;
    const seen = visible.get(entry);
    if (!seen || inPackage || imported.has(entry) || project.toolchain?.compiles === 'no') return [];
    const parts = withImports([entry])
      .flatMap((file) => (file === entry ? [] : (readerOf.get(file) ?? [])))
      .filter(({ reads }) => lackingIn(reads, seen).length);
    if (!parts.length || hasUnknownImport(seen)) return [];
    const all = byProject.get(project) ?? [];
    const isAlone = isFileScope(project, undefined, path);
    const warn = (among: Reader[], evidence: string): Problem | [] => {
      const [first, ...others] = among.flatMap(({ reads }) => lackingIn(reads, seen));
      const [where, location] = ['in the sheets that it imports', { url: source.url, ...START }];
      return first ? missingImportOf(entry, [first, ...others], { where, evidence, location }, cwd) : [];
    };

    const shared = parts.filter(({ lacking }) => !lacking.length);
    if (shared.length) {
      const joinsByImports =
        isAlone || isHabit(all.filter(({ lacking }) => !lacking.length).length, all.length);
      return joinsByImports && isNamedByScriptOrPage(host, entry)
        ? warn(shared, 'Another sheet imports those too, and gives them the definitions.')
        : [];
    }

    const mayGetMore = project.toolchain?.stranger || project.supplied.some(({ isPartial }) => isPartial);
    if (isAlone || mayGetMore || !isHabit(parts.length, all.length)) return [];
    const homes = new Set(parts.flatMap(({ lacking }) => lacking.flatMap((read) => read.homes)));
    return [...homes].some((home) => imported.has(home) || isNamedByScriptOrPage(host, home))
      ? []
      : warn(parts, 'No sheet, script or page names that file.');
  });
}
