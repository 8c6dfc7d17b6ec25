// npm test: builds, then runs every test file outside test/slow/.
// npm run test:slow: the same for those inside it. A test belongs there if it runs a real toolchain, installs a
// package, takes random or extreme input, starts browsers of its own, or goes through the variants of something
// that a quick test already does once.
// Only those tests may use the packages of test/peers/ and test/toolchains/.
// npm run test:matrix: both, with the repetitions that test/support/matrix.js otherwise leaves out.
// After `--`, words pick the files whose path holds one of them; `npm test` then looks in test/slow/ too.
// `--no-build` uses dist/ as it is. Any other flag goes to Node's test runner.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { VARIABLES } from '../src/automation/browsers/find.ts';
import { BROWSERS } from '../test/support/browsers.js';
import { fromRoot } from './build/bundle.js';
import { provideBrowser } from './provide-browser.js';
import { batchesOf } from './test-batches.js';
import { installTestPackages } from './test-packages.js';

/** A test spends much of its time waiting for a browser. */
const CONCURRENCY = 3;
/** A slow test may run several builds, or audit many pages. The limit is there to end one that hangs. */
const SLOW_TEST_TIMEOUT = 600_000;
const OWN_FLAGS = ['--slow', '--matrix', '--no-build'];

const given = process.argv.slice(2);
const flags = given.filter((argument) => argument.startsWith('--'));
const words = given.filter((argument) => !flags.includes(argument));

const isSlow = (file) => file.startsWith('test/slow/');

function filesIn(folder) {
  return readdirSync(fromRoot(folder), { withFileTypes: true }).flatMap((entry) => {
    if (entry.name === 'node_modules' || entry.name === 'projects') return [];
    const path = `${folder}/${entry.name}`;
    return entry.isDirectory() ? filesIn(path) : path;
  });
}

function isWanted(file) {
  if (!file.endsWith('.test.js')) return false;
  if (flags.includes('--slow') && !isSlow(file)) return false;
  if (words.length) return words.some((word) => file.includes(word.replaceAll('\\', '/')));
  return flags.includes('--matrix') || isSlow(file) === flags.includes('--slow');
}

const files = filesIn('test').filter(isWanted).sort();
if (!files.length) {
  console.error(`No test file has ${words.join(' or ')} in its path.`);
  process.exit(1);
}

const env = { ...process.env, ...(flags.includes('--matrix') && { FULL_MATRIX: '1' }) };
if (files.some((file) => !file.startsWith('test/unit/')))
  for (const name of Object.keys(VARIABLES)) env[VARIABLES[name]] = await provideBrowser(name);
if (files.some(isSlow)) {
  installTestPackages();
  env.TEST_TIMEOUT ??= String(SLOW_TEST_TIMEOUT);
}
if (!flags.includes('--no-build')) await import('./build.js');

const folder = mkdtempSync(join(tmpdir(), 'custom-media-tests-'));
const options = [
  '--import',
  'tsx',
  '--import',
  pathToFileURL(fromRoot('test/support/time-limit.js')).href,
  '--test',
  '--test-reporter=spec',
  `--test-concurrency=${CONCURRENCY}`,
  ...flags.filter((flag) => !OWN_FLAGS.includes(flag)),
];
const { status } = spawnSync(process.execPath, [...options, ...batchesOf(files, BROWSERS, folder)], {
  cwd: fromRoot(''),
  env,
  stdio: 'inherit',
});
rmSync(folder, { recursive: true });
process.exit(status ?? 1);
