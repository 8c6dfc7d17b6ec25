// Names that reach the browser, because nothing compiles them.

import { relative, sep } from 'node:path';
import { groupBy } from '../collections/maps.ts';
import type { Host } from '../project/hosts/host.ts';
import type { Project, ProjectFile } from '../project/project.ts';
import { isIgnored, someScriptOrPage } from '../project/walk.ts';
import { plural } from '../report/phrases.ts';
import { problemOf } from '../report/problem-of.ts';
import type { Problem } from '../report/report.ts';
import { isSheet } from '../source/languages.ts';
import type { SourceUse } from '../source/source.ts';

const OUTPUT_FOLDERS = ['dist', 'out', '_site', '.next', '.output'];

const namedRulesIn = ({ source }: ProjectFile): SourceUse[] =>
  source.uses.filter(({ use, list }) => use.kind !== 'script' && list.names.length);

const RUNTIME = /custom-media-devtools(?:@[\w.]+)?\/(?:dist\/)?runtime|\bCSS\.customMedia\b/;

const shipsRuntime = (host: Host, { root }: Project): boolean =>
  !!root && someScriptOrPage(host, root, (text) => RUNTIME.test(text));

/** Whether the user has named a folder of the build's output, such as `dist`, or a file in one. */
export function outputTest(host: Host, targets: string[]): (file: ProjectFile) => boolean {
  const ignored = new Map<string, boolean>();
  return ({ path, project: { root } }) =>
    !!root &&
    isSheet(path) &&
    targets.some((target) => {
      if (!(path + sep).startsWith(target + sep) || !target.startsWith(root + sep)) return false;
      if (!ignored.has(target)) ignored.set(target, isIgnored(host, target));
      return ignored.get(target) || OUTPUT_FOLDERS.includes(relative(root, target).split(sep)[0] as string);
    });
}

function adviceFor({ toolchain }: Project): string {
  const tool = toolchain?.tool;
  const plugins =
    tool?.followsImports === 'after'
      ? 'postcss-import and then postcss-custom-media'
      : 'postcss-custom-media';
  const step = tool?.followsImports
    ? `Add ${plugins} to a postcss.config.js`
    : `Run the sheets through postcss-import and ${plugins}`;
  return `${step}, or ship the runtime script, custom-media-devtools/runtime.`;
}

/** One warning for each project that has no compiler, and one for each file of output that still has a name. */
export function checkCompiled(
  host: Host,
  checked: ProjectFile[],
  all: Project[],
  isOutput: (file: ProjectFile) => boolean,
): Problem[] {
  const isBuiltByOthers = ({ name }: Project): boolean =>
    all.some(({ toolchain }) => toolchain?.dependencies.has(`${name}`));
  const uncompiled = checked.filter(
    (file) =>
      namedRulesIn(file).length &&
      (isOutput(file) || (file.project.toolchain?.compiles === 'no' && !isBuiltByOthers(file.project))),
  );
  const runtimes = new Set(
    [...new Set(uncompiled.map(({ project }) => project))].filter((project) => shipsRuntime(host, project)),
  );
  return [...groupBy(uncompiled, (file) => (isOutput(file) ? file : file.project)).values()].flatMap(
    (files) => {
      const [file, uses] = [files[0] as ProjectFile, files.flatMap(namedRulesIn)];
      if (runtimes.has(file.project)) return [];
      const rules = plural(uses.length, 'rule');
      const message = isOutput(file)
        ? `If this file is the build's output, the build has left ${rules} with a name in it, which no browser applies. Have the compiler see the definitions when it compiles ${uses.length > 1 ? 'their' : 'its'} source.`
        : `Nothing in this project's build with ${file.project.toolchain?.tool?.label} compiles custom media, so ${rules} in ${plural(files.length, 'file')} can't match. ${adviceFor(file.project)}`;
      const names = [...new Set(uses.flatMap(({ list }) => list.names))];
      return {
        ...problemOf('uncompiled', message, uses[0]?.use.location ?? null),
        names,
        rules: uses.length,
      };
    },
  );
}
