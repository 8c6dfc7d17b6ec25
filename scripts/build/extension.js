import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { bundleScript, fromRoot } from './bundle.js';

const BUNDLES = {
  'background.js': 'extension/background/main.ts',
  'content.js': 'extension/content/main.ts',
  'gated-content.js': 'extension/content/gated.ts',
  'page.js': 'extension/page/main.ts',
  'gated-page.js': 'extension/page/gated.ts',
  'inspector.js': 'src/inspector/main.ts',
  'layout.js': 'src/layout/page/main.ts',
  'devtools.js': 'extension/devtools/main.ts',
  'popup.js': 'extension/popup/main.tsx',
  'panel.js': 'panel/main.tsx',
  'pane.js': 'panel/pane/main.tsx',
  'side-by-side.js': 'panel/side-by-side/main.tsx',
  'side-by-side-frame.js': 'extension/content/side-by-side-frame.ts',
  'side-by-side-entry.js': 'panel/side-by-side/entry.ts',
  'panel.css': 'panel/styles/panel.css',
};
const COPIES = [
  'extension/devtools/devtools.html',
  'extension/popup/popup.html',
  'extension/popup/popup.css',
  'panel/panel.html',
  'panel/pane/pane.html',
  'panel/side-by-side/side-by-side.html',
  'LICENSE',
];

const readJson = async (path) => JSON.parse(await readFile(fromRoot(path), 'utf8'));

/** Each browser warns of the other's keys. */
function manifestFor(browser, source, version) {
  const { minimum_chrome_version, browser_specific_settings, background, ...common } = source;
  return browser === 'chrome'
    ? {
        ...common,
        version,
        minimum_chrome_version,
        // extension/content/page-script.ts says why, and how the other frames get theirs.
        content_scripts: common.content_scripts.map(({ js, world, matches, run_at, ...frames }) =>
          world === 'MAIN' ? { js, world, matches, run_at } : { js, matches, run_at, ...frames },
        ),
        background: { service_worker: background.service_worker },
      }
    : { ...common, version, browser_specific_settings, background: { scripts: background.scripts } };
}

/** Builds the unpacked extension into dist/chrome or dist/firefox. */
export async function buildExtension(browser) {
  const target = (name) => fromRoot(`dist/${browser}/${name}`);
  const manifest = manifestFor(
    browser,
    await readJson('manifest.json'),
    (await readJson('package.json')).version,
  );
  const define = {
    BROWSER: JSON.stringify(browser),
    STYLES: JSON.stringify(await bundleScript('panel/styles/side-by-side.css')),
  };
  await mkdir(target('icons'), { recursive: true });
  await Promise.all([
    writeFile(target('manifest.json'), `${JSON.stringify(manifest, null, 2)}\n`),
    ...COPIES.map((path) => copyFile(fromRoot(path), target(basename(path)))),
    ...Object.values(manifest.icons).map((path) => copyFile(fromRoot(`extension/${path}`), target(path))),
    ...Object.entries(BUNDLES).map(async ([name, entry]) =>
      writeFile(target(name), await bundleScript(entry, { define })),
    ),
  ]);
}
