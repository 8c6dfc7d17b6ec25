import { basename, isAbsolute, relative, sep } from 'node:path';
import type { TokenFile } from '../report/report.ts';
import { extensionOf, isScript } from '../source/languages.ts';
import { validDefinitionsIn } from '../source/source.ts';
import type { Host } from './hosts/host.ts';
import { withImports } from './project.ts';
import { Workspace } from './workspace.ts';

/**
 * A token file with its imports, for a page. That can read all that it is given, and so gets no absolute path.
 * `given` is a path or a package's name. Throws if the file is of no use.
 */
export function readTokenFiles(host: Host, given: string, cwd: string): TokenFile[] {
  const files = withImports([new Workspace(host).addTokens(given, cwd)]);
  const defining = files.filter(({ source }) => validDefinitionsIn(source).length);
  if (!defining.length)
    throw new Error(
      `The token file ${given} has no definitions. Name the file that holds the @custom-media rules.`,
    );
  return defining.map(({ path, source }) => {
    const way = relative(cwd, path);
    const url = isAbsolute(way) ? basename(way) : way.replaceAll(sep, '/');
    if (!isScript(path) && extensionOf(path) !== 'json') return { url, text: host.read(path) };
    // A page reads only CSS, so the entries of an object become rules, each on the line that it stands on.
    const lines: string[] = [];
    for (const { written, location } of validDefinitionsIn(source).filter(({ written }) => written.list.text))
      lines[location.line - 1] =
        `${(lines[location.line - 1] ?? '').padEnd(location.column - 1)}@custom-media ${written.name} ${written.list.text};`;
    return { url, text: lines.join('\n') };
  });
}
