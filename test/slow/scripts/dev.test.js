import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { until } from '../../../scripts/devtools/until.js';
import { BROWSERS } from '../../support/browsers.js';
import { copyCheckout } from '../../support/checkout.js';
import { folderWith, fromRoot } from '../../support/command.js';
import { sampleOf } from '../../support/matrix.js';
import { html } from '../../support/pages.js';
import { startServer } from '../../support/server.js';

const PAGE_SCRIPT = 'extension/page/main.ts';
const PANEL = 'panel/main.tsx';

// It opens each browser as npm start does, whose test runs in both.
for (const name of sampleOf(BROWSERS, 2)) {
  test(`npm run dev in ${name} runs each saved change in the page and the panel, outlasts a build error, and ends its build`, async (t) => {
    const site = await startServer({ '/': html('') });
    t.after(site.close);
    const folder = folderWith(t);
    await copyCheckout(folder);
    symlinkSync(fromRoot('node_modules'), join(folder, 'node_modules'), 'junction');

    const args = [
      'scripts/with-dependencies.js',
      'scripts/dev.js',
      site.url(),
      '--headless',
      '--browser',
      name,
    ];
    const dev = spawn(process.execPath, args, { cwd: folder });
    // A build shares its output, so this waits for that too.
    const closed = once(dev, 'close');
    let output = '';
    for (const stream of [dev.stdout, dev.stderr]) stream.on('data', (text) => (output += text));

    /** Saves the file with one more line, by renaming another over it as many editors do. */
    const save = (path, line) => {
      writeFileSync(join(folder, 'saved'), `${readFileSync(fromRoot(path), 'utf8')}${line}\n`);
      renameSync(join(folder, 'saved'), join(folder, path));
    };
    const printed = (text) => until(text, () => output.includes(text));
    const requested = (wanted) => until(wanted, () => site.requests.some(({ path }) => path === wanted));
    const request = (path) => `fetch('${site.url(path)}', { mode: 'no-cors' });`;

    try {
      await printed('The extension is loaded');
      await requested('/');

      save(PAGE_SCRIPT, 'const = ;');
      await printed('The build failed');
      assert.match(output, /extension\/page\/main\.ts:\d+/);

      save(PAGE_SCRIPT, request('/from-the-page'));
      // The page is reloaded as soon as the panel shows, which can cut off a single request.
      const fromPanel = `chrome.devtools.inspectedWindow.eval("${request('/from-the-panel')}")`;
      save(PANEL, `setInterval(() => ${fromPanel}, 200);`);
      await requested('/from-the-page');
      await requested('/from-the-panel');

      save(
        'scripts/build.js',
        "console.log('Still building'); setTimeout(console.log, 60_000, 'Left running');",
      );
      await printed('Still building');
    } catch (error) {
      t.diagnostic(output);
      throw error;
    } finally {
      dev.kill('SIGINT');
      await closed;
    }
    assert.doesNotMatch(output, /Left running/);
  });
}
