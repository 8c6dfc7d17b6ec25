import { writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { bundleScript, fromRoot } from './bundle.js';

/** Builds what the npm package exports. */
export async function buildPackage() {
  const [runtime, client, inspector] = await Promise.all(
    ['src/runtime/main.ts', 'src/automation/attach/client.ts', 'src/inspector/main.ts'].map((entry) =>
      bundleScript(entry),
    ),
  );
  await writeFile(fromRoot('dist/runtime.js'), runtime);
  await build({
    absWorkingDir: fromRoot(''),
    entryPoints: { puppeteer: 'src/automation/puppeteer.ts' },
    outdir: 'dist',
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'node20',
    define: { PAGE_SCRIPTS: JSON.stringify({ client, inspector }) },
  });
}
