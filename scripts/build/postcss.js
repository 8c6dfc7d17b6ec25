import { readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { fromRoot } from './bundle.js';

/** Builds custom-media-devtools/postcss. PostCSS wants `require` to give the plugin itself, not `{ default }`. */
export async function buildPostcssPlugin() {
  const options = await readFile(fromRoot('src/plugins/postcss/options.ts'), 'utf8');
  const creator = "import type { PluginCreator } from 'postcss';\n";
  await Promise.all([
    build({
      absWorkingDir: fromRoot(''),
      entryPoints: ['src/plugins/postcss/plugin.ts'],
      outfile: 'dist/postcss.cjs',
      bundle: true,
      platform: 'node',
      format: 'cjs',
      target: 'node20',
      footer: { js: 'module.exports = module.exports.default;' },
    }),
    writeFile(fromRoot('dist/postcss.js'), "export { default } from './postcss.cjs';\n"),
    writeFile(
      fromRoot('dist/postcss.d.ts'),
      `${creator}${options}declare const plugin: PluginCreator<Options>;\nexport default plugin;\n`,
    ),
    writeFile(
      fromRoot('dist/postcss.d.cts'),
      `${creator}declare namespace plugin {\n${options}}\ndeclare const plugin: PluginCreator<plugin.Options>;\nexport = plugin;\n`,
    ),
  ]);
}
