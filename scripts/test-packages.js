// Heavy packages that only slow tests and benchmarks need have a package.json of their own under test/.
// So `npm start` and `npm test` do without them.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromRoot } from './build/bundle.js';

/** Installs each that is missing or out of date, or ends the process. */
export function installTestPackages() {
  for (const name of readdirSync(fromRoot('test'))) {
    const folder = fromRoot(`test/${name}`);
    if (!existsSync(join(folder, 'package-lock.json'))) continue;
    const stamp = join(folder, 'node_modules/.installed-from');
    const lock = createHash('sha256')
      .update(readFileSync(join(folder, 'package-lock.json')))
      .digest('hex');
    if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) continue;
    console.log(`Installing the packages of test/${name}…`);
    const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error';
    const { status } = spawnSync(command, { cwd: folder, stdio: 'inherit', shell: true });
    if (status !== 0) process.exit(status ?? 1);
    writeFileSync(stamp, lock);
  }
}
