// What a project's package.json files, its node_modules and its lock file tell of its packages.

import { join } from 'node:path';
import { type Host, readIfThere } from '../hosts/host.ts';
import { dependenciesOf, folderOfPackage, manifestIn } from '../packages.ts';
import { compilerNamed, type MajorOf } from './postcss.ts';
import {
  ANYWHERE,
  type Compiler,
  CUSTOM_MEDIA,
  LIGHTNING_CSS,
  pluginNamed,
  TAILWIND_PACKAGES,
  TOOLS,
  takenFrom,
} from './tools.ts';

const LOCK_FILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];

/** A bundler's plugin often wraps the package that has the compiler. */
const TOOLKIT_DEPTH = 2;

/** The version stands after the name in the files of pnpm and Bun, and on the next line in those of npm and Yarn. */
const LOCKED =
  /[\s/"']postcss-custom-media(?:[@/](\d+)\.[\w.-]+[('":](?!\n +version)|[@"][^\n]*\n +"?version"?:? "?(\d+))/g;

/** `folders` go from the project's own out to that of its workspace. */
export const majorsIn =
  (host: Host, folders: string[]): MajorOf =>
  (name) => {
    const installed = folders.map((folder) => manifestIn(host, join(folder, 'node_modules', name))?.version);
    const wanted = folders.map((folder) => dependenciesOf(manifestIn(host, folder))[name]);
    return Number(/^[\^~]?(\d+)/.exec(`${[...installed, ...wanted].find(Boolean)}`)?.[1]) || null;
  };

/** A compiler that the project has, by itself or through a toolkit, though no config that was read lists it. */
export function installedCompiler(host: Host, folders: string[]): Compiler | null {
  const root = folders[0] as string;
  const namesIn = (folder: string): string[] => Object.keys(dependenciesOf(manifestIn(host, folder)));
  const names = folders.flatMap(namesIn);
  const own = names.find((name) => pluginNamed(name)?.role === 'compiler');
  if (own) return compilerNamed(own, majorsIn(host, folders));
  const locks = folders.flatMap((folder) =>
    LOCK_FILES.map((name) => readIfThere(host, join(folder, name)) ?? ''),
  );
  const majors = locks.flatMap((text) => [...text.matchAll(LOCKED)].map(([, a, b]) => Number(a ?? b)));
  if (majors.length) return { name: CUSTOM_MEDIA, takesFrom: majors.flatMap(takenFrom) };
  const other = names.find((name) => /lightningcss|custom-media(?!-devtools)/.test(name));
  if (other) return { name: other, takesFrom: ANYWHERE };
  return compilerInToolkits(host, names, root, TOOLKIT_DEPTH);
}

/** Looks at what the packages of these names depend on. A known tool has Lightning CSS for other work. */
function compilerInToolkits(host: Host, names: string[], start: string, depth: number): Compiler | null {
  const isKnown = (name: string): boolean =>
    TOOLS.some((tool) => tool.name === name) || TAILWIND_PACKAGES.test(name);
  for (const toolkit of names) {
    const folder = folderOfPackage(host, toolkit, start);
    if (!folder) continue;
    const own = Object.keys(manifestIn(host, folder)?.dependencies ?? {});
    const name = own.find((each) => pluginNamed(each)?.role === 'compiler');
    if (name) return compilerNamed(name, majorsIn(host, [folder]));
    if (isKnown(toolkit)) continue;
    if (own.includes('lightningcss')) return { name: LIGHTNING_CSS.name, takesFrom: ANYWHERE };
    const inner = depth > 1 && compilerInToolkits(host, own, host.resolve(folder), depth - 1);
    if (inner) return inner;
  }
  return null;
}
