// Puts the PostCSS plugin into the project's own list, at the right place.

import { resolve } from 'node:path';
import type { AcceptedPlugin } from 'postcss';
import loadConfig from 'postcss-load-config';
import type { CSSOptions } from 'vite';
import { PLUGIN_NAME } from '../marks/check-options.ts';
import type { Options } from '../marks/options.ts';
import { type Bundler, createPlugin, type MarksPlugin } from '../postcss/create.ts';
import { COMPILER } from '../postcss/order.ts';

type PostcssConfig = Exclude<CSSOptions['postcss'], string | undefined>;

/** As Vite finds it. Null if it is broken, which Vite goes on to say in its own words. */
async function configOf({ postcss }: CSSOptions, root: string): Promise<PostcssConfig | null> {
  if (typeof postcss === 'object') return postcss;
  // Nuxt may keep its Vite where this package can't find it.
  const vite = await import('vite').catch(() => null);
  try {
    const stopDir = vite?.searchForWorkspaceRoot(root) ?? root;
    const { options, plugins } = await loadConfig({}, postcss ? resolve(postcss) : root, { stopDir });
    return { ...options, plugins };
  } catch (error) {
    return `${error}`.includes('No PostCSS Config found') ? {} : null;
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

export async function joinPostcss(
  css: CSSOptions,
  root: string,
  options: Options,
  bundler: Bundler,
): Promise<void> {
  const config = await configOf(css, root);
  if (!config) return;
  const all = (config.plugins ?? []).flatMap(flatten);
  const nameOf = (plugin: AcceptedPlugin): unknown => (plugin as Partial<MarksPlugin> | null)?.postcssPlugin;
  // Where the project has the PostCSS plugin too, this one takes its place and its options.
  const own = all.find((each) => nameOf(each) === PLUGIN_NAME) as MarksPlugin | undefined;
  const plugins = all.filter((each) => nameOf(each) !== PLUGIN_NAME);
  const at = plugins.findIndex((each) => nameOf(each) === COMPILER);
  bundler.hasCompiler = at >= 0 || plugins.some((each) => nameOf(each) === 'tailwindcss');
  plugins.splice(at < 0 ? plugins.length : at, 0, createPlugin({ ...own?.options, ...options }, bundler));
  css.postcss = { ...config, plugins };
}
