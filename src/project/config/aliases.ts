// The aliases and load paths of a project, from TypeScript's config, its bundler's and its framework's own.

import { dirname, isAbsolute, join, resolve } from 'node:path';
import type { ConfigReader } from './config-reader.ts';
import type { ConfigValue } from './values.ts';
import { Choice, ConfigObject, itemsOf, stringsOf, valueAt } from './values.ts';

export interface ImportPaths {
  /** A pattern has at most one `*`, which stands for the same text in the target. */
  aliases: { pattern: string; target: string }[];
  /** Folders in which a bare path is looked up. */
  loadPaths: string[];
}

export const aliasesOf = (name: string, target: string): ImportPaths['aliases'] => {
  const [from, to] = [name, target].map((each) => each.replace(/\$$|\/\*?$/, '')) as [string, string];
  return [
    { pattern: from, target: to },
    { pattern: `${from}/*`, target: `${to}/*` },
  ];
};

/** Follows `extends` and `references`. What is nearer comes first. */
function addTypeScriptPaths(paths: ImportPaths, reader: ConfigReader, root: string): void {
  const files = new Set(
    ['tsconfig.json', 'jsconfig.json'].flatMap((name) => reader.find(`./${name}`, root) ?? []),
  );
  for (const file of files) {
    const folder = dirname(file);
    const config = reader.read(file);
    const [baseUrl] = stringsOf(valueAt(config, 'compilerOptions', 'baseUrl'));
    const base = resolve(folder, baseUrl ?? '');
    if (baseUrl) paths.loadPaths.push(base);
    const table = valueAt(config, 'compilerOptions', 'paths');
    for (const [pattern, targets] of table instanceof ConfigObject ? table : [])
      for (const target of stringsOf(targets)) paths.aliases.push({ pattern, target: resolve(base, target) });
    const references = itemsOf(valueAt(config, 'references')).map((each) => valueAt(each, 'path'));
    for (const other of stringsOf([...itemsOf(valueAt(config, 'extends')), ...references])) {
      const path = reader.find(other, folder);
      if (path?.endsWith('.json')) files.add(path);
    }
  }
}

/** `options` are all the entries of the project's configs. */
export function importPathsOf(
  reader: ConfigReader,
  options: [key: string, value: ConfigValue][],
  uses: (tool: string) => boolean,
): ImportPaths {
  const { cwd: root, host } = reader;
  const paths: ImportPaths = { aliases: [], loadPaths: [] };
  // To Vite, a path that starts with a slash may start at the project. One that is no path names a package.
  const placeOf = (target: string): string => {
    if (isAbsolute(target) && host.kindOf(dirname(target)) && dirname(dirname(target)) !== dirname(target))
      return target;
    return /^[./]/.test(target) || host.kindOf(join(root, target.replace(/\/\*$/, '')))
      ? join(root, target)
      : target;
  };
  const addAlias = (name: ConfigValue, target: ConfigValue): void => {
    for (const each of typeof name === 'string' ? stringsOf(target) : [])
      paths.aliases.push(...aliasesOf(name as string, placeOf(each)));
  };

  for (const [key, value] of options.filter(([, each]) => !(each instanceof Choice))) {
    if (/^(?:alias|resolveAlias)$/.test(key)) {
      if (value instanceof ConfigObject) for (const [name, target] of value) addAlias(name, target);
      else for (const each of itemsOf(value)) addAlias(valueAt(each, 'find'), valueAt(each, 'replacement'));
    } else if (/^(?:loadPaths|includePaths|paths|modules)$/.test(key))
      paths.loadPaths.push(...stringsOf(value).map((each) => resolve(root, each)));
  }
  addTypeScriptPaths(paths, reader, root);

  if (uses('nuxt')) {
    const [given] = options.flatMap(([key, value]) => (key === 'srcDir' ? stringsOf(value) : []));
    for (const folder of given ? [given] : ['app', '.'])
      for (const name of ['~', '@']) addAlias(name, resolve(root, folder));
    for (const name of ['~~', '@@']) addAlias(name, root);
  }
  if (uses('@sveltejs/kit')) addAlias('$lib', join(root, 'src/lib'));
  if (uses('parcel')) addAlias('~', root);
  if (uses('@vue/cli-service')) addAlias('@', join(root, 'src'));
  return paths;
}
