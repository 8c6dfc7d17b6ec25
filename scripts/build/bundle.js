import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { minify } from 'vite';
import { bindGlobals, freeNamesIn, GLOBALS_OF_ANY_WINDOW, LIVE_GLOBALS } from './globals.js';

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The oldest releases that manifest.json allows. */
const TARGET = ['chrome123', 'firefox140'];

/** css-tree exports `ident` as a namespace, from which esbuild can't drop the encoder. Only the decoder is used. */
const decoderOnly = {
  name: 'css-tree-decoder',
  setup({ onLoad }) {
    onLoad({ filter: /css-tree.lib.utils.index\.js$/ }, () => ({
      contents: "import { decode } from './ident.js'; export const ident = { decode };",
    }));
  },
};

const INSPECTOR = 'src/inspector/main.ts';
const LAYOUT = 'src/layout/page/main.ts';

/** The extension's other scripts have worlds of their own. */
const runsInPage = (entry) => /^(?:src|extension\/page)\//.test(entry);

async function bundle(entry, options) {
  const { outputFiles } = await build({
    absWorkingDir: fromRoot(''),
    entryPoints: [entry],
    bundle: true,
    format: 'iife',
    target: TARGET,
    legalComments: 'none',
    plugins: [decoderOnly],
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}

/** Oxc's minifier takes another 4% off what esbuild leaves. */
async function squeeze(entry, script) {
  const { code, errors } = await minify(`${entry}.js`, script, { compress: { target: TARGET } });
  if (errors.length) throw new Error(`${entry}: ${errors[0].message}`);
  return code;
}

let inspectorGlobals;

/** Bundles one entry for the browser as a classic script, and returns its text. */
export async function bundleScript(entry, given = {}) {
  const options = { minify: !process.env.DEBUG_BUILD, ...given };
  if (!runsInPage(entry)) return bundle(entry, options);

  inspectorGlobals ??= bundle(INSPECTOR, { define: LIVE_GLOBALS }).then(freeNamesIn);
  const supplied = (await readFile(fromRoot(entry), 'utf8')).match(/(?<=^declare const )\w+/gm) ?? [];
  const define = {
    ...(supplied.includes('runIn') ? GLOBALS_OF_ANY_WINDOW : LIVE_GLOBALS),
    INSPECTOR_GLOBALS: JSON.stringify(`${await inspectorGlobals}`),
    ...options.define,
  };
  const script = await bundle(entry, { ...options, define });
  const bound = await bindGlobals(options.minify ? await squeeze(entry, script) : script, {
    supplied,
    late: entry === INSPECTOR || entry === LAYOUT,
  });
  // An application's bundler would warn of an import that it can't follow. No minifier keeps these comments.
  return bound.replace(/\bimport\((?=\w+,\{with:)/, '$&/*webpackIgnore:true*//* @vite-ignore */');
}
