// npm run bench [-- words]: runs every measure, or those whose file name holds one of the words.
//
// A measure is a file in measures/ whose default export takes `{ name, browser, site, page, folder }` and gives rows:
// `{ label, unit, samples, against?: { label, samples }, atMost?, note? }`. `atMost` bounds the median of
// the rounds' ratios, or the one median where there is nothing to compare with.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { provideBrowser } from '../../scripts/provide-browser.js';
import { installTestPackages } from '../../scripts/test-packages.js';
import { VARIABLES } from '../../src/automation/browsers/find.ts';
import { BROWSERS, launch } from '../support/browsers.js';
import { startServer } from '../support/server.js';
import { formatDetail, formatTable } from './table.js';

const words = process.argv.slice(2);
const all = readdirSync(new URL('measures', import.meta.url)).sort();
const files = all.filter((file) => !words.length || words.some((word) => file.includes(word)));
if (!files.length) {
  console.error(`No measure has ${words.join(' or ')} in its name. There are: ${all.join(', ')}.`);
  process.exit(1);
}
for (const name of BROWSERS) process.env[VARIABLES[name]] = await provideBrowser(name);
installTestPackages();
await import('../../scripts/build.js');

const site = await startServer();
const columns = [];
for (const name of BROWSERS) {
  const browser = await launch(name, { prefs: { 'privacy.reduceTimerPrecision': false } });
  try {
    const column = { title: await browser.version(), rows: [] };
    for (const file of files) {
      const { default: measure } = await import(`./measures/${file}`);
      const page = await browser.newPage();
      const folder = mkdtempSync(join(tmpdir(), 'custom-media-bench-'));
      const run = async () => measure({ name, browser, site, page, folder });
      const rows = await run().finally(() => rmSync(folder, { recursive: true }));
      for (const row of rows) console.error(`${name}: ${row.label}: ${formatDetail(row)}`);
      column.rows.push(...rows);
      await page.close();
    }
    columns.push(column);
  } finally {
    await browser.close();
  }
}
await site.close();
console.log(
  `\n${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}\n\n${formatTable(columns)}`,
);
