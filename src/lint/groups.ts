// Which files are analysed together, and what each of them sees.

import { groupBy } from '../collections/maps.ts';
import type { Compiler } from '../project/config/tools.ts';
import type { Project, ProjectFile } from '../project/project.ts';
import { withImports } from '../project/project.ts';
import type { ScopeName, Visibility } from '../project/visibility.ts';
import { isFileScope, suppliedFiles } from '../project/visibility.ts';
import type { Workspace } from '../project/workspace.ts';
import { GROUP_KEYWORDS } from '../query/scan.ts';

/** Files that are analysed together. */
export interface FileGroup {
  /** All whose definitions may count, each after its imports. */
  files: ProjectFile[];
  /** Those whose uses are checked. */
  checked: ProjectFile[];
  /** Null for a file that sees them all. */
  visibleTo(file: ProjectFile): ReadonlySet<ProjectFile> | null;
  /** Whether some file outside `checked` uses the name, or the build may put it into a query. */
  isMentioned(name: string, file: ProjectFile): boolean;
  /** For a file's definitions. Null takes them where a browser would. */
  compilerOf(file: ProjectFile): Compiler | null;
}

/** Whether one of the files mentions a name, or uses it without being `checked`. */
function mentionTest(files: ProjectFile[], checked: ReadonlySet<ProjectFile>): (name: string) => boolean {
  const names = new Set<string>();
  const patterns = new Map<string, RegExp>();
  for (const file of files) {
    const { mentions, uses } = file.source;
    for (const each of checked.has(file)
      ? mentions
      : [...mentions, ...uses.flatMap(({ list }) => list.names)]) {
      if (typeof each === 'string') names.add(each);
      else patterns.set(each.source, each);
    }
  }
  return (name) =>
    names.has(name) || (patterns.size > 0 && [...patterns.values()].some((pattern) => pattern.test(name)));
}

/** With a scope given, all files are one group. Otherwise each project is one. */
export function groupsOf(
  workspace: Workspace,
  checked: ProjectFile[],
  visible: Visibility,
  scope: ScopeName | undefined,
): FileGroup[] {
  const projects = [...workspace.projects.values()];
  const all = withImports([...workspace.tokens, ...workspace.files.values()]);
  const isShared = !scope && projects.length > 1;
  const byProject = groupBy(all, ({ project }) => project);
  const dependsOn = (a: Project, b: Project): boolean => !!a.toolchain?.dependencies.has(`${b.name}`);

  /** A package with no compiler of its own is built by those that depend on it, along with what they have. */
  const filesFor = (project: Project): ProjectFile[] => {
    const own = byProject.get(project) ?? [];
    const related = projects.flatMap((other) => {
      if (isFileScope(project) || !(dependsOn(other, project) || dependsOn(project, other))) return [];
      return dependsOn(other, project) && isFileScope(other)
        ? suppliedFiles(other, true)
        : (byProject.get(other) ?? []);
    });
    const bundled = [...new Set(own.map((file) => visible.get(file)))].flatMap((set) => [...(set ?? [])]);
    const supplied = project.supplied.flatMap(({ file }) => file ?? []);
    return withImports([
      ...workspace.tokens,
      ...related,
      ...supplied,
      ...bundled.filter((file) => file.project !== project),
      ...own,
    ]);
  };

  const groups = [...groupBy(checked, ({ project }) => (isShared ? project : null))].map(
    ([project, own]) => ({
      files: project ? filesFor(project) : all,
      checked: own,
    }),
  );
  return groups.map((group) => {
    const isMentioned = mentionTest(group.files, new Set(group.checked));
    // A package's names may be there for the others.
    let isMentionedOutside: typeof isMentioned | undefined;
    const others = (): ProjectFile[] => all.filter(({ project }) => project !== group.checked[0]?.project);
    return {
      ...group,
      visibleTo: (file) => (isFileScope(file.project, scope, file.path) && visible.get(file)) || null,
      isMentioned(name, file) {
        if (isMentioned(name) || !isShared) return isMentioned(name);
        isMentionedOutside ??= mentionTest(others(), new Set());
        return file.project !== group.checked[0]?.project || isMentionedOutside(name);
      },
      compilerOf(file) {
        const { compiler = null } = (isShared ? group.checked[0] : file)?.project.toolchain ?? {};
        // With the scope of a project, a definition counts wherever a browser or the compiler would take it.
        return compiler && scope === 'project'
          ? { ...compiler, takesFrom: [...compiler.takesFrom, ...GROUP_KEYWORDS] }
          : compiler;
      },
    };
  });
}
