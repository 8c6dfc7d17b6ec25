// Installs the packages if they are missing or out of date, then runs a script that may import TypeScript.
// It uses Node's own modules only, because on a fresh clone there is nothing else.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('../', import.meta.url);
const stamp = new URL('node_modules/.installed-from', root);
const lock = createHash('sha256')
  .update(readFileSync(new URL('package-lock.json', root)))
  .digest('hex');

if (Number(process.versions.node.split('.')[0]) < 20) {
  console.error(`This needs Node.js 20 or later, and this is ${process.version}.`);
  process.exit(1);
}

// Packages that `npm install` has just put there have no stamp yet, and are as new as the lock file.
const present = existsSync(new URL('node_modules/tsx/package.json', root));
if (!present || (existsSync(stamp) && readFileSync(stamp, 'utf8') !== lock)) {
  console.log('Installing packages with npm ci…');
  const command = 'npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error';
  const { status } = spawnSync(command, { cwd: fileURLToPath(root), stdio: 'inherit', shell: true });
  if (status !== 0) process.exit(status ?? 1);
}
writeFileSync(stamp, lock);

const [script] = process.argv.splice(2, 1);
process.argv[1] = fileURLToPath(new URL(script, root));
(await import('tsx/esm/api')).register();
await import(new URL(script, root));
