import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const CLI = fromRoot('dist/cli.js');

/** A new folder with these files, removed when the test ends. */
export function folderWith(t, files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'custom-media-test-')));
  // A server may still write there. When Node 20's rmSync tries again, it doesn't look for new files.
  t.after(() => rm(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs a program to its end. The promise has the process as `child`. */
export function run(program, args, { env, ...options } = {}) {
  const child = spawn(program, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, ...env },
    ...options,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const result = new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (code) => resolve({ code, ...output })),
  );
  return Object.assign(result, { child });
}

export const command = (args, options) => run(process.execPath, [CLI, ...args], options);

export const check = (cwd, ...args) => command(['check', ...args], { cwd });

/** The rows of the output, with each gap between columns as " | ". */
export const rowsIn = (stdout) =>
  stdout
    .split('\n')
    .filter((line) => line.startsWith('  '))
    .map((line) => line.trim().replace(/ {2,}/g, ' | '));

/** The error lines, without the progress lines and the command's name. */
export const complaintsIn = (stderr) =>
  stderr
    .split('\n')
    .filter((line) => line && !/^\[\d+\/\d+\] /.test(line))
    .map((line) => line.replace(/^custom-media-devtools: /, ''));

/** All that the command writes to a pseudo-terminal. The arguments of `script` differ between Linux and macOS. */
export async function onTerminal(args, { cwd, env }) {
  const words = [process.execPath, CLI, ...args];
  const own =
    process.platform === 'darwin'
      ? ['-q', '/dev/null', ...words]
      : ['-qec', words.map((word) => `'${word}'`).join(' '), '/dev/null'];
  return (await run('script', own, { cwd, env: { TERM: 'xterm', ...env } })).stdout;
}

export const lastLineOf = (stdout) => stdout.trimEnd().split('\n').at(-1);
