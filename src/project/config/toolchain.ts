// How a project is built, as far as its configuration tells. Where it doesn't, the answer is that it isn't known.

import { resolve } from 'node:path';
import type { Location } from '../../report/report.ts';
import { type Host, namesIn } from '../hosts/host.ts';
import { dependenciesOf, type Manifest, manifestIn } from '../packages.ts';
import { type ImportPaths, importPathsOf } from './aliases.ts';
import { ConfigReader } from './config-reader.ts';
import { type Config, configsOf } from './configs.ts';
import { installedCompiler, majorsIn } from './installed.ts';
import {
  type ListedPlugin,
  type MajorOf,
  mayCompile,
  pluginsIn,
  postcssSetupOf,
  UNKNOWN_PLUGIN,
} from './postcss.ts';
import {
  ANYWHERE,
  type Compiler,
  isScriptConfigOf,
  LIGHTNING_CSS,
  pluginNamed,
  TAILWIND,
  TAILWIND_FIRST,
  TAILWIND_PACKAGES,
  TOOLS,
  type Tool,
} from './tools.ts';
import {
  Choice,
  type ConfigValue,
  choicesOf,
  isKnown,
  itemsOf,
  stringsOf,
  UNKNOWN_VALUE,
  valueAt,
} from './values.ts';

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
  advice?: string;
}

export interface Toolchain extends ImportPaths {
  reader: ConfigReader;
  tool: Tool | undefined;
  /** Whether the build compiles custom media. */
  compiles: 'yes' | 'no' | 'unknown';
  /** The one that it has, or may have. An empty name stands for any. */
  compiler: Compiler | null;
  /** Whether the compiler may see the files that plain CSS imports. */
  followsImports: boolean;
  /** Whether the compiler surely gets one file at a time, with nothing joined to it but its imports. */
  takesOneFile: boolean;
  /** Whether Tailwind 4 surely compiles its own sheets in a production build, before any PostCSS plugin can. */
  tailwindCompiles: boolean;
  /** What every file is given. */
  supplies: Supply[];
  /** What may give every file more than that, such as "a plugin of the project's own". */
  stranger?: string;
  /** The names of the packages that the project depends on. */
  dependencies: Set<string>;
}

const scriptsOf = (manifest: Manifest): string[] => Object.values(manifest.scripts ?? {}).map(String);

/** postcss-cli also runs under other tools, and takes text that was joined before. Its own command with a file is neither. */
function takesOneFile(tool: Tool | undefined, manifest: Manifest): boolean {
  if (tool?.name !== 'postcss-cli') return !!tool?.followsImports;
  const scripts = scriptsOf(manifest);
  return (
    scripts.some((each) => /(?:^|\s)postcss\s/.test(each)) &&
    !scripts.some((each) => /\|\s*(?:npx )?postcss|\b(?:con)?cat\b/.test(each))
  );
}

/** Each list of PostCSS plugins in a config. Tools keep them under many keys, so a list is known by what it holds. */
function pluginListsIn({ entries, plugins }: Config): ListedPlugin[][] {
  const lists = entries.flatMap(([key, value]): ListedPlugin[][] => {
    // Nuxt 2 has postcss-preset-env built in.
    const preset = key === 'postcss' && valueAt(value, 'preset');
    if (preset)
      return [[...pluginsIn(valueAt(value, 'plugins')), ...pluginsIn([['postcss-preset-env', preset]])]];
    const isPair = !key && Array.isArray(value) && typeof value[0] === 'string';
    return isPair || /dependencies|overrides|resolutions/i.test(key) ? [] : [pluginsIn(value)];
  });
  const inline = entries.flatMap(([key, value]) =>
    /^postcss(?:Options)?$/.test(key) && typeof value !== 'string'
      ? [isKnown(value) || value instanceof Choice ? valueAt(value, 'plugins') : value]
      : [],
  );
  const declared = [plugins, ...inline]
    .flatMap(choicesOf)
    .map((list) => (isKnown(list) ? pluginsIn(list) : [UNKNOWN_PLUGIN]));
  const holdsCompiler = (list: ListedPlugin[]): boolean =>
    list.some(({ name }) => pluginNamed(name)?.role === 'compiler');
  return [...lists.filter(holdsCompiler), ...declared.filter((list) => !holdsCompiler(list))];
}

/** Adds what one list does. Where a config has several, or a choice of them, a file may get what any of them gives. */
function addPostcss(
  toolchain: Toolchain,
  plugins: ListedPlugin[],
  location: Location,
  majorOf: MajorOf,
): void {
  const { compiler, hasImporter, loadPaths, supplies, stranger } = postcssSetupOf(plugins, majorOf);
  const others = toolchain.compiler?.takesFrom ?? [];
  toolchain.compiler = {
    name: (toolchain.compiler ?? compiler).name,
    takesFrom: [...others, ...compiler.takesFrom],
  };
  toolchain.followsImports ||= hasImporter || !!stranger || plugins.includes(UNKNOWN_PLUGIN);
  toolchain.stranger ??= stranger;
  toolchain.loadPaths.push(...loadPaths.map((path) => resolve(toolchain.reader.cwd, path)));
  for (const supply of supplies)
    for (const value of itemsOf(supply.value)) toolchain.supplies.push({ ...supply, location, value });
}

/** Text that a bundler puts before each file. */
function addPrepended(toolchain: Toolchain, { entries, location }: Config): void {
  const ofPostcss = entries.flatMap(([key, value]) =>
    key === 'postcss' ? [valueAt(value, 'prependData')] : [],
  );
  for (const [key, value] of entries) {
    if (!/^(?:additional|prepend)Data$/.test(key) || !value || value instanceof Choice) continue;
    const prependedTo = ofPostcss.includes(value) ? 'all' : 'preprocessed';
    if (typeof value === 'string') toolchain.supplies.push({ by: key, location, value, prependedTo });
    else toolchain.stranger ??= `its ${key}`;
  }
}

/** Whether Lightning CSS compiles the names, and if so whether it follows imports first. */
function lightningCssIn(
  options: Config['entries'],
  manifest: Manifest,
): { bundles: boolean; replacesPostcss?: boolean } | null {
  const hasDraft = (value: ConfigValue): boolean =>
    itemsOf(valueAt(value, 'drafts', 'customMedia')).length > 0;
  const has = (test: (key: string, value: ConfigValue) => boolean): boolean =>
    options.some(([key, value]) => test(key, value));
  // With another transformer, Vite hands Lightning CSS only the finished bundle.
  if (
    has(
      (_, value) =>
        stringsOf(valueAt(value, 'transformer')).includes('lightningcss') &&
        hasDraft(valueAt(value, 'lightningcss')),
    )
  )
    return { bundles: true, replacesPostcss: true };
  const isInNext = has(
    (key, value) =>
      key === 'lightningCssFeatures' && stringsOf(valueAt(value, 'include')).includes('custom-media-queries'),
  );
  // Those of Parcel, of Rsbuild, and of a loader in webpack or Rspack.
  if (
    isInNext ||
    has(
      (key, value) =>
        /^(?:@parcel\/transformer-css|lightningcssLoader|options)$/.test(key) && hasDraft(value),
    )
  )
    return { bundles: false };
  const command = scriptsOf(manifest).find((script) => /\blightningcss\b.*--custom-media/.test(script));
  return command ? { bundles: command.includes('--bundle') } : null;
}

/** For a project whose configs run no compiler. It has none only if nothing is left that could hide one. */
function addUnlisted(toolchain: Toolchain, lists: ListedPlugin[], folders: string[], isOpen: boolean): void {
  const { reader, tool, dependencies } = toolchain;
  const isTurnedOff = !isOpen && lists.some(({ name }) => pluginNamed(name)?.role === 'compiler');
  const installed = isTurnedOff ? null : installedCompiler(reader.host, folders);
  const hasTailwind = [...dependencies, ...lists.map(({ name }) => name)].some((name) =>
    TAILWIND_PACKAGES.test(`${name}`),
  );
  // A library leaves its sources to the builds of those who use it.
  const manifest = manifestIn(reader.host, reader.cwd) ?? {};
  const isLibrary =
    !manifest.private && ['exports', 'style', 'files', 'peerDependencies'].some((key) => key in manifest);
  toolchain.followsImports = true;
  if (hasTailwind && !installed && !isOpen) Object.assign(toolchain, { compiler: TAILWIND, compiles: 'yes' });
  else if (tool && !installed && !isOpen && !isLibrary) toolchain.compiles = 'no';
  else
    toolchain.compiler =
      installed ??
      ([...dependencies].some((name) => name !== 'custom-media-devtools') || isOpen
        ? { name: '', takesFrom: ANYWHERE }
        : null);
}

/** `folders` go from the project's own out to that of its workspace. */
export function toolchainOf(host: Host, folders: string[]): Toolchain {
  const root = folders[0] as string;
  const reader = new ConfigReader(host, root);
  const manifest = manifestIn(host, root) ?? {};
  const dependencies = new Set(Object.keys(dependenciesOf(manifest)));
  const names = namesIn(host, root);
  const tools = TOOLS.filter(
    (tool) =>
      dependencies.has(tool.name) ||
      names.some((name) => tool.configs.includes(name) || isScriptConfigOf(tool, name)),
  );
  const [tool] = tools;
  const configs = configsOf(reader, folders, tool);
  const options = configs.flatMap(({ entries }) => entries);
  const majorOf = majorsIn(host, folders);
  const toolchain: Toolchain = {
    ...importPathsOf(reader, options, (name) => tools.some((each) => each.name === name)),
    reader,
    tool,
    compiles: 'unknown',
    compiler: null,
    followsImports: tool?.followsImports !== 'after',
    takesOneFile: takesOneFile(tool, manifest),
    tailwindCompiles:
      TAILWIND_FIRST.some((name) => dependencies.has(name)) && !options.some(([key]) => key === 'optimize'),
    supplies: [],
    dependencies,
  };
  const lightningCss = lightningCssIn(options, manifest);
  const lists = configs.flatMap((config) => pluginListsIn(config).map((plugins) => ({ plugins, config })));
  for (const config of configs) addPrepended(toolchain, config);
  const running = lightningCss?.replacesPostcss
    ? []
    : lists.filter(({ plugins }) => plugins.some((each) => mayCompile(each, majorOf)));
  for (const { plugins, config } of running) addPostcss(toolchain, plugins, config.location, majorOf);
  const open = lists.filter((list) => !running.includes(list) && list.plugins.includes(UNKNOWN_PLUGIN));
  for (const { config } of open) {
    toolchain.supplies.push({ by: 'a plugin', location: config.location, value: UNKNOWN_VALUE });
    toolchain.followsImports = true;
  }

  if (running.length) {
    toolchain.compiles = 'yes';
    // Nobody gives definitions to every file of a build that joins its files.
    toolchain.takesOneFile ||=
      tool?.followsImports !== null &&
      toolchain.supplies.some(({ by }) => by === 'global data' || by === 'importFrom');
  } else if (lightningCss)
    Object.assign(toolchain, {
      compiles: 'yes',
      compiler: LIGHTNING_CSS,
      followsImports: lightningCss.bundles,
      takesOneFile: true,
    });
  else
    addUnlisted(
      toolchain,
      lists.flatMap(({ plugins }) => plugins),
      folders,
      open.length + reader.failures.size > 0,
    );
  return toolchain;
}
