// A Nuxt project is built with its own config merged over those of its layers.

import { dirname, join } from 'node:path';
import { namesIn } from '../hosts/host.ts';
import { folderOfPackage } from '../packages.ts';
import type { ConfigReader } from './config-reader.ts';
import {
  ConfigObject,
  type ConfigValue,
  choicesOf,
  either,
  itemsOf,
  UNKNOWN_VALUE,
  valueAt,
} from './values.ts';

/** The keys of a layer that tell how sheets are built. Its folders and aliases are its own. */
const INHERITED = ['postcss', 'vite'];

const UNKNOWN_LAYER = ConfigObject.from({
  postcss: ConfigObject.from({ plugins: new ConfigObject().assign(UNKNOWN_VALUE) }),
});

const MAX_DEPTH = 8;

/** As Nuxt merges: objects key by key, and lists end to end. */
function merged(own: ConfigValue, base: ConfigValue, depth = 0): ConfigValue {
  if (own === undefined || base === undefined) return own ?? base;
  if (Array.isArray(own) && Array.isArray(base)) return [...own, ...base];
  if (!(own instanceof ConfigObject && base instanceof ConfigObject) || depth > MAX_DEPTH)
    return typeof own === 'object' ? either(own, base) : own;
  const both = new ConfigObject().assign(base).assign(own);
  for (const [key, value] of own) both.set(key, merged(value, base.get(key), depth + 1));
  return both;
}

/** The config file of each layer, or undefined for one that isn't on the disk. */
function layersOf(reader: ConfigReader, config: ConfigValue, folder: string): (string | undefined)[] {
  const configIn = (layer: string): string | undefined => reader.find('./nuxt.config', layer);
  const named = itemsOf(valueAt(config, 'extends')).map((item) => {
    const source = Array.isArray(item) ? item[0] : item;
    if (typeof source !== 'string') return undefined;
    const installed = folderOfPackage(reader.host, source, folder);
    return (
      (installed && configIn(installed)) ||
      reader.find(`${source}/nuxt.config`, folder) ||
      reader.find(source, folder)
    );
  });
  const local = join(folder, 'layers');
  return [...namesIn(reader.host, local).flatMap((name) => configIn(join(local, name)) ?? []), ...named];
}

export function withNuxtLayers(reader: ConfigReader, path: string, seen = new Set<string>()): ConfigValue {
  seen.add(path);
  const config = reader.read(path);
  const layers = layersOf(reader, config, dirname(path)).flatMap((layer) =>
    !layer ? UNKNOWN_LAYER : seen.has(layer) ? [] : [withNuxtLayers(reader, layer, seen)],
  );
  const inherited = layers.map((layer) =>
    choicesOf(layer).every((each) => each instanceof ConfigObject)
      ? new ConfigObject(INHERITED.map((key) => [key, valueAt(layer, key)]))
      : UNKNOWN_LAYER,
  );
  return inherited.reduce((own: ConfigValue, base) => merged(own, base), config);
}
