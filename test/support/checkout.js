import assert from 'node:assert/strict';
import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { fromRoot, run } from './command.js';

/** What npm tells its scripts would send a nested npm back into the checkout. */
const OUTER_NPM = [
  'npm_config_local_prefix',
  'npm_config_prefix',
  'npm_config_loglevel',
  'npm_config_silent',
];

/** Runs a program that has to succeed, and gives its output. */
export async function succeed(cwd, program, ...args) {
  const env = {
    ...Object.fromEntries(OUTER_NPM.map((name) => [name, undefined])),
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_prefer_offline: 'true',
    PUPPETEER_SKIP_DOWNLOAD: 'true',
  };
  const { code, stdout, stderr } = await run(program, args, { cwd, env });
  assert.equal(code, 0, `${program} ${args.join(' ')}\n${stdout}\n${stderr}`);
  return stdout;
}

/** Copies the working tree without what git ignores. A build in the checkout itself would pull dist/ from under other tests. */
export async function copyCheckout(folder) {
  const listing = await succeed(
    fromRoot(''),
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  );
  for (const file of listing.split('\0'))
    if (file && existsSync(fromRoot(file))) cpSync(fromRoot(file), join(folder, file));
}
