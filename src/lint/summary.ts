// What lint has found out about the build, and what it could not check.

import { relative } from 'node:path';
import { groupBy } from '../collections/maps.ts';
import { TAILWIND } from '../project/config/tools.ts';
import { labelOfPath } from '../project/packages.ts';
import type { Project, ProjectFile } from '../project/project.ts';
import type { ScopeName } from '../project/visibility.ts';
import { isFileScope } from '../project/visibility.ts';
import { listOfNames, plural } from '../report/phrases.ts';
import type { Report } from '../report/report.ts';
import { needsBuild } from '../source/build-syntax.ts';
import type { SourceUse } from '../source/source.ts';

function describeBuild({ toolchain, supplied }: Project, cwd: string): string {
  const { compiles, compiler, tool, followsImports, stranger } = toolchain ?? {};
  if (compiles === 'no') return `${tool?.label}, with no compiler of custom media`;
  if (!compiler?.name) return 'No compiler of custom media was found';
  if (compiles !== 'yes') return `${compiler.name} is installed, but no config was found that runs it`;
  const sources = [
    ...groupBy(
      supplied.filter(({ supply, file }) => file && !supply.advice),
      ({ supply }) => supply.by,
    ),
  ].map(([by, all]) => {
    const paths = [...new Set(all.map(({ file }) => labelOfPath(file?.path ?? '', cwd)))];
    return `${by === 'global data' ? by : `definitions by ${by}`} from ${listOfNames(paths, 3)}`;
  });
  return [
    tool ? `${compiler.name} in ${tool.label}` : compiler.name,
    sources.length && `with ${sources.join(' and ')}`,
    !followsImports && 'before @import is followed',
    stranger && `after ${stranger}, which may bring definitions in`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** One line for each way in which the projects are built. */
export function describeBuilds(projects: Project[], scope: ScopeName | undefined, cwd: string): string[] {
  const lines = groupBy(projects, (project) => {
    const sees = isFileScope(project, scope) ? 'what its compiler sees' : 'all definitions of its project';
    return `${describeBuild(project, cwd)}. Each file sees ${sees}.`;
  });
  return [...lines].map(([line, all]) =>
    projects.length > 1
      ? `In ${listOfNames(
          all.map(({ root }) => relative(cwd, root ?? cwd) || '.'),
          3,
        )}: ${line}`
      : line,
  );
}

export function describeUnchecked({ problems }: Report, checked: ProjectFile[]): string[] {
  const unreadable = problems.filter(({ code }) => code === 'unreadable-sheet');
  const isComputed = ({ use, list }: SourceUse): boolean =>
    list.root.kind === 'enclosed'
      ? needsBuild(list.text) && !/^\([\w-]+\s*[:<=>]/.test(use.query)
      : /\(\s*--[\w-]*[#$]/.test(list.text);
  const counts: [number, string, string][] = [
    [
      new Set(unreadable.flatMap(({ names }) => names)).size,
      'name',
      "that may come from an import or a config that can't be followed",
    ],
    [
      checked.reduce((sum, { source }) => sum + source.uses.filter(isComputed).length, 0),
      'rule',
      'whose query only the build can finish',
    ],
    [unreadable.filter(({ names }) => !names.length).length, 'file', "that can't be read"],
  ];
  return counts.flatMap(([count, noun, reason]) => (count ? `${plural(count, noun)} ${reason}` : []));
}

/** What stayed unknown of the build, where a rule depends on it. `readers` use a name from another file. */
export function describeUnknown(checked: ProjectFile[], readers: { file: ProjectFile }[]): string[] {
  const reading = new Set(readers.map(({ file }) => file));
  const questions = checked.flatMap((file) => {
    const { project, path, source } = file;
    const { compiles = 'unknown', compiler } = project.toolchain ?? {};
    // Loose files are no project, and have no build to ask about.
    if (!compiler || !source.uses.some(({ list }) => list.names.length)) return [];
    if (compiler === TAILWIND)
      return 'whether Tailwind compiles each name, which it does only for production and in sheets that use Tailwind';
    if (compiles === 'unknown') return 'whether the build compiles each name';
    return reading.has(file) && !isFileScope(project, undefined, path)
      ? 'whether the compiler sees each definition where it is used'
      : [];
  });
  return questions.length
    ? [`${[...new Set(questions)].join(', and ')}. To be sure, run lint on the build's output`]
    : [];
}
