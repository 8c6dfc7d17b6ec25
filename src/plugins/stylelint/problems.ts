// Lints the files that stylelint hands over one at a time, without reading the project again for each.

import { dirname } from 'node:path';
import { getOrInsert, groupBy } from '../../collections/maps.ts';
import type { LintRequest } from '../../lint/lint.ts';
import { lintSources } from '../../lint/lint.ts';
import { DISK } from '../../project/hosts/disk.ts';
import type { Host } from '../../project/hosts/host.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { isInstalled } from '../../project/packages.ts';
import { rootFinder } from '../../project/roots.ts';
import { walk } from '../../project/walk.ts';
import { urlOfPath } from '../../project/workspace.ts';
import { fileNameOf } from '../../report/phrases.ts';
import type { Problem } from '../../report/report.ts';
import { isMarkup, isSheet } from '../../source/languages.ts';

/** Files that follow one another within so many milliseconds belong to one run of stylelint. An editor's don't. */
const PAUSE = 1000;

type Settings = Pick<LintRequest, 'tokens' | 'scope' | 'cwd'>;

interface Run {
  until: number;
  /** The files that have been asked for. One that comes again has been edited, or another has. */
  paths: Set<string>;
  /** The warnings about configs that some file has been given. */
  told: Set<string>;
  /** By the project and the settings. */
  projects: Map<string, Map<string | undefined, Problem[]>>;
}

let run: Run | undefined;

/** The disk, with one file's text as the editor has it. */
function withText(path: string, text: string): Host {
  return {
    ...DISK,
    read: (each) => (each === path ? text : DISK.read(each)),
    kindOf: (each) => (each === path ? 'file' : DISK.kindOf(each)),
  };
}

/** The problems in one file. stylelint never reads a config, so its problems go to the first file that they concern. */
export function problemsIn(given: string, text: string, settings: Settings): Problem[] {
  const path = DISK.resolve(given);
  const url = urlOfPath(path);
  if (!run || Date.now() > run.until || run.paths.has(path))
    run = { until: 0, paths: new Set(), told: new Set(), projects: new Map() };
  const isFirst = run.paths.add(path).size === 1;
  const lint = (host: Host, target: string): Problem[] =>
    lintSources(host, { ...settings, targets: [target] }).report?.problems ?? [];

  const root =
    !isFirst && !isInstalled(path) && readIfThere(DISK, path) === text && rootFinder(DISK)(dirname(path));
  const whole = root ? getOrInsert(run.projects, JSON.stringify([root, settings]), () => byFile(root)) : null;
  function byFile(folder: string): Map<string | undefined, Problem[]> {
    const found = groupBy(lint(DISK, folder), ({ location }) => location?.url);
    for (const file of walk(DISK, folder)) getOrInsert(found, urlOfPath(file), () => []);
    return found;
  }
  // A file that git ignores is no part of the whole.
  const problems = whole?.get(url) ?? lint(withText(path, text), path);
  run.until = Date.now() + PAUSE;
  const own = problems.filter(({ location }) => location?.url === url);
  const { told } = run;
  const concernsFile = ({ names }: Problem): boolean =>
    names.length ? names.some((name) => text.includes(name)) : /@media[^{;]*\(\s*--/.test(text);
  const ofConfigs = (whole ? [...whole.values()].flat() : problems).filter((problem) => {
    const { code, location } = problem;
    const isOfConfig =
      code === 'unreadable-sheet' && !!location && !isSheet(location.url) && !isMarkup(location.url);
    return (
      isOfConfig &&
      location.url !== url &&
      concernsFile(problem) &&
      !told.has(location.url) &&
      told.add(location.url)
    );
  });
  return [
    ...own,
    ...ofConfigs.map((each) => ({
      ...each,
      message: `In ${fileNameOf(each.location?.url ?? '')}: ${each.message}`,
    })),
  ];
}
