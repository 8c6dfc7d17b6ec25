// What a list of PostCSS plugins does with custom media.

import { GROUP_KEYWORDS } from '../../query/scan.ts';
import { memberOf } from './built-ins.ts';
import { type Compiler, POSTCSS_TAKES_FROM } from './compiler.ts';
import type { ConfigValue } from './values.ts';
import {
  ConfigObject,
  isKnown,
  itemsOf,
  PackageValue,
  stringsOf,
  UNKNOWN_VALUE,
  unwrap,
  valueAt,
} from './values.ts';

export interface ListedPlugin {
  /** Null for one that can't be known, or that the project has written itself. */
  name: string | null;
  options: ConfigValue;
}

/** With the last major version of each that takes `importFrom`, and that takes definitions from the top level alone. */
const COMPILERS = new Map([
  ['postcss-custom-media', 8],
  ['postcss-preset-env', 7],
  ['postcss-cssnext', Number.POSITIVE_INFINITY],
]);

const IMPORTER =
  /^(?:postcss-(?:easy-|partial-|smart-)?import|@csstools\/postcss-bundler|@tailwindcss\/postcss|postcss-advanced-variables|precss)$/;
const GLOBAL_DATA = '@csstools/postcss-global-data';
/** A plugin with such a name may bring definitions in, in a way that isn't known here. */
const MAY_SUPPLY = /global|prepend|inject|token|theme|import(?!ant|-ext-glob)|custom-media-(?!devtools)/;

/** From any form that a list can have: an object by name, or an array of names, pairs and calls. */
export function pluginsIn(list: ConfigValue): ListedPlugin[] {
  const named = (name: string, options: ConfigValue): ListedPlugin[] =>
    options === false ? [] : [{ name: name.replace(/^.*node_modules[\\/]/, ''), options: unwrap(options) }];
  const unknown = { name: null, options: UNKNOWN_VALUE } as const;
  if (list instanceof ConfigObject)
    return [
      ...list.spreads.map(() => unknown),
      ...[...list].flatMap(([name, options]) => named(name, options)),
    ];
  return (Array.isArray(list) ? list : []).filter(Boolean).flatMap((item): ListedPlugin | ListedPlugin[] => {
    const [plugin, options] = Array.isArray(item) ? item : [item];
    if (typeof plugin === 'string') return named(plugin, options);
    if (plugin instanceof PackageValue && plugin.module)
      return named(plugin.module, plugin.args?.[0] ?? options);
    return item instanceof ConfigObject && !item.has('postcssPlugin') ? pluginsIn(item) : unknown;
  });
}

/** The options of the compiler itself. False if a preset leaves it out. */
function compilerOptionsOf({ name, options }: ListedPlugin): ConfigValue {
  if (name === 'postcss-custom-media') return options ?? true;
  const feature =
    valueAt(options, 'features', 'custom-media-queries') ?? valueAt(options, 'features', 'customMedia');
  const stage = valueAt(options, 'stage');
  return Array.isArray(feature)
    ? feature[1]
    : (feature ?? !(stage === false || (typeof stage === 'number' && stage > 2)));
}

export const isCompiler = (plugin: ListedPlugin): boolean =>
  COMPILERS.has(plugin.name ?? '') && !!compilerOptionsOf(plugin);

export interface PostcssSetup {
  compiler: Compiler;
  /** A plugin writes imported files in before the compiler has its turn. */
  hasImporter: boolean;
  /** Files and objects whose definitions every file gets, with the name of what brings them. */
  supplies: { by: string; value: ConfigValue; addsDashes?: boolean }[];
  /** The same, where they don't reach the compiler after all, with what to do about that. */
  lost: { value: ConfigValue; cure: string }[];
  loadPaths: string[];
  /** Some plugin may change what the compiler sees. */
  isUncertain: boolean;
}

/** The last major version of each that takes a definition from anywhere. */
const TAKES_ANY = new Map([
  ['postcss-custom-media', 6],
  ['postcss-cssnext', Number.POSITIVE_INFINITY],
]);

export const COMPILER_NAMES = [...COMPILERS.keys()];

export function compilerNamed(name: string, major: number | null): Compiler {
  const isUpTo = (versions: Map<string, number>): boolean =>
    major !== null && major <= (versions.get(name) ?? 0);
  if (isUpTo(TAKES_ANY)) return { name, takesFrom: ['', ...GROUP_KEYWORDS] };
  return { name, takesFrom: isUpTo(COMPILERS) ? [] : POSTCSS_TAKES_FROM };
}

/** For a list that has a compiler. `majorOf` gives the major version of a package, where that is known. */
export function postcssSetupOf(
  plugins: ListedPlugin[],
  majorOf: (name: string) => number | null,
): PostcssSetup {
  const at = plugins.findIndex(isCompiler);
  const compiler = plugins[at] as ListedPlugin & { name: string };
  const { name } = compiler;
  const major = majorOf(name);
  const isOld = major === null ? null : major <= (COMPILERS.get(name) as number);
  const setup: PostcssSetup = {
    compiler: compilerNamed(name, major),
    hasImporter: plugins.slice(0, at).some((each) => IMPORTER.test(each.name ?? '')),
    supplies: [],
    lost: [],
    loadPaths: [],
    isUncertain: false,
  };

  for (const [index, plugin] of plugins.entries()) {
    const { name: own, options } = plugin;
    const optionOf = (key: string, from = options): ConfigValue =>
      from instanceof ConfigObject || !isKnown(from) ? memberOf(from, key) : undefined;
    if (own === GLOBAL_DATA) {
      const value = optionOf('files');
      if (index < at || plugins.slice(index).some(isCompiler))
        setup.supplies.push({ by: 'global data', value });
      else setup.lost.push({ value, cure: `Move ${GLOBAL_DATA} before ${name} in the list of plugins.` });
    } else if (isCompiler(plugin)) {
      for (const from of new Set([options, compilerOptionsOf(plugin)])) {
        const value = optionOf('importFrom', from);
        if (isOld !== false)
          setup.supplies.push(
            { by: 'importFrom', value },
            { by: 'extensions', value: valueAt(from, 'extensions'), addsDashes: true },
          );
        else if (value && isKnown(value))
          setup.lost.push({
            value,
            cure: `${name} ${major} has no importFrom. Give the definitions to the build as a CSS file, with ${GLOBAL_DATA}.`,
          });
      }
    } else if (own === 'postcss-jit-props') {
      // Most give it Open Props, whose names are in a sheet too.
      const hasOpenProps = [options, ...(options instanceof ConfigObject ? options.spreads : [])].some(
        (each) => each instanceof PackageValue && each.module.startsWith('open-props'),
      );
      const props = options instanceof ConfigObject ? [...options.values()] : [];
      const rules = props.filter((each) => typeof each === 'string' && each.startsWith('@custom-media'));
      setup.supplies.push({
        by: own,
        value: [...itemsOf(valueAt(options, 'files')), ...rules, hasOpenProps && 'open-props/media.min.css'],
      });
    } else if (IMPORTER.test(own ?? ''))
      setup.loadPaths.push(...stringsOf(valueAt(options, 'path')), ...stringsOf(valueAt(options, 'root')));
    else if (own === 'postcss-custom-media-generator') setup.supplies.push({ by: own, value: UNKNOWN_VALUE });
    else if (index < at) setup.isUncertain ||= own === null || /^[./]/.test(own) || MAY_SUPPLY.test(own);
  }
  return setup;
}
