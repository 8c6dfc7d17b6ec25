// custom-media-devtools/vite
import { resolve } from 'node:path';
import type { Plugin, ResolvedConfig } from 'vite';
import { aliasesOf, type ImportPaths } from '../../project/config/aliases.ts';
import { checkOptions, PLUGIN_NAME } from '../marks/check-options.ts';
import type { Options } from '../marks/options.ts';
import { askedForMarks } from '../marks/wanted.ts';
import type { Bundler } from '../postcss/create.ts';
import { joinLightningCss } from './lightning-css.ts';
import { joinPostcss, postcssOptionsFor } from './postcss-config.ts';

function importPathsOf({ resolve: { alias }, css, root }: ResolvedConfig): ImportPaths {
  const preprocessors = Object.values(css.preprocessorOptions ?? {}).map(Object) as Partial<
    Record<string, string[]>
  >[];
  const aliases = alias.flatMap(({ find, replacement }) => {
    // Of regular expressions, only one for a plain prefix, such as /^~\//, can be put as a pattern.
    const prefix =
      typeof find === 'string'
        ? find
        : /^\^((?:[\w@~#-]|\\\W)+)\$?$/.exec(find.source)?.[1]?.replace(/\\(.)/g, '$1');
    return prefix
      ? [replacement, resolve(root, `./${replacement}`)].flatMap((target) => aliasesOf(prefix, target))
      : [];
  });
  const loadPaths = preprocessors.flatMap((each) => each.loadPaths ?? each.includePaths ?? each.paths ?? []);
  return { aliases, loadPaths: loadPaths.map((path) => resolve(root, path)) };
}

/**
 * It transforms nothing itself. It joins the step that compiles the names, which also gets the files that a sheet
 * imports and the styles of each framework's components.
 *
 * One plugin and one config object may serve a dev server and a build. So it keeps no state of its own, and writes
 * only into the copy of `css` that Vite makes when it merges what the `config` hook returns.
 */
export default function plugin(options: Options = {}): Plugin {
  checkOptions(options);
  return {
    name: PLUGIN_NAME,
    config: {
      // A framework's own plugin may have a part of the config to add.
      order: 'post',
      async handler(config, { command, mode }) {
        if (config.css?.transformer === 'lightningcss') return { css: {} };
        const wantsMarks = askedForMarks(options) ?? command !== 'build';
        return { css: { postcss: await postcssOptionsFor(config, mode, wantsMarks) } };
      },
    },
    configResolved(config) {
      const isProduction = config.command === 'build';
      const hasTailwind = config.plugins.some(({ name }) => name.startsWith('@tailwindcss/vite'));
      const bundler: Bundler = {
        isProduction,
        paths: importPathsOf(config),
        isAfterTailwind: hasTailwind && isProduction,
        hasCompiler: hasTailwind,
      };
      (config.css.transformer === 'lightningcss' ? joinLightningCss : joinPostcss)(config, options, bundler);
    },
  };
}
