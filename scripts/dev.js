import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fromRoot } from './build/bundle.js';
import { runWithArguments } from './launcher/arguments.js';
import { watchFiles } from './launcher/watch.js';
import { goTo, openPanel, openWindow } from './launcher/window.js';
import { provideBrowser } from './provide-browser.js';
import { serveDemo } from './serve-demo.js';

const USAGE = `Usage: npm run dev -- [url] [--browser chrome|firefox] [--headless]

Opens the demo, or the URL, as npm start does. Each save then builds again, and reloads the extension,
DevTools and the page. A build that fails prints its error, and leaves the last good one in the browser.`;

const WATCHED = ['src', 'extension', 'panel', 'demo', 'scripts', 'manifest.json'];

/** Whether it succeeded. It has a process of its own, so that nothing is remembered from the build before. */
async function build() {
  console.log('Building…');
  const args = ['scripts/with-dependencies.js', 'scripts/build.js'];
  const child = spawn(process.execPath, args, { cwd: fromRoot(''), stdio: 'inherit' });
  // Ctrl-C reaches the build too, but a signal from an editor or another script doesn't.
  const stop = () => child.kill();
  process.once('exit', stop);
  const [code] = await once(child, 'exit');
  process.off('exit', stop);
  if (code !== 0) console.error('The build failed. Waiting for the next save.');
  return code === 0;
}

/** Returns a function that puts the latest build into the browser, and shows its panel on a freshly loaded page. */
function reloaderOf(name, browser, address) {
  // The browser reads a copy, because each build empties dist/ first.
  const folder = mkdtempSync(join(tmpdir(), 'custom-media-dev-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  let page;
  let devtools;
  return async () => {
    // DevTools load an extension's panel only as they open. The user may have closed them already.
    await devtools?.close().catch(() => {});
    cpSync(fromRoot(`dist/${name}`), folder, { recursive: true });
    await browser.installExtension(folder);
    if (!page || page.isClosed()) page = (await browser.pages())[0] ?? (await browser.newPage());
    devtools = await openPanel(name, page);
    if (/^(?:https?|file):/.test(page.url())) await page.reload({ waitUntil: 'domcontentloaded' });
    else await goTo(page, address);
  };
}

async function develop({ name, url, headless }) {
  const executable = await provideBrowser(name);
  const address = url ?? (await serveDemo()).url;
  const sources = watchFiles(fromRoot(''), WATCHED);
  console.log(`Opening ${address} in ${name}${headless ? ', without a window' : ''}…`);
  const browser = await openWindow(name, executable, headless);
  const closed = new Promise((resolve) => browser.once('disconnected', resolve));
  const reload = reloaderOf(name, browser, address);
  try {
    while (browser.connected) {
      if (await build()) {
        await reload().then(
          () => console.log('The extension is loaded. Save a file to reload it, or press Ctrl-C to stop.'),
          (error) => browser.connected && console.error(`${error.message}\nWaiting for the next save.`),
        );
      }
      await Promise.race([sources.changed(), closed]);
    }
  } finally {
    await browser.close().catch(() => {});
  }
}

await runWithArguments(USAGE, develop);
