// npm run package: builds, and writes all that a release uploads to artifacts/. docs/releasing.md lists it.
import { execFileSync, execSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import webExt from 'web-ext';
import { BROWSER_NAMES } from '../src/automation/browsers/names.ts';
import { fromRoot } from './build/bundle.js';

const { name, version } = JSON.parse(readFileSync(fromRoot('package.json'), 'utf8'));
const cwd = fromRoot('');
mkdirSync(fromRoot('artifacts'), { recursive: true });

/** The files as they are now, committed or not, so that they are those of the build. Git's own index is left alone. */
function archiveSource() {
  const index = fromRoot('artifacts/.index');
  const env = { ...process.env, GIT_INDEX_FILE: index };
  const git = (...args) => execFileSync('git', args, { cwd, env, encoding: 'utf8' }).trim();
  try {
    git('add', '--all');
    git('archive', `--output=artifacts/${name}-${version}-source.zip`, git('write-tree'));
  } finally {
    rmSync(index, { force: true });
  }
}

// Packing runs the build, as the package's `prepare` script, unless npm is set to ignore scripts.
execSync('npm pack --ignore-scripts=false --loglevel=warn --pack-destination artifacts', {
  cwd,
  stdio: 'inherit',
});
archiveSource();

const { errors } = await webExt.cmd.lint(
  { sourceDir: fromRoot('dist/firefox'), artifactsDir: fromRoot('artifacts'), output: 'none' },
  { shouldExitProgram: false },
);
if (errors.length) {
  for (const { file, message } of errors) console.error(`${file}: ${message}`);
  process.exit(1);
}

for (const browser of BROWSER_NAMES) {
  await webExt.cmd.build({
    sourceDir: fromRoot(`dist/${browser}`),
    artifactsDir: fromRoot('artifacts'),
    filename: `${name}-${version}-${browser}.zip`,
    overwriteDest: true,
  });
}
