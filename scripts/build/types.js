import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { fromRoot } from './bundle.js';

/** Each export of the package, with the source file that has its types. */
const ENTRIES = {
  puppeteer: 'automation/puppeteer',
  playwright: 'automation/playwright',
  runtime: 'runtime/global',
};

/** Writes the declarations that the exports need, and no others. */
export async function buildTypes() {
  const emitted = await mkdtemp(join(tmpdir(), 'custom-media-types-'));
  try {
    // Checking is `npm run typecheck`'s job: a type error should not keep a test from running.
    const tsc = [
      fromRoot('node_modules/typescript/bin/tsc'),
      '--project',
      fromRoot('tsconfig.json'),
      '--noCheck',
    ];
    const output = ['--declaration', '--emitDeclarationOnly', '--rootDir', fromRoot(''), '--outDir', emitted];
    await promisify(execFile)(process.execPath, [...tsc, ...output]);
    const needed = new Set(Object.values(ENTRIES).map((module) => join(module)));
    for (const module of needed) {
      const text = await readFile(join(emitted, 'src', `${module}.d.ts`), 'utf8');
      const rewritten = text.replace(/(['"])(\.[^'"]*)\.ts\1/g, (_, quote, path) => {
        needed.add(join(dirname(module), path));
        return `${quote}${path}.js${quote}`;
      });
      await mkdir(dirname(fromRoot(`dist/types/${module}`)), { recursive: true });
      await writeFile(fromRoot(`dist/types/${module}.d.ts`), rewritten);
    }
  } finally {
    await rm(emitted, { recursive: true });
  }
  // Both `import` and `require` can read CommonJS declarations, so one copy serves, and the global is declared once.
  await writeFile(fromRoot('dist/types/package.json'), '{ "type": "commonjs" }\n');
  for (const [name, module] of Object.entries(ENTRIES)) {
    for (const extension of ['d.ts', 'd.cts'])
      await writeFile(fromRoot(`dist/${name}.${extension}`), `export * from './types/${module}.js';\n`);
  }
}
