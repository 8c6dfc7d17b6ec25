import { readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { bundleScript, fromRoot } from './bundle.js';
import { buildNotices, noticeFor } from './notices.js';
import { buildTypes } from './types.js';
import { withoutDownloads } from './without-downloads.js';

/** Builds what the npm package exports. */
export async function buildPackage() {
  await Promise.all([buildRuntime(), buildAutomation(), buildTypes(), buildNotices()]);
}

async function buildRuntime() {
  const script = await bundleScript('src/runtime/main.ts');
  // An application that is also rendered on a server imports it there too.
  const text = `${await noticeFor('src/runtime/main.ts')}\nif (typeof document !== 'undefined') (() => {${script}})();\n`;
  await Promise.all(['js', 'cjs'].map((extension) => writeFile(fromRoot(`dist/runtime.${extension}`), text)));
}

async function buildAutomation() {
  const { version, dependencies } = JSON.parse(await readFile(fromRoot('package.json'), 'utf8'));
  const [client, inspector, layout] = await Promise.all(
    ['src/automation/attach/client.ts', 'src/inspector/main.ts', 'src/layout/page/main.ts'].map((entry) =>
      bundleScript(entry),
    ),
  );
  const define = {
    PAGE_SCRIPTS: JSON.stringify({ client, inspector, layout }),
    VERSION: JSON.stringify(version),
  };
  const bundle = (entry, outfile, options) =>
    build({
      absWorkingDir: fromRoot(''),
      entryPoints: [`src/${entry}`],
      outfile: `dist/${outfile}`,
      bundle: true,
      external: Object.keys(dependencies),
      platform: 'node',
      format: 'esm',
      target: 'node20',
      define,
      ...options,
    });
  await Promise.all([
    ...['puppeteer', 'playwright'].flatMap((name) => [
      bundle(`automation/${name}.ts`, `${name}.js`),
      bundle(`automation/${name}.ts`, `${name}.cjs`, {
        format: 'cjs',
        define: { ...define, 'import.meta.url': 'moduleUrl' },
        banner: {
          js: "'use strict';\nconst moduleUrl = require('node:url').pathToFileURL(__filename).href;",
        },
      }),
    ]),
    // The parts stay beside cli.js, since extensionPath counts from its own file.
    bundle('command/main.ts', 'cli.js', {
      outfile: undefined,
      outdir: 'dist',
      entryNames: 'cli',
      chunkNames: 'cli-[name]-[hash]',
      splitting: true,
      plugins: [withoutDownloads],
      // Some of the bundled packages are CommonJS, and require Node's own modules.
      banner: {
        js: "#!/usr/bin/env node\nconst require = (await import('node:module')).createRequire(import.meta.url);",
      },
    }),
  ]);
}
