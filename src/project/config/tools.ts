// The build tools whose configs are read. A new bundler or framework is one more row.

export interface Tool {
  /** As people call it. */
  label: string;
  /** The package that a project depends on. */
  name: string;
  /** Its config files, without their extensions. */
  configs: string[];
  /** Whether it writes the files that CSS imports in before PostCSS runs. Null if that depends on its set-up. */
  followsImports: boolean | null;
}

/** Where a project has several, the first decides: one that is built with Next.js may run its tests with Vite. */
export const TOOLS: Tool[] = [
  { label: 'Next.js', name: 'next', configs: ['next.config'], followsImports: false },
  { label: 'Nuxt', name: 'nuxt', configs: ['nuxt.config'], followsImports: true },
  { label: 'Astro', name: 'astro', configs: ['astro.config'], followsImports: true },
  { label: 'SvelteKit', name: '@sveltejs/kit', configs: ['svelte.config'], followsImports: true },
  { label: 'Gatsby', name: 'gatsby', configs: ['gatsby-config'], followsImports: false },
  { label: 'Vite', name: 'vite', configs: ['vite.config'], followsImports: true },
  { label: 'Vue CLI', name: '@vue/cli-service', configs: ['vue.config'], followsImports: false },
  { label: 'Parcel', name: 'parcel', configs: [], followsImports: false },
  { label: 'Rsbuild', name: '@rsbuild/core', configs: ['rsbuild.config'], followsImports: false },
  {
    label: 'webpack',
    name: 'webpack',
    configs: ['webpack.config', 'webpack.common', 'rspack.config', 'craco.config'],
    followsImports: false,
  },
  { label: 'Rollup', name: 'rollup', configs: ['rollup.config'], followsImports: null },
  { label: 'gulp', name: 'gulp', configs: ['gulpfile'], followsImports: null },
  { label: 'postcss-cli', name: 'postcss-cli', configs: [], followsImports: false },
];

export const isPostcssConfig = (name: string): boolean =>
  /^(?:\.postcssrc(?:\.(?:json|ya?ml|[cm]?[jt]s))?|postcss\.config\.(?:json|[cm]?[jt]s))$/.test(name);

export const isConfigOf = ({ configs }: Tool, name: string): boolean =>
  /\.[cm]?[jt]s$/.test(name) && configs.includes(name.replace(/\.\w+$/, ''));
