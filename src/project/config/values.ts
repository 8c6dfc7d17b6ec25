// What can be known of a value in a config file without running it.

import type { Location } from '../../report/report.ts';

export class ConfigObject extends Map<string, ConfigValue> {
  /** Where each key was written. */
  readonly locations = new Map<string, Location>();
  /** What was spread into it and could not be known. With any, it may have more keys. */
  readonly spreads = new Set<ConfigValue>();

  static from(entries: Record<string, ConfigValue>): ConfigObject {
    return new ConfigObject(Object.entries(entries));
  }

  assign(other: ConfigValue): this {
    const choices = choicesOf(other);
    for (const each of choices) {
      if (!isKnown(each)) this.spreads.add(each);
      if (!(each instanceof ConfigObject)) continue;
      for (const [key, value] of each) {
        // A key that may be missing is a choice with undefined.
        const mayStay = choices.length > 1 || choicesOf(value).includes(undefined);
        this.set(key, mayStay ? either(this.get(key), value) : value);
      }
      for (const [key, location] of each.locations) this.locations.set(key, location);
      for (const spread of each.spreads) this.spreads.add(spread);
    }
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

/** One of several values. Which one depends on something unknown, such as the environment. */
export class Choice extends PackageValue {
  constructor(readonly values: ConfigValue[]) {
    super('');
  }
}

/** It works out what a function of the config would return. It is never the config's own code. */
export type ConfigFunction = (...args: ConfigValue[]) => ConfigValue;

export type ConfigValue =
  string | number | boolean | null | undefined | ConfigValue[] | ConfigObject | PackageValue | ConfigFunction;

export const isKnown = (value: ConfigValue): boolean => !(value instanceof PackageValue);

export const choicesOf = (value: ConfigValue): ConfigValue[] =>
  value instanceof Choice ? value.values : [value];

const MAX_CHOICES = 32;

/** Where it isn't known which of the values holds. */
export function either(...values: ConfigValue[]): ConfigValue {
  const all = [...new Set(values.flatMap(choicesOf))];
  if (all.length < 2) return all[0];
  return new Choice(all.length > MAX_CHOICES ? [...all.slice(0, MAX_CHOICES - 1), UNKNOWN_VALUE] : all);
}

/** What `work` gives for each value that this one may have. */
export const forEachChoice = (value: ConfigValue, work: (choice: ConfigValue) => ConfigValue): ConfigValue =>
  either(...choicesOf(value).map(work));

/** Lists that may have items which a real run leaves out, so that an item's index isn't known. */
export const openLists = new WeakSet<ConfigValue[]>();

export function asOpen(list: ConfigValue[]): ConfigValue[] {
  openLists.add(list);
  return list;
}

/** For a list or an object that code which can't be followed may have changed, at any depth. */
export function mayHaveChanged(value: ConfigValue, seen = new Set<ConfigValue>()): void {
  for (const each of choicesOf(value)) {
    if (seen.has(each) || !(Array.isArray(each) || each instanceof ConfigObject)) continue;
    seen.add(each);
    for (const inner of each.values()) mayHaveChanged(inner, seen);
    // Whatever was added may stand first.
    if (!Array.isArray(each)) each.assign(UNKNOWN_VALUE);
    else if (each[0] !== UNKNOWN_VALUE) asOpen(each).unshift(UNKNOWN_VALUE);
  }
}

/** The object inside a function, or inside a wrapper such as `defineConfig(…)`. One that isn't from a package may give anything. */
export function unwrap(value: ConfigValue, depth = 0): ConfigValue {
  if (depth > 8) return UNKNOWN_VALUE;
  return forEachChoice(value, (each) => {
    if (typeof each === 'function') return unwrap(each(UNKNOWN_VALUE, UNKNOWN_VALUE), depth + 1);
    if (!(each instanceof PackageValue && each.args?.length)) return each;
    const inner = each.args.map((arg) => unwrap(arg, depth + 1));
    return either(...inner, ...(each.module ? [] : [UNKNOWN_VALUE]));
  });
}

/** Only what is written there, and nothing for a part that isn't known. */
export const valueAt = (value: ConfigValue, ...keys: string[]): ConfigValue =>
  keys.reduce<ConfigValue>(
    (outer, key) =>
      either(
        ...choicesOf(outer).flatMap((each) =>
          each instanceof ConfigObject && each.has(key) ? [each.get(key)] : [],
        ),
      ),
    value,
  );

/** All that one value or a list of them may hold. */
export const itemsOf = (value: ConfigValue): ConfigValue[] =>
  choicesOf(value).flat().flatMap(choicesOf).filter(Boolean);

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
    else if (value instanceof Choice) for (const item of value.values) entries.push([key, item]);
    else if (value instanceof PackageValue) for (const item of value.args ?? []) entries.push(['', item]);
    else if (typeof value === 'function' && /^(?:plugins|postcss\w*)$/.test(key))
      entries.push([key, unwrap(value)]);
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
