import { readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { fromRoot } from './bundle.js';

/** Each plugin, with the folder of its options and the type of its default export. */
const PLUGINS = {
  postcss: { folder: 'marks', imports: 'PluginCreator', type: (options) => `PluginCreator<${options}>` },
  vite: { folder: 'marks', imports: 'Plugin', type: (options) => `(options?: ${options}) => Plugin` },
  // It imports its tool, which complains of being required.
  stylelint: { folder: 'stylelint', imports: 'Plugin', type: () => 'Plugin', hasOwnModule: true },
};

/** A tool wants `require` to give the plugin itself, and not `{ default }`. */
const COMMON_JS = {
  format: 'cjs',
  define: { 'import.meta.url': 'moduleUrl' },
  banner: { js: "'use strict';\nconst moduleUrl = require('node:url').pathToFileURL(__filename).href;" },
  footer: { js: 'module.exports = module.exports.default;' },
};

async function buildPlugin(name, { folder, imports, type, hasOwnModule }) {
  const declaration = await readFile(fromRoot(`src/plugins/${folder}/options.ts`), 'utf8');
  const [, options] = /export interface (\w+)/.exec(declaration);
  const head = `import type { ${imports} } from '${name}'`;
  const mode = name === 'postcss' ? '' : " with { 'resolution-mode': 'import' }";
  const bundle = (extension, more) =>
    build({
      absWorkingDir: fromRoot(''),
      entryPoints: [`src/plugins/${name}/plugin.ts`],
      outfile: `dist/${name}.${extension}`,
      bundle: true,
      platform: 'node',
      target: 'node20',
      external: [name, 'postcss-load-config'],
      ...more,
    });
  const write = (extension, text) => writeFile(fromRoot(`dist/${name}.${extension}`), text);
  await Promise.all([
    bundle('cjs', COMMON_JS),
    hasOwnModule
      ? bundle('js', { format: 'esm' })
      : write('js', `export { default } from './${name}.cjs';\n`),
    write(
      'd.ts',
      `${head};\n${declaration}declare const plugin: ${type(options)};\nexport default plugin;\n`,
    ),
    write(
      'd.cts',
      `${head}${mode};\ndeclare namespace plugin {\n${declaration}}\ndeclare const plugin: ${type(`plugin.${options}`)};\nexport = plugin;\n`,
    ),
  ]);
}

/** Builds custom-media-devtools/postcss and the plugins for other tools. */
export const buildPlugins = () =>
  Promise.all(Object.entries(PLUGINS).map(([name, plugin]) => buildPlugin(name, plugin)));
