import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** css-tree exports `ident` as a namespace, from which esbuild can't drop the encoder. Only the decoder is used. */
const decoderOnly = {
  name: 'css-tree-decoder',
  setup({ onLoad }) {
    onLoad({ filter: /css-tree.lib.utils.index\.js$/ }, () => ({
      contents: "import { decode } from './ident.js'; export const ident = { decode };",
    }));
  },
};

/** Bundles one entry for the browser as a classic script, and returns its text. */
export async function bundleScript(entry, options = {}) {
  const { outputFiles } = await build({
    absWorkingDir: fromRoot(''),
    entryPoints: [entry],
    bundle: true,
    format: 'iife',
    target: ['chrome120', 'firefox128'],
    minify: !process.env.DEBUG_BUILD,
    legalComments: 'none',
    plugins: [decoderOnly],
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}
