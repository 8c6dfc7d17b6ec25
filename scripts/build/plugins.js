import { readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { fromRoot } from './bundle.js';

/** Each plugin, with the type of its default export. One that `isModule` is for a tool that can't be required. */
const PLUGINS = {
  postcss: { folder: 'marks', imports: 'PluginCreator', type: (options) => `PluginCreator<${options}>` },
  vite: {
    folder: 'marks',
    imports: 'Plugin',
    type: (options) => `(options?: ${options}) => Plugin`,
    isModule: true,
  },
  stylelint: { folder: 'stylelint', imports: 'Plugin', type: () => 'Plugin', isModule: true },
};

/** A tool wants `require` to give the plugin itself, and not `{ default }`. */
async function buildPlugin(name, { folder, imports, type, isModule }) {
  const declaration = await readFile(fromRoot(`src/plugins/${folder}/options.ts`), 'utf8');
  const [, options] = /export interface (\w+)/.exec(declaration);
  const head = `import type { ${imports} } from '${name}';\n`;
  const built = build({
    absWorkingDir: fromRoot(''),
    entryPoints: [`src/plugins/${name}/plugin.ts`],
    outfile: `dist/${name}.${isModule ? 'js' : 'cjs'}`,
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: [name, 'postcss-load-config'],
    ...(isModule
      ? { format: 'esm' }
      : {
          format: 'cjs',
          define: { 'import.meta.url': 'moduleUrl' },
          banner: {
            js: "'use strict';\nconst moduleUrl = require('node:url').pathToFileURL(__filename).href;",
          },
          footer: { js: 'module.exports = module.exports.default;' },
        }),
  });
  const files = {
    'd.ts': `${head}${declaration}declare const plugin: ${type(options)};\nexport default plugin;\n`,
    ...(!isModule && {
      js: `export { default } from './${name}.cjs';\n`,
      'd.cts': `${head}declare namespace plugin {\n${declaration}}\ndeclare const plugin: ${type(`plugin.${options}`)};\nexport = plugin;\n`,
    }),
  };
  await Promise.all([
    built,
    ...Object.entries(files).map(([extension, text]) =>
      writeFile(fromRoot(`dist/${name}.${extension}`), text),
    ),
  ]);
}

/** Builds custom-media-devtools/postcss and the plugins for other tools. */
export const buildPlugins = () =>
  Promise.all(Object.entries(PLUGINS).map(([name, plugin]) => buildPlugin(name, plugin)));
