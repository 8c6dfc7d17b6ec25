// Puts the PostCSS plugin into the project's own list, at the right place.

import { resolve } from 'node:path';
import type { AcceptedPlugin } from 'postcss';
import loadConfig from 'postcss-load-config';
import type { CSSOptions, ResolvedConfig, UserConfig } from 'vite';
import { PLUGIN_NAME } from '../marks/check-options.ts';
import type { Options } from '../marks/options.ts';
import { type Bundler, createPlugin, type MarksPlugin } from '../postcss/create.ts';
import { factsOf } from '../postcss/order.ts';

type PostcssConfig = Exclude<CSSOptions['postcss'], string | undefined>;

/** Stands in the list until the config is resolved, and shows that the list is a copy. */
const PLACEHOLDER = { postcssPlugin: PLUGIN_NAME };

const NOTICE = `${PLUGIN_NAME}: a .env file sets NODE_ENV, so this build is left wholly to Vite, and dead rules get no warning. Run lint to find them.`;

/**
 * What to merge into Vite's `css.postcss`. Vite keeps the config that it loads to itself, so this loads it in Vite's
 * place. Undefined leaves that to Vite, which says in its own words why a config is broken.
 */
export async function postcssOptionsFor(
  { css, root: givenRoot = '', envDir = '', logLevel }: UserConfig,
  mode: string,
  wantsMarks: boolean,
): Promise<PostcssConfig | undefined> {
  if (typeof css?.postcss === 'object') return { plugins: [PLACEHOLDER] };
  const root = resolve(givenRoot);
  // Nuxt may keep its Vite where this package can't find it.
  const vite = await import('vite').catch(() => null);
  if (envDir !== false) vite?.loadEnv(mode, resolve(root, envDir));
  // Vite may yet take NODE_ENV from there, and a config that is loaded before that would choose other plugins.
  const { VITE_USER_NODE_ENV, NODE_ENV } = process.env;
  if (!wantsMarks && VITE_USER_NODE_ENV === 'development' && NODE_ENV !== 'development') {
    vite?.createLogger(logLevel).info(NOTICE);
    return undefined;
  }
  try {
    const stopDir = vite?.searchForWorkspaceRoot(root) ?? root;
    const { options, plugins } = await loadConfig({}, css?.postcss ? resolve(css.postcss) : root, {
      stopDir,
    });
    return { ...options, plugins: [...plugins, PLACEHOLDER] };
  } catch (error) {
    return `${error}`.includes('No PostCSS Config found') ? { plugins: [PLACEHOLDER] } : undefined;
  }
}

/** A list may hold a plugin that has yet to be called, or a pack of them such as postcss-preset-env. */
function flatten(plugin: AcceptedPlugin): AcceptedPlugin[] {
  const made =
    typeof plugin === 'function' && Reflect.get(plugin, 'postcss') === true
      ? Reflect.apply(plugin, null, [])
      : plugin;
  return Array.isArray(made?.plugins) ? made.plugins.flatMap(flatten) : [made];
}

export function joinPostcss({ css }: ResolvedConfig, options: Options, bundler: Bundler): void {
  const { plugins: list = [] } = Object(css.postcss) as PostcssConfig;
  if (!list.includes(PLACEHOLDER)) return;
  const all = list.flatMap(flatten);
  const nameOf = (plugin: AcceptedPlugin): unknown => (plugin as Partial<MarksPlugin> | null)?.postcssPlugin;
  // Where the project has the PostCSS plugin too, this one takes its place and its options.
  const own = all.find((each) => nameOf(each) === PLUGIN_NAME) as Partial<MarksPlugin>;
  const plugins = all.filter((each) => nameOf(each) !== PLUGIN_NAME);
  const at = plugins.findIndex((each) => factsOf(nameOf(each))?.role === 'compiler');
  const hasCompiler =
    bundler.hasCompiler || at >= 0 || plugins.some((each) => nameOf(each) === 'tailwindcss');
  const ours = createPlugin({ ...own.options, ...options }, { ...bundler, hasCompiler });
  // Vite has kept this very array.
  list.splice(0, list.length, ...plugins.toSpliced(at < 0 ? plugins.length : at, 0, ours));
}
