// What is known of each build tool, for `lint` and the plugins alike. A new bundler or plugin is one more row.

import { GROUP_KEYWORDS } from '../../query/scan.ts';

/** A tool's command line, as far as it says that this is development. */
interface Command {
  names: string[];
  /** Its subcommands or tasks for development. */
  serves?: string[];
  /** Flags that take `production` or `development`. */
  modeFlags?: string[];
  watchFlags?: string[];
}

export interface Tool {
  /** As people call it. */
  label: string;
  /** The package that a project depends on. */
  name: string;
  /** Its config files. A script's name has no extension here. */
  configs: string[];
  /** When it follows an `@import`: before or after PostCSS. Null if a project can join files in any way with it. */
  followsImports: 'before' | 'after' | null;
  /** The names of the PostCSS configs that it loads, where that is known. */
  postcssConfigs?: RegExp;
  command?: Command;
}

const ANY_CONFIG = /^(?:\.postcssrc(?:\.(?:json|ya?ml|[cm]?[jt]s))?|postcss\.config\.(?:json|[cm]?[jt]s))$/;
/** Those of postcss-load-config, which has no `postcss.config.json`. */
const LOADED_CONFIG = /^(?:\.postcssrc(?:\.(?:json|ya?ml|[cm]?[jt]s))?|postcss\.config\.[cm]?[jt]s)$/;

const WATCH = ['--watch', '-w'];
const TASKS = ['dev', 'serve', 'watch'];

const tool = (label: string, name: string, configs: string[], more: Partial<Tool> = {}): Tool => ({
  label,
  name,
  configs,
  followsImports: 'after',
  ...more,
});

const ON_VITE = { followsImports: 'before', postcssConfigs: LOADED_CONFIG } as const;
const JOINS = { followsImports: null };

/** Where a project has several, the first decides: one that is built with Next.js may run its tests with Vite. */
export const TOOLS: Tool[] = [
  tool('Next.js', 'next', ['next.config']),
  tool('Nuxt', 'nuxt', ['nuxt.config'], { followsImports: 'before' }),
  tool('Astro', 'astro', ['astro.config'], ON_VITE),
  tool('SvelteKit', '@sveltejs/kit', [], ON_VITE),
  tool('Gatsby', 'gatsby', ['gatsby-config']),
  tool('Angular', '@angular/cli', ['angular.json'], {
    command: {
      names: ['ng'],
      serves: ['serve', 's', 'dev', 'test'],
      modeFlags: ['--configuration', '-c'],
    },
  }),
  tool('Hugo', 'hugo-bin', ['hugo.toml', 'hugo.yaml', 'hugo.json', 'config.toml', 'theme.toml'], JOINS),
  tool('Eleventy', '@11ty/eleventy', ['eleventy.config', '.eleventy'], {
    ...JOINS,
    command: { names: ['eleventy', 'cmd'], watchFlags: ['--watch', '--serve'] },
  }),
  tool('gulp', 'gulp', ['gulpfile', 'gulpfile.babel'], {
    ...JOINS,
    command: { names: ['gulp'], serves: TASKS },
  }),
  tool('Grunt', 'grunt', ['Gruntfile'], { ...JOINS, command: { names: ['grunt'], serves: TASKS } }),
  tool('Vite', 'vite', ['vite.config'], ON_VITE),
  tool('Vue CLI', '@vue/cli-service', ['vue.config']),
  tool('Parcel', 'parcel', []),
  tool('Rsbuild', '@rsbuild/core', ['rsbuild.config'], {
    command: { names: ['rsbuild'], serves: ['dev', ''] },
  }),
  tool('webpack', 'webpack', ['webpack.config', 'webpack.common', 'rspack.config', 'craco.config'], {
    command: {
      names: ['webpack', 'webpack-cli', 'webpack-dev-server'],
      serves: ['serve', 'server', 's', 'watch', 'w'],
      modeFlags: ['--mode'],
      watchFlags: WATCH,
    },
  }),
  tool('Rollup', 'rollup', ['rollup.config'], {
    ...JOINS,
    command: { names: ['rollup'], watchFlags: WATCH },
  }),
  tool('Svelte', 'svelte-preprocess', ['svelte.config'], { followsImports: 'before' }),
  tool('postcss-cli', 'postcss-cli', [], {
    postcssConfigs: LOADED_CONFIG,
    command: { names: ['postcss', 'postcss-cli'], modeFlags: ['--env'], watchFlags: WATCH },
  }),
  tool('esbuild', 'esbuild', [], JOINS),
];

export const isPostcssConfig = (name: string, by?: Tool): boolean =>
  (by?.postcssConfigs ?? ANY_CONFIG).test(name);

export const isScriptConfigOf = ({ configs }: Tool, name: string): boolean =>
  /\.[cm]?[jt]s$/.test(name) && configs.includes(name.replace(/\.\w+$/, ''));

export interface PostcssPlugin {
  /** Of its package. */
  name: string;
  /** What it calls itself while it runs, where that differs. */
  postcssPlugin?: string;
  /** An importer writes imported files in. A supplier gives definitions to every file. */
  role: 'compiler' | 'importer' | 'supplier';
  /** For a preset: the major version of postcss-custom-media that each of its own has. */
  compilerOf?(major: number): number;
}

export const GLOBAL_DATA = '@csstools/postcss-global-data';
export const CUSTOM_MEDIA = 'postcss-custom-media';

export const POSTCSS_PLUGINS: PostcssPlugin[] = [
  { name: CUSTOM_MEDIA, role: 'compiler' },
  { name: 'postcss-preset-env', role: 'compiler', compilerOf: (major) => major + 1 },
  { name: 'postcss-cssnext', role: 'compiler', compilerOf: () => 6 },
  { name: GLOBAL_DATA, postcssPlugin: 'postcss-global-data', role: 'supplier' },
  { name: 'postcss-jit-props', role: 'supplier' },
  { name: 'postcss-custom-media-generator', role: 'supplier' },
  { name: '@csstools/postcss-bundler', postcssPlugin: 'postcss-bundler', role: 'importer' },
  { name: '@tailwindcss/postcss', postcssPlugin: 'tailwindcss', role: 'importer' },
  ...['import', 'easy-import', 'partial-import', 'smart-import', 'advanced-variables'].map(
    (name): PostcssPlugin => ({ name: `postcss-${name}`, role: 'importer' }),
  ),
  { name: 'precss', role: 'importer' },
];

export const pluginNamed = (name: string | null): PostcssPlugin | undefined =>
  POSTCSS_PLUGINS.find((each) => each.name === name);

/** What compiles a project's custom media. */
export interface Compiler {
  name: string;
  /** The blocks in which it takes a definition, by their at-keywords. A style rule's is ''. */
  takesFrom: string[];
}

export const ANYWHERE = ['', ...GROUP_KEYWORDS];

export const LIGHTNING_CSS: Compiler = { name: 'Lightning CSS', takesFrom: [] };

/** Tailwind 4 runs Lightning CSS, in a production build and on the sheets that use Tailwind. */
export const TAILWIND: Compiler = { name: "Tailwind's Lightning CSS", takesFrom: [] };
/** These do so before a PostCSS compiler gets the sheet, wherever that is listed. */
export const TAILWIND_FIRST = ['@tailwindcss/vite', '@tailwindcss/postcss', '@tailwindcss/turbopack'];
export const TAILWIND_PACKAGES = /^@tailwindcss\/(?:vite|postcss|cli|turbopack|webpack)$/;

/** The last major version of postcss-custom-media that has `importFrom`. */
export const LAST_WITH_IMPORT_FROM = 8;

/** Where postcss-custom-media takes a definition, by its major version. */
export function takenFrom(major: number): string[] {
  if (major <= 6) return ANYWHERE;
  return major <= LAST_WITH_IMPORT_FROM ? [] : ['', 'layer', 'scope', 'container'];
}

/** The stage at which postcss-preset-env has custom media, by its major version. Its default is 2. */
export const stageIn = (major: number): number => (major <= 6 ? 1 : 2);
