// The few built-in functions that configs use to put paths and lists together. None of them touches anything.

import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { ConfigFunction, ConfigValue } from './values.ts';
import { ConfigObject, itemsOf, PackageValue, UNKNOWN_VALUE } from './values.ts';

/** Its result is unknown unless every argument is a string, and it takes them. */
const ofStrings =
  (work: (...args: string[]) => ConfigValue): ConfigFunction =>
  (...args) => {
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
      ? [...work(object), ...object.spreads.map((): ConfigValue => UNKNOWN_VALUE)]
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
      others.reduce<ConfigObject>(
        (all, other) => all.assign(other),
        target instanceof ConfigObject ? target : new ConfigObject().assign(target),
      ),
    fromEntries: (pairs) => {
      const object = new ConfigObject();
      for (const pair of itemsOf(pairs)) {
        if (Array.isArray(pair) && typeof pair[0] === 'string') object.set(pair[0], pair[1]);
        else object.assign(UNKNOWN_VALUE);
      }
      return object;
    },
  }),
});

export const call = (callee: ConfigValue, args: ConfigValue[]): ConfigValue => {
  if (typeof callee === 'function') return callee(...args);
  // In `withPlugin(options)(config)`, both calls say something.
  return callee instanceof PackageValue
    ? new PackageValue(callee.module, [...(callee.args ?? []), ...args])
    : UNKNOWN_VALUE;
};

function memberOfArray(list: ConfigValue[], key: string): ConfigValue {
  const map: ConfigFunction = (callback) => [...list].map((item, index) => call(callback, [item, index]));
  const methods: Record<string, ConfigFunction> = {
    push: (...items) => list.push(...items),
    unshift: (...items) => list.unshift(...items),
    concat: (...items) => list.concat(...items),
    filter: (callback) => list.filter((item) => item && call(callback, [item]) !== false),
    flat: () => list.flat(),
    map,
    forEach: map,
    flatMap: (callback) => (map(callback) as ConfigValue[]).flat(),
    reduce: (callback, first) => list.reduce((all, item, index) => call(callback, [all, item, index]), first),
    join: (separator = ',') => ofStrings((glue, ...parts) => parts.join(glue))(separator, ...list),
  };
  if (key === 'length') return list.includes(UNKNOWN_VALUE) ? UNKNOWN_VALUE : list.length;
  return Object.hasOwn(methods, key) ? methods[key] : /^\d+$/.test(key) ? list[Number(key)] : UNKNOWN_VALUE;
}

export function memberOf(value: ConfigValue, key: ConfigValue): ConfigValue {
  if (typeof key !== 'string' && typeof key !== 'number') return UNKNOWN_VALUE;
  if (Array.isArray(value)) return memberOfArray(value, `${key}`);
  if (value instanceof PackageValue) return value;
  if (value instanceof ConfigObject) {
    if (value.has(`${key}`)) return value.get(`${key}`);
    return key === 'default' ? value : value.spreads.length ? UNKNOWN_VALUE : undefined;
  }
  if (typeof value === 'function')
    return key === 'default' ? value : (Reflect.get(value, `member ${key}`) ?? UNKNOWN_VALUE);
  if (typeof value !== 'string') return UNKNOWN_VALUE;
  if (key === 'pathname') return PATH_OF(value);
  return key === 'href' ? value : key === 'toString' ? () => value : UNKNOWN_VALUE;
}
