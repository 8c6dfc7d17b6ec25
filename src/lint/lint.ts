// Checks source files. The command and the stylelint rule both print what this finds.

import { join, relative, resolve, sep } from 'node:path';
import { Analysis } from '../analysis/analysis.ts';
import { sortProblems } from '../analysis/problems/problem-list.ts';
import { WITHOUT_BROWSER } from '../analysis/without-browser.ts';
import type { Host } from '../project/hosts/host.ts';
import { withMemory } from '../project/hosts/host.ts';
import { withImports } from '../project/project.ts';
import { addRelatedFiles } from '../project/related-files.ts';
import { findSources } from '../project/targets.ts';
import { isFileScope, type ScopeName, visibleFiles } from '../project/visibility.ts';
import { Workspace } from '../project/workspace.ts';
import type { Problem, Report } from '../report/report.ts';
import { checkEntries } from './entries.ts';
import { factsOf } from './facts.ts';
import { groupsOf } from './groups.ts';
import { checkImports, readersIn } from './missing-imports.ts';
import { mergeReports, narrowReport } from './reports.ts';
import { describeBuilds, describeUnchecked, describeUnknown } from './summary.ts';
import { checkCompiled, outputTest } from './uncompiled.ts';

export interface LintRequest {
  /** Files, folders and globs. They say what is reported. All of their projects is known. */
  targets: readonly string[];
  tokens: readonly string[];
  scope?: ScopeName;
  cwd: string;
  onProgress?(done: number, total: number): void;
}

export interface LintResult {
  /** Null if the targets name no file. */
  report: Report | null;
  /** One line for each target or file that could not be read. */
  failures: string[];
  fileCount: number;
  /** One line for each way in which the projects are built. */
  builds: string[];
  /** What could not be checked, with the reason, such as "2 names that may come from an unknown source". */
  unchecked: string[];
}

/** Other files of the project can make these go away. */
const DEPENDS_ON_OTHERS = ['undefined', 'out-of-scope', 'unused', 'unreadable-sheet'];

/** Throws only for a token file that is of no use. */
export function lintSources(
  given: Host,
  { targets, tokens, scope, cwd, onProgress }: LintRequest,
): LintResult {
  const host = withMemory(given);
  const { files: paths, folders, isExcluded, failures } = findSources(host, targets, cwd);
  if (!paths.length) return { report: null, failures, fileCount: 0, builds: [], unchecked: [] };
  const workspace = new Workspace(host);
  for (const path of tokens) workspace.addTokens(path, cwd);
  const named = paths.flatMap((path, index) => {
    onProgress?.(index + 1, paths.length);
    return workspace.add(path) ?? [];
  });
  workspace.followImports();

  // What a target imports is a part of it.
  const checked = withImports([...workspace.tokens, ...named], () => true).filter(
    ({ path, inPackage }) => !inPackage && !isExcluded(path),
  );
  const projects = [...new Set(checked.map(({ project }) => project))];
  const isCovered = (path: string): boolean =>
    folders.some((folder) => (path + sep).startsWith(join(folder, sep)));
  const ownParts = projects.flatMap(({ supplied }) =>
    supplied.flatMap(({ file }) => (file && !file.inPackage && isCovered(file.path) ? file : [])),
  );
  const reported = new Set([...checked, ...ownParts].map(({ source }) => source.url));
  let visible = visibleFiles(workspace);
  const analyse = (): Report =>
    mergeReports(
      groupsOf(workspace, checked, visible, scope).map((group) =>
        narrowReport(new Analysis(factsOf(group, workspace, cwd), WITHOUT_BROWSER), reported),
      ),
      cwd,
    );

  const unread = [
    ...new Set(projects.flatMap(({ workspace: folder }) => (folder && !isCovered(folder) ? folder : []))),
  ];
  // An imported file serves the whole project, so don't report its unused names when only some files are checked.
  const targeted = new Set(named.map(({ source }) => source.url));
  const concernsTargets = ({ code, location }: Problem): boolean =>
    code !== 'unused' || !unread.length || targeted.has(location?.url ?? '');

  let report = analyse();
  const open = report.problems.filter(
    (each) => DEPENDS_ON_OTHERS.includes(each.code) && each.names.length && concernsTargets(each),
  );
  if (unread.length && open.length) {
    const namesOf = (problems: Problem[]): string[] => [...new Set(problems.flatMap(({ names }) => names))];
    const missing = open.filter(({ code }) => code !== 'unused');
    const urls = new Set(missing.map(({ location }) => location?.url));
    addRelatedFiles(workspace, unread, {
      files: checked.filter(({ source }) => urls.has(source.url)),
      missing: namesOf(missing),
      unused: namesOf(open.filter(({ code }) => code === 'unused')),
      wantsEveryUse: missing.length > 0 && projects.some((project) => !isFileScope(project, scope)),
    });
    visible = visibleFiles(workspace);
    report = analyse();
  }
  const isOutput = outputTest(
    host,
    targets.map((target) => host.resolve(resolve(cwd, target))),
  );
  const sources = scope ? [] : [...workspace.files.values()].filter((file) => !isOutput(file));
  const readers = readersIn(sources, visible);
  const imports = [
    ...checkImports(host, readers, cwd),
    ...checkEntries(host, sources, readers, visible, cwd),
  ];
  const problems = [
    ...report.problems.filter(concernsTargets),
    ...imports.filter(({ location }) => reported.has(location?.url ?? '')),
    ...checkCompiled(host, checked, [...workspace.projects.values()], isOutput),
  ];
  report.problems = sortProblems(problems, true);

  for (const { path, failure } of checked.toSorted((a, b) => (a.path < b.path ? -1 : 1)))
    if (failure) failures.push(`${relative(cwd, path)}: ${failure}.`);
  return {
    report,
    failures,
    fileCount: checked.filter(({ failure }) => !failure).length,
    // With no compiler and no problem, there is nothing to explain.
    builds:
      report.problems.length || projects.some(({ toolchain }) => toolchain?.compiler?.name)
        ? describeBuilds(projects, scope, cwd)
        : [],
    unchecked: [
      ...describeUnchecked(report, checked),
      ...describeUnknown(scope ? [] : checked.filter((file) => !isOutput(file)), readers),
    ],
  };
}
