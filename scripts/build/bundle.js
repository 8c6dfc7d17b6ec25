import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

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
    write: false,
    ...options,
  });
  return outputFiles[0].text;
}
