// Starting a browser costs more than most tests do. So the test files of a batch run in one process and share theirs.
// Each batch runs once for each browser, in processes of their own, so that the two run side by side.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fromRoot } from './build/bundle.js';

/** A file is in the batch of the first folder that holds it. The longest batch comes first, so that it starts first. */
const BATCHES = ['test/browser/panel/', 'test/browser/', 'test/slow/browser/'];

const batchOf = (file) => BATCHES.find((folder) => file.startsWith(folder));
const urlOf = (file) => JSON.stringify(pathToFileURL(fromRoot(file)).href);
const importOf = (file) => `import ${urlOf(file)};`;

const batchModule = (files, browser) =>
  [
    // Imports run before a module's own statements, so this has to be an import too.
    `import "data:text/javascript,process.env.ONLY_BROWSER='${browser}'";`,
    "import { after } from 'node:test';",
    `import { shareBrowsers } from ${urlOf('test/support/browsers.js')};`,
    ...files.map(importOf),
    'after(shareBrowsers());',
  ].join('\n');

/** Writes a module into `folder` for each process that is to run, and returns their paths. */
export function batchesOf(files, browsers, folder) {
  const batches = BATCHES.map((batch) => files.filter((file) => batchOf(file) === batch)).filter(
    ({ length }) => length,
  );
  const modules = [
    ...batches.flatMap((batch) => browsers.map((browser) => batchModule(batch, browser))),
    ...files.filter((file) => !batchOf(file)).map(importOf),
  ];
  // The runner takes its files in the order of their names.
  return modules.map((text, index) => {
    const path = join(folder, `${String(index).padStart(3, '0')}.test.mjs`);
    writeFileSync(path, text);
    return path;
  });
}
