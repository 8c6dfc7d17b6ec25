// What a list of PostCSS plugins does with custom media.

import { memberOf } from './built-ins.ts';
import {
  type Compiler,
  CUSTOM_MEDIA,
  GLOBAL_DATA,
  LAST_WITH_IMPORT_FROM,
  pluginNamed,
  stageIn,
  takenFrom,
} from './tools.ts';
import type { ConfigValue } from './values.ts';
import {
  ConfigObject,
  choicesOf,
  either,
  isKnown,
  itemsOf,
  PackageValue,
  stringsOf,
  UNKNOWN_VALUE,
  unwrap,
  valueAt,
} from './values.ts';

export interface ListedPlugin {
  /** Null for one that can't be known. A path for one that the project has written itself. */
  name: string | null;
  options: ConfigValue;
}

/** The major version of a package, where that is known. */
export type MajorOf = (name: string) => number | null;

export const UNKNOWN_PLUGIN: ListedPlugin = { name: null, options: UNKNOWN_VALUE };
const OWN_PLUGIN: ListedPlugin = { name: './', options: UNKNOWN_VALUE };

/** A plugin with one of these words in its name may bring definitions in, in a way that isn't known here. */
const MAY_SUPPLY =
  /^[./]|(?:^|[/-])(?:globals?|prepend|inject|tokens?|themes?|imports?|custom-media)(?:$|[/-])/;
const HARMLESS = ['custom-media-devtools/postcss', 'postcss-import-ext-glob', 'postcss-global-nested'];

/** From any form that a list can have: an object by name, or an array of names, pairs and calls. */
export function pluginsIn(list: ConfigValue): ListedPlugin[] {
  const named = (name: string, given: ConfigValue): ListedPlugin[] =>
    choicesOf(given).flatMap((options) =>
      options === false
        ? []
        : { name: name.replace(/^.*node_modules[\\/]|^npm:/, ''), options: unwrap(options) },
    );
  if (list instanceof ConfigObject)
    return [
      ...(list.spreads.size ? [UNKNOWN_PLUGIN] : []),
      ...[...list].flatMap(([name, options]) => named(name, options)),
    ];
  return itemsOf(Array.isArray(list) ? list : []).flatMap((item): ListedPlugin | ListedPlugin[] => {
    const [plugin, options] = Array.isArray(item) ? item : [item];
    if (typeof plugin === 'string') return named(plugin, options);
    if (plugin instanceof PackageValue)
      return plugin.module ? named(plugin.module, plugin.args?.[0] ?? options) : UNKNOWN_PLUGIN;
    if (Array.isArray(item)) return UNKNOWN_PLUGIN;
    return item instanceof ConfigObject && !item.has('postcssPlugin') ? pluginsIn(item) : OWN_PLUGIN;
  });
}

/** All that an option may be. */
const optionOf = (options: ConfigValue, key: string): ConfigValue =>
  either(
    ...choicesOf(options).flatMap((each) => {
      if (each instanceof ConfigObject) return [each.get(key), ...(each.spreads.size ? [UNKNOWN_VALUE] : [])];
      return isKnown(each) ? undefined : UNKNOWN_VALUE;
    }),
  );

const featureOf = (options: ConfigValue): ConfigValue =>
  optionOf(optionOf(options, 'features'), 'custom-media-queries');

/** False only if it surely compiles no names. postcss-preset-env leaves them alone with some options. */
export function mayCompile({ name, options }: ListedPlugin, majorOf: MajorOf): boolean {
  if (pluginNamed(name)?.role !== 'compiler') return false;
  if (name === CUSTOM_MEDIA) return true;
  if (name === 'postcss-cssnext') return valueAt(options, 'features', 'customMedia') !== false;
  const major = majorOf('postcss-preset-env') ?? Number.POSITIVE_INFINITY;
  const mayBe = (key: string, test: (value: ConfigValue) => boolean): boolean =>
    choicesOf(optionOf(options, key)).some((value) => !isKnown(value) || test(value));
  const isOnByDefault =
    mayBe('stage', (stage = 2) => stage !== false && Number(stage) <= stageIn(major)) &&
    (major < 7 || mayBe('minimumVendorImplementations', (count) => !count));
  return choicesOf(featureOf(options)).some((feature) => {
    // From version 9 on, a pair has the switch first and the options second.
    const wish = Array.isArray(feature) && major >= 9 ? feature[0] : feature;
    return wish === undefined || wish === 'auto' ? isOnByDefault : wish !== false;
  });
}

/** The major version of postcss-custom-media that a compiler is or has. */
function versionOf(name: string, majorOf: MajorOf): number | null {
  const [major, { compilerOf = Number } = {}] = [majorOf(name), pluginNamed(name)];
  return name === 'postcss-cssnext' || major !== null ? compilerOf(major ?? 0) : null;
}

/** With no version to go by, it is taken for a recent one. */
export const compilerNamed = (name: string, majorOf: MajorOf): Compiler => ({
  name,
  takesFrom: takenFrom(versionOf(name, majorOf) ?? Number.POSITIVE_INFINITY),
});

export interface PostcssSetup {
  compiler: Compiler;
  /** A plugin writes imported files in before the compiler has its turn. */
  hasImporter: boolean;
  /** Files and objects whose definitions every file gets. With `advice`, they don't reach the compiler after all. */
  supplies: { by: string; value: ConfigValue; addsDashes?: boolean; advice?: string }[];
  loadPaths: string[];
  /** A plugin before the compiler that may bring definitions in. */
  stranger?: string;
}

function suppliesOfCompiler({ name, options }: ListedPlugin, majorOf: MajorOf): PostcssSetup['supplies'] {
  const version = versionOf(`${name}`, majorOf);
  const feature =
    name === CUSTOM_MEDIA
      ? []
      : [valueAt(options, 'features', 'customMedia'), ...itemsOf(featureOf(options))];
  return [options, ...feature].flatMap((from): PostcssSetup['supplies'] => {
    const value = optionOf(from, 'importFrom');
    if (version === null || version <= LAST_WITH_IMPORT_FROM)
      return [
        { by: 'importFrom', value },
        { by: 'extensions', value: valueAt(from, 'extensions'), addsDashes: true },
      ];
    const advice = `${name} ${majorOf(`${name}`)} has no importFrom. Give the definitions to the build as a CSS file, with ${GLOBAL_DATA}.`;
    return [{ by: 'importFrom', value: itemsOf(value).filter(isKnown), advice }];
  });
}

/** Most give postcss-jit-props the object of Open Props, whose names are in a sheet too. */
function jitPropsOf(options: ConfigValue): ConfigValue[] {
  const objects = [options, ...(options instanceof ConfigObject ? options.spreads : [])].filter(
    (each) => !isKnown(each),
  );
  const props = options instanceof ConfigObject ? [...options.values()] : [];
  return [
    ...itemsOf(valueAt(options, 'files')),
    ...props.filter((each) => typeof each === 'string' && each.startsWith('@custom-media')),
    ...objects.map((each) =>
      (each as PackageValue).module.startsWith('open-props') ? 'open-props/media.min.css' : each,
    ),
  ];
}

/** For a list that may compile names. What the last of its compilers sees counts. */
export function postcssSetupOf(plugins: ListedPlugin[], majorOf: MajorOf): PostcssSetup {
  const compilers = plugins.filter((each) => mayCompile(each, majorOf));
  const compiler = compilerNamed(`${compilers[0]?.name}`, majorOf);
  const supplies = compilers.flatMap((each) => suppliesOfCompiler(each, majorOf));
  const setup: PostcssSetup = { compiler, hasImporter: false, supplies, loadPaths: [] };
  // Where a part of the list can't be known, neither can its order.
  const last = plugins.includes(UNKNOWN_PLUGIN)
    ? plugins.length
    : plugins.lastIndexOf(compilers.at(-1) as ListedPlugin);
  for (const [index, { name, options }] of plugins.entries()) {
    const { role } = pluginNamed(name) ?? {};
    const isInTime = index < last;
    if (name === GLOBAL_DATA) {
      const advice = isInTime
        ? undefined
        : `Move ${GLOBAL_DATA} before ${compiler.name} in the list of plugins.`;
      supplies.push({ by: 'global data', value: optionOf(options, 'files'), advice });
    } else if (role === 'supplier')
      supplies.push({
        by: `${name}`,
        value: name === 'postcss-jit-props' ? jitPropsOf(options) : UNKNOWN_VALUE,
      });
    else if (role === 'importer') {
      setup.hasImporter ||= isInTime;
      setup.loadPaths.push(...stringsOf(memberOf(options, 'path')), ...stringsOf(memberOf(options, 'root')));
    } else if (name === null) supplies.push({ by: 'a plugin', value: UNKNOWN_VALUE });
    else if (!role && isInTime && MAY_SUPPLY.test(name) && !HARMLESS.includes(name))
      setup.stranger = /^[./]/.test(name) ? "a plugin of the project's own" : name;
  }
  return setup;
}
