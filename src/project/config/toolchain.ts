// How a project is built, as far as its configuration tells.

import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { START } from '../../query/lines.ts';
import type { Location } from '../../report/report.ts';
import type { Host } from '../hosts/host.ts';
import { namesIn } from '../hosts/host.ts';
import type { Manifest } from '../packages.ts';
import { manifestIn } from '../packages.ts';
import type { ImportPaths } from './aliases.ts';
import { importPathsOf } from './aliases.ts';
import type { Compiler } from './compiler.ts';
import { LIGHTNING_CSS } from './compiler.ts';
import { ConfigReader } from './config-reader.ts';
import { COMPILER_NAMES, compilerNamed, isCompiler, pluginsIn, postcssSetupOf } from './postcss.ts';
import type { Tool } from './tools.ts';
import { isConfigOf, isPostcssConfig, TOOLS } from './tools.ts';
import type { ConfigValue } from './values.ts';
import { entriesIn, fromData, itemsOf, valueAt } from './values.ts';

/** Definitions that the build gives to files which don't import them. */
export interface Supply {
  /** Such as "global data". */
  by: string;
  /** The config that says so. */
  location: Location;
  /** A path, a package's file, the text of a sheet, or an object with definitions. Anything else can't be known. */
  value: ConfigValue;
  addsDashes?: boolean;
  /** It is text that is put before each file: of any language, or of a preprocessor's. */
  prependedTo?: 'all' | 'preprocessed';
  /** Set if it doesn't reach the compiler after all: what to do about that. */
  cure?: string;
}

export interface Toolchain extends ImportPaths {
  reader: ConfigReader;
  tool: Tool | null;
  compiler: Compiler | null;
  /** Whether the compiler sees the files that plain CSS imports. */
  followsImports: boolean;
  /** Whether it is known what the compiler sees for each file. */
  isKnown: boolean;
  /** The project depends on the compiler, and no config that was found runs it. */
  isOnlyInstalled?: boolean;
  supplies: Supply[];
  /** The names of the packages that the project depends on. */
  dependencies: Set<string>;
}

/** The nearest PostCSS config. It may be above the package, up to the root of the workspace. */
function postcssConfigFor(host: Host, folders: string[]): string | undefined {
  for (const folder of folders) {
    const name =
      namesIn(host, folder).find(isPostcssConfig) ??
      (manifestIn(host, folder)?.postcss ? 'package.json' : null);
    if (name) return join(folder, name);
  }
  return undefined;
}

/** `folders` go from the project's own out to that of its workspace. */
export function toolchainOf(host: Host, folders: string[]): Toolchain {
  const root = folders[0] as string;
  const reader = new ConfigReader(host, root);
  const manifests = folders.map((folder) => manifestIn(host, folder) ?? {});
  const rangesIn = (manifest: Manifest): Record<string, unknown> => ({
    ...manifest.peerDependencies,
    ...manifest.devDependencies,
    ...manifest.dependencies,
  });
  const names = namesIn(host, root);
  const toolsIn = (manifest: Manifest, files: string[]): Tool[] =>
    TOOLS.filter((tool) => tool.name in rangesIn(manifest) || files.some((name) => isConfigOf(tool, name)));
  const tools = toolsIn(manifests[0] ?? {}, names);
  const majorOf = (name: string): number | null => {
    const installed = folders.map((folder) => manifestIn(host, join(folder, 'node_modules', name))?.version);
    const version = [...installed, ...manifests.map((each) => rangesIn(each)[name])].find(Boolean);
    return Number(/^[\^~]?(\d+)/.exec(`${version}`)?.[1]) || null;
  };

  // A bundler's own config goes before the PostCSS config, as it does for the bundler.
  const ofTools = names
    .filter((name) => TOOLS.some((tool) => isConfigOf(tool, name)))
    .map((name) => join(root, name));
  const configs = [
    ...new Set(
      [
        ...ofTools,
        postcssConfigFor(host, folders) ?? [],
        manifestIn(host, root) ? join(root, 'package.json') : [],
      ].flat(),
    ),
  ].map((path) => {
    // A package.json that has no keys may be broken, and the reader says so.
    const manifest = path.endsWith('package.json') && manifestIn(host, dirname(path));
    const value = manifest && Object.keys(manifest).length ? fromData(manifest) : reader.read(path);
    const entries = reader.guarded(path, () => entriesIn(value));
    return {
      location: { url: pathToFileURL(path).href, ...START },
      value,
      entries: Array.isArray(entries) ? entries : [],
    };
  });
  const options = configs.flatMap(({ entries }) => entries);
  const [tool = null] = tools;
  const toolchain: Toolchain = {
    ...importPathsOf(reader, options, (name) => tools.some((each) => each.name === name)),
    reader,
    tool,
    compiler: null,
    followsImports: true,
    isKnown: false,
    supplies: [],
    dependencies: new Set(Object.keys(rangesIn(manifests[0] ?? {}))),
  };

  let isUncertain = false;
  for (const { location, entries } of configs) {
    const ofPostcss = entries.flatMap(([key, value]) =>
      key === 'postcss' ? [valueAt(value, 'prependData')] : [],
    );
    for (const [key, value] of entries) {
      if (/^(?:additional|prepend)Data$/.test(key)) {
        if (typeof value === 'string')
          toolchain.supplies.push({
            by: key,
            location,
            value,
            prependedTo: ofPostcss.includes(value) ? 'all' : 'preprocessed',
          });
        else isUncertain = true;
      }
      // Nuxt 2 has postcss-preset-env built in.
      const list =
        key === 'postcss' && valueAt(value, 'preset')
          ? [['postcss-preset-env', valueAt(value, 'preset')]]
          : value;
      const plugins = /dependencies|overrides|resolutions/i.test(key) ? [] : pluginsIn(list);
      if (toolchain.compiler || !plugins.some(isCompiler) || (!key && typeof itemsOf(list)[0] === 'string'))
        continue;
      const setup = postcssSetupOf(plugins, majorOf);
      toolchain.compiler = setup.compiler;
      toolchain.followsImports = setup.hasImporter || tool?.followsImports !== false;
      toolchain.loadPaths.push(...setup.loadPaths.map((path) => resolve(root, path)));
      for (const each of [...setup.supplies, ...setup.lost])
        for (const item of itemsOf(each.value))
          toolchain.supplies.push({ by: '', ...each, location, value: item });
      isUncertain ||= setup.isUncertain || tool?.name === 'gulp';
    }
  }

  const draftsIn = (value: ConfigValue): boolean => valueAt(value, 'drafts', 'customMedia') === true;
  const command = Object.values(manifests[0]?.scripts ?? {}).find((script) =>
    /\blightningcss\b.*--custom-media/.test(`${script}`),
  );
  // With another transformer, Vite hands Lightning CSS only the finished bundle.
  const isInVite = options.some(
    ([, value]) =>
      valueAt(value, 'transformer') === 'lightningcss' && draftsIn(valueAt(value, 'lightningcss')),
  );
  const isInParcel = options.some(([key, value]) => key === '@parcel/transformer-css' && draftsIn(value));
  if (isInVite || (!toolchain.compiler && (isInParcel || command))) {
    toolchain.compiler = LIGHTNING_CSS;
    toolchain.followsImports = isInVite || (!isInParcel && `${command}`.includes('--bundle'));
  }
  toolchain.isKnown = !!toolchain.compiler && !isUncertain;
  // A script of the project's own may run it. What it sees then can't be known, but where it takes definitions can.
  const installed = COMPILER_NAMES.find((name) => toolchain.dependencies.has(name));
  if (installed && !toolchain.compiler) {
    toolchain.compiler = compilerNamed(installed, majorOf(installed));
    toolchain.isOnlyInstalled = true;
  }
  return toolchain;
}
