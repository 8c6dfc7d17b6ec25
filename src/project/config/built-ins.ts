// The few built-in functions that configs use to put paths and lists together. None of them touches anything.

import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ConfigFunction, ConfigValue } from './values.ts';
import {
  asOpen,
  Choice,
  ConfigObject,
  choicesOf,
  either,
  forEachChoice,
  isKnown,
  itemsOf,
  mayHaveChanged,
  openLists,
  PackageValue,
  UNKNOWN_VALUE,
} from './values.ts';

/** Its result is unknown unless every argument is a string or a choice of strings, and it takes them. */
export const ofStrings =
  (work: (...args: string[]) => ConfigValue): ConfigFunction =>
  (...args) => {
    const at = args.findIndex((each) => each instanceof Choice);
    if (at >= 0 && !args.slice(at + 1).some((each) => each instanceof Choice))
      return forEachChoice(args[at], (choice) => ofStrings(work)(...args.with(at, choice)));
    try {
      return args.every((each) => typeof each === 'string') ? work(...args) : UNKNOWN_VALUE;
    } catch {
      return UNKNOWN_VALUE;
    }
  };

const ofObject =
  (work: (object: ConfigObject) => ConfigValue[]): ConfigFunction =>
  (object) =>
    object instanceof ConfigObject
      ? [...work(object), ...(object.spreads.size ? [UNKNOWN_VALUE] : [])]
      : UNKNOWN_VALUE;

/** Node's own modules. `cwd` is where the build would be started. */
export function builtInModule(name: string, cwd: string): ConfigValue {
  const process = ConfigObject.from({ cwd: () => cwd }).assign(UNKNOWN_VALUE);
  if (name === 'process') return process;
  if (name === 'url') return ConfigObject.from({ fileURLToPath: PATH_OF, URL: URL_OF });
  if (name !== 'path' && name !== 'pathe') return undefined;
  const path = ConfigObject.from({
    resolve: ofStrings((...parts) => resolve(cwd, ...parts)),
    join: ofStrings(join),
    normalize: ofStrings(join),
    dirname: ofStrings(dirname),
  });
  return path.set('posix', path);
}

/** A URL is kept as its text. */
const URL_OF = ofStrings((url, base) => (base === undefined ? url : new URL(url, base).href));

/** What `import.meta.resolve` gives here is a path already, or the name of a package's file. */
const PATH_OF = ofStrings((url) => (url.startsWith('file:') ? fileURLToPath(url) : url));

export const GLOBALS = (cwd: string): Record<string, ConfigValue> => ({
  undefined,
  process: builtInModule('process', cwd),
  URL: URL_OF,
  Object: ConfigObject.from({
    keys: ofObject((object) => [...object.keys()]),
    values: ofObject((object) => [...object.values()]),
    entries: ofObject((object) => [...object]),
    freeze: (object) => object,
    assign: (target, ...others) =>
      forEachChoice(target, (object) =>
        others.reduce<ConfigObject>(
          // The call itself may be one that is never made, so a value that it replaces still counts.
          (all, other) => all.assign(either(other, undefined)),
          object instanceof ConfigObject ? object : new ConfigObject().assign(object),
        ),
      ),
    fromEntries: (pairs) => {
      const object = new ConfigObject();
      for (const pair of itemsOf(pairs)) {
        if (Array.isArray(pair) && typeof pair[0] === 'string') object.set(pair[0], pair[1]);
        else object.assign(UNKNOWN_VALUE);
      }
      return object;
    },
  }).assign(UNKNOWN_VALUE),
  Boolean: (value) => (isKnown(value) ? !!value : UNKNOWN_VALUE),
  console: ConfigObject.from({ log: () => undefined }).assign(UNKNOWN_VALUE),
  defineNuxtConfig: (config) => config,
});

export const call = (callee: ConfigValue, args: ConfigValue[]): ConfigValue =>
  forEachChoice(callee, (each) => {
    if (typeof each === 'function') return each(...args);
    // In `withPlugin(options)(config)`, both calls say something.
    return each instanceof PackageValue
      ? new PackageValue(each.module, [...(each.args ?? []), ...args])
      : UNKNOWN_VALUE;
  });

/** What spreading a value into a list may add to it. */
export const spreadOf = (value: ConfigValue): ConfigValue[] =>
  choicesOf(value).flatMap((each) => (Array.isArray(each) ? each : [UNKNOWN_VALUE]));

const flattened = (items: ConfigValue[]): ConfigValue[] =>
  asOpen(items.flatMap((item) => (choicesOf(item).some(Array.isArray) ? choicesOf(item).flat() : [item])));

/** Methods that change nothing, and whose results aren't worked out. */
const READS = /^(?:includes|(?:lastI|i)ndexOf|some|every|find\w*|at|slice|to[A-Z]\w+|keys|values|entries)$/;

function memberOfArray(list: ConfigValue[], key: string): ConfigValue {
  const map = (callback: ConfigValue): ConfigValue[] =>
    asOpen([...list].map((item) => call(callback, [item, UNKNOWN_VALUE])));
  const methods: Record<string, ConfigFunction> = {
    push: (...items) => asOpen(list).push(...items) && UNKNOWN_VALUE,
    unshift: (...items) => asOpen(list).unshift(...items) && UNKNOWN_VALUE,
    concat: (...items) => asOpen([...list, ...flattened(items)]),
    filter: (callback) => asOpen(list.filter((item) => item && call(callback, [item]) !== false)),
    flat: () => flattened(list),
    map,
    forEach: map,
    flatMap: (callback) => flattened(map(callback)),
    reduce: (callback, first) =>
      list.reduce((all, item) => call(callback, [all, item, UNKNOWN_VALUE]), first),
    join: (separator = ',') => ofStrings((glue, ...parts) => parts.join(glue))(separator, ...list),
  };
  if (Object.hasOwn(methods, key)) return methods[key];
  if (/^\d+$/.test(key)) return openLists.has(list) ? either(...list, undefined) : list[Number(key)];
  if (key === 'length' || READS.test(key)) return UNKNOWN_VALUE;
  return () => {
    mayHaveChanged(list);
    return UNKNOWN_VALUE;
  };
}

export function memberOf(value: ConfigValue, key: ConfigValue): ConfigValue {
  if (value instanceof Choice)
    return forEachChoice(value, (each) => (each ? memberOf(each, key) : undefined));
  if (typeof key !== 'string' && typeof key !== 'number') {
    // Any of its parts may be changed through the result.
    const parts = Array.isArray(value) || value instanceof ConfigObject ? [...value.values()] : [];
    return either(...parts, UNKNOWN_VALUE);
  }
  if (Array.isArray(value)) return memberOfArray(value, `${key}`);
  if (value instanceof PackageValue) return value;
  if (value instanceof ConfigObject) {
    if (value.has(`${key}`)) return value.get(`${key}`);
    return key === 'default' ? value : value.spreads.size ? UNKNOWN_VALUE : undefined;
  }
  if (typeof value === 'function')
    return key === 'default' ? value : (Reflect.get(value, `member ${key}`) ?? UNKNOWN_VALUE);
  if (typeof value !== 'string') return UNKNOWN_VALUE;
  if (key === 'pathname') return PATH_OF(value);
  return key === 'href' ? value : key === 'toString' ? () => value : UNKNOWN_VALUE;
}
