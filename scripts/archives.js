// npm run package: builds, then packs each browser's extension as its store takes it.
import webExt from 'web-ext';
import { BROWSER_NAMES } from '../src/automation/browsers/names.ts';
import { fromRoot } from './build/bundle.js';

await import('./build.js');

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
    filename: `custom-media-devtools-{version}-${browser}.zip`,
    overwriteDest: true,
  });
}
