// npm test [-- words]: builds, then runs every test file, or those whose path holds one of the words.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { BROWSER_NAMES, VARIABLES } from '../src/automation/browsers/find.ts';
import { fromRoot } from './build/bundle.js';
import { provideBrowser } from './provide-browser.js';

const env = { ...process.env };
for (const name of BROWSER_NAMES) env[VARIABLES[name]] = await provideBrowser(name);
await import('./build.js');

const given = process.argv.slice(2);
const flags = given.filter((argument) => argument.startsWith('--'));
const words = given.filter((argument) => !flags.includes(argument));
const files = readdirSync(fromRoot('test'), { recursive: true })
  .map((file) => join('test', file))
  .filter((file) => file.endsWith('.test.js') && (!words.length || words.some((word) => file.includes(word))))
  .sort();
if (!files.length) {
  console.error(`No test file has ${words.join(' or ')} in its path.`);
  process.exit(1);
}

const command = ['--import', 'tsx', '--test', '--test-reporter=spec', ...flags, ...files];
process.exit(spawnSync(process.execPath, command, { cwd: fromRoot(''), env, stdio: 'inherit' }).status ?? 1);
