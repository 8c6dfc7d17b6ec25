import assert from 'node:assert/strict';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { createServer } from 'vite';
import { attach } from '../../../dist/puppeteer.js';
import { html, inEachBrowser, isGreen, link, when } from '../../support/pages.js';
import { becomesGreen, OFF, ON, troubleOf } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

inEachBrowser('a Vite dev server', (context) => {
  test('hot updates of an imported and of a linked sheet take effect with no reload', async (t) => {
    const root = await mkdtemp(join(tmpdir(), 'custom-media-vite-'));
    const save = (name, text) => writeFile(join(root, name), text);
    await save('index.html', html(`${link('/names.css')}<script type="module" src="/main.js"></script>`));
    await save('main.js', 'import "./rules.css";');
    await save('names.css', ON);
    await save('rules.css', when('(--a)'));
    const vite = await createServer({
      root,
      configFile: false,
      logLevel: 'silent',
      server: { host: '127.0.0.1', port: 0 },
    });
    t.after(async () => {
      await vite.close();
      await rm(root, { recursive: true });
    });
    await vite.listen();

    const page = await context.newPage();
    const media = await attach(page);
    await page.goto(vite.resolvedUrls.local[0]);
    await media.ready();
    assert.equal(await isGreen(page), true);
    await page.evaluate('window.firstLoad = true');
    await eventually(() => vite.ws.clients.size, 1);

    await save('names.css', OFF);
    await becomesGreen(page, false);
    await save('rules.css', when('not (--a)'));
    await becomesGreen(page);

    const report = await media.report();
    assert.equal(await page.evaluate('window.firstLoad'), true);
    assert.deepEqual(
      report.definitions.map(({ query, uses }) => [query, uses.map((use) => use.query)]),
      [['(width < 0px)', ['not (--a)']]],
    );
    assert.deepEqual(troubleOf(report), []);
  });
});
