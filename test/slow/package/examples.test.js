import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { PNG } from 'pngjs';
import { findBrowser } from '../../../src/automation/browsers/find.ts';
import { folderWith, fromRoot, run } from '../../support/command.js';

test('the example takes a screenshot of each layout, and twelve more that all differ, with the right background in each', async (t) => {
  const folder = folderWith(t);
  const env = { CHROME_PATH: await findBrowser('chrome') };
  const { code, stderr } = await run(process.execPath, [fromRoot('examples/screenshots.js'), folder], {
    env,
  });
  assert.deepEqual([code, stderr], [0, '']);
  const pixelsOf = (name) => PNG.sync.read(readFileSync(join(folder, name))).data;
  const mixes = readdirSync(folder).filter((name) => name.endsWith('.png'));
  const widths = readdirSync(join(folder, 'layouts')).map(
    (name) => PNG.sync.read(readFileSync(join(folder, 'layouts', name))).width,
  );
  assert.deepEqual(widths.map((width) => width >= 640).sort(), [false, true]);
  assert.equal(new Set(mixes.map((name) => pixelsOf(name).toString('base64'))).size, 12);
  assert.deepEqual(
    ['dim-none-0', 'normal-none-5', 'washed-none-0', 'washed-inverted-5'].map((name) =>
      pixelsOf(`${name}.png`).toString('hex', 0, 3),
    ),
    ['1c1a17', 'f4efe6', 'ffffff', '000000'],
  );
});

test('the examples pass under @playwright/test, and the visual one sees a change in one state', async (t) => {
  const folder = folderWith(t, { 'package.json': '{ "type": "module" }' });
  const runner = fromRoot('test/peers/node_modules/@playwright/test');
  cpSync(fromRoot('examples'), folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules/@playwright'), { recursive: true });
  symlinkSync(runner, join(folder, 'node_modules/@playwright/test'), 'junction');
  // A copy, because Playwright compiles whatever lies outside node_modules.
  for (const name of ['package.json', 'dist/playwright.js'])
    cpSync(fromRoot(name), join(folder, 'node_modules/custom-media-devtools', name));
  const options = { cwd: join(folder, 'playwright'), env: { CHROME_PATH: await findBrowser('chrome') } };
  const runTests = (...args) =>
    run(process.execPath, [join(runner, 'cli.js'), 'test', '--reporter=json', ...args], options);

  const { code, stdout, stderr } = await runTests('--update-snapshots');
  assert.equal(code, 0, stdout + stderr);
  const { expected, skipped } = JSON.parse(stdout).stats;
  assert.deepEqual([expected, skipped], [5, 0]);
  assert.equal((await runTests('states')).code, 0);

  // Only a page in dim light shows this colour.
  const shop = join(folder, 'shop.html');
  writeFileSync(shop, readFileSync(shop, 'utf8').replace('#1c1a17', '#fc1a17'));
  const [{ errors }] = JSON.parse((await runTests('states')).stdout).suites[0].specs[0].tests[0].results;
  assert.equal(errors.length, 1);
  assert.match(errors[0].message, /toHaveScreenshot.*Snapshot: \S*(?:dim|night|dark)\S*\.png/s);
});
