// What can be known of a value in a config file without running it.

import type { Location } from '../../report/report.ts';

export class ConfigObject extends Map<string, ConfigValue> {
  /** Where each key was written. */
  readonly locations = new Map<string, Location>();
  /** What was spread into it and could not be known. With any, it may have more keys. */
  readonly spreads: ConfigValue[] = [];

  static from(entries: Record<string, ConfigValue>): ConfigObject {
    return new ConfigObject(Object.entries(entries));
  }

  assign(other: ConfigValue): this {
    if (other instanceof ConfigObject) {
      for (const [key, value] of other) this.set(key, value);
      for (const [key, location] of other.locations) this.locations.set(key, location);
      this.spreads.push(...other.spreads.filter((each) => !this.spreads.includes(each)));
    } else if (!isKnown(other)) this.spreads.push(other);
    return this;
  }
}

/** Something from a package that isn't read, such as a plugin, with the arguments of its first call. */
export class PackageValue {
  constructor(
    readonly module: string,
    readonly args: ConfigValue[] | null = null,
  ) {}
}

/** Not even where it comes from is known. */
export const UNKNOWN_VALUE = new PackageValue('');

/** It works out what a function of the config would return. It is never the config's own code. */
export type ConfigFunction = (...args: ConfigValue[]) => ConfigValue;

export type ConfigValue =
  string | number | boolean | null | undefined | ConfigValue[] | ConfigObject | PackageValue | ConfigFunction;

export const isKnown = (value: ConfigValue): boolean => !(value instanceof PackageValue);

/** Where it isn't known which of two values holds: all that either has. */
export function either(a: ConfigValue, b: ConfigValue, depth = 0): ConfigValue {
  if (a === b || depth > 8) return a;
  if (Array.isArray(a) && Array.isArray(b)) return [...new Set([...a, ...b])];
  if (!(a instanceof ConfigObject && b instanceof ConfigObject))
    return !a || (a === UNKNOWN_VALUE && b) ? b : a;
  const merged = new ConfigObject().assign(a).assign(b);
  for (const [key, value] of a) merged.set(key, b.has(key) ? either(value, b.get(key), depth + 1) : value);
  return merged;
}

/** The object inside a function, or inside a wrapper such as `defineConfig(…)`. */
export function unwrap(value: ConfigValue, depth = 0): ConfigValue {
  if (depth > 8) return UNKNOWN_VALUE;
  if (typeof value === 'function') return unwrap(value(UNKNOWN_VALUE, UNKNOWN_VALUE), depth + 1);
  if (!(value instanceof PackageValue && value.args?.length)) return value;
  return value.args.map((each) => unwrap(each, depth + 1)).reduce((a, b) => either(a, b));
}

export const valueAt = (value: ConfigValue, ...keys: string[]): ConfigValue =>
  keys.reduce<ConfigValue>((each, key) => (each instanceof ConfigObject ? each.get(key) : undefined), value);

/** One value, or a list of them, as a list. */
export const itemsOf = (value: ConfigValue): ConfigValue[] =>
  (Array.isArray(value) ? value : [value]).filter(Boolean);

export const stringsOf = (value: ConfigValue): string[] =>
  itemsOf(value).filter((each) => typeof each === 'string');

/** Every value inside one, at any depth, with the key that it stands under. Tools nest the same options differently. */
export function entriesIn(root: ConfigValue): [key: string, value: ConfigValue][] {
  const entries: [string, ConfigValue][] = [['', root]];
  const seen = new Set<ConfigValue>();
  for (const [key, value] of entries) {
    if (seen.has(value)) continue;
    seen.add(value);
    if (value instanceof ConfigObject) entries.push(...value);
    else if (Array.isArray(value)) for (const item of value) entries.push(['', item]);
    else if (value instanceof PackageValue) for (const item of value.args ?? []) entries.push(['', item]);
    else if (typeof value === 'function' && /^(?:plugins|postcss\w*)$/.test(key))
      entries.push(['', unwrap(value)]);
  }
  return entries;
}

/** From parsed JSON or YAML. */
export function fromData(data: unknown, depth = 0): ConfigValue {
  if (depth > 16) return UNKNOWN_VALUE;
  if (Array.isArray(data)) return data.map((each) => fromData(each, depth + 1));
  if (typeof data !== 'object' || !data) return data as ConfigValue;
  return new ConfigObject(Object.entries(data).map(([key, value]) => [key, fromData(value, depth + 1)]));
}
