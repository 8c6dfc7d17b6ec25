// Finds a project's config files, and reads them.

import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { START } from '../../query/lines.ts';
import type { Location } from '../../report/report.ts';
import { namesIn } from '../hosts/host.ts';
import { manifestIn } from '../packages.ts';
import { memberOf } from './built-ins.ts';
import type { ConfigReader } from './config-reader.ts';
import { withNuxtLayers } from './nuxt-layers.ts';
import { isPostcssConfig, isScriptConfigOf, TOOLS, type Tool } from './tools.ts';
import { type ConfigValue, entriesIn, fromData } from './values.ts';

export interface Config {
  location: Location;
  /** Every value in it, with the key that it stands under. */
  entries: [key: string, value: ConfigValue][];
  /** For a PostCSS config: its list of plugins. */
  plugins?: ConfigValue;
}

/** A bundler's own config comes first. The nearest PostCSS config may be above the package, up to the workspace's root. */
export function configsOf(reader: ConfigReader, folders: string[], tool: Tool | undefined): Config[] {
  const { host, cwd: root } = reader;
  const [ofPostcss] = folders.flatMap((folder) => {
    const name = namesIn(host, folder).find((each) => isPostcssConfig(each, tool));
    return name || manifestIn(host, folder)?.postcss ? join(folder, name ?? 'package.json') : [];
  });
  const paths = [
    ...namesIn(host, root).flatMap((name) =>
      TOOLS.some((each) => isScriptConfigOf(each, name)) ? join(root, name) : [],
    ),
    ...(ofPostcss ? [ofPostcss] : []),
    ...(manifestIn(host, root) ? [join(root, 'package.json')] : []),
  ];
  const read = (path: string): ConfigValue =>
    basename(path).startsWith('nuxt.config.') ? withNuxtLayers(reader, path) : reader.read(path);
  return [...new Set(paths)].map((path) => {
    const manifest = path.endsWith('package.json') && manifestIn(host, dirname(path));
    // A package.json that has no keys may be broken, and the reader says so.
    const value = manifest && Object.keys(manifest).length ? fromData(manifest) : read(path);
    const entries = reader.guarded(path, () => entriesIn(value));
    return {
      location: { url: pathToFileURL(path).href, ...START },
      entries: Array.isArray(entries) ? entries : [],
      plugins: path === ofPostcss && !manifest ? memberOf(value, 'plugins') : undefined,
    };
  });
}
