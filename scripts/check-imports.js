// Fails if a file imports from a folder that comes later in this order. Biome refuses circles between files.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, normalize, sep } from 'node:path';

const ORDER =
  `collections report features download query resolve states source project analysis lint runtime origins links
  layout inspector plugins automation command extension panel`.split(/\s+/);

/** These ship as bundles of their own, which would grow by all that these folders import. */
const KEPT_OUT = {
  extension: /^(?:analysis|inspector|project|lint|plugins|automation|command)$/,
  panel: /^(?:resolve|analysis|runtime|inspector|project|lint|plugins|automation|command)$/,
};

/** `src/query/parse.ts` is in `query`, and `panel/app.tsx` in `panel`. */
const folderOf = (file) => file.split(sep).find((part) => part !== 'src');

function faultsOf(file) {
  const own = ORDER.indexOf(folderOf(file));
  if (own < 0) return [`${file}: add its folder to the order in scripts/check-imports.js.`];
  return [...readFileSync(file, 'utf8').matchAll(/\b(?:from |import ?\(?)'(\.[^']+)'/g)]
    .map(([, specifier]) => normalize(join(dirname(file), specifier)))
    .filter((target) => ORDER.indexOf(folderOf(target)) > own || KEPT_OUT[ORDER[own]]?.test(folderOf(target)))
    .map((target) => `${file} imports ${target}, but ${folderOf(file)} may not use ${folderOf(target)}.`);
}

const faults = ['src', 'extension', 'panel']
  .flatMap((top) => readdirSync(top, { recursive: true }).map((file) => join(top, file)))
  .filter((file) => /\.tsx?$/.test(file))
  .flatMap(faultsOf);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
