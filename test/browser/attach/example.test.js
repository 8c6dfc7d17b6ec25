import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { PNG } from 'pngjs';
import { findBrowser } from '../../../src/automation/browsers/find.ts';
import { folderWith, fromRoot, run } from '../../support/command.js';

test('the example takes twelve screenshots that all differ, with the right background in each', async (t) => {
  const folder = folderWith(t);
  const env = { CHROME_PATH: await findBrowser('chrome') };
  const { code, stderr } = await run(process.execPath, [fromRoot('examples/screenshots.js'), folder], {
    env,
  });
  assert.deepEqual([code, stderr], [0, '']);
  const pixelsOf = (name) => PNG.sync.read(readFileSync(join(folder, name))).data;
  assert.equal(new Set(readdirSync(folder).map((name) => pixelsOf(name).toString('base64'))).size, 12);
  assert.deepEqual(
    ['dim-none-0', 'normal-none-5', 'washed-none-0', 'washed-inverted-5'].map((name) =>
      pixelsOf(`${name}.png`).toString('hex', 0, 3),
    ),
    ['1c1a17', 'f4efe6', 'ffffff', '000000'],
  );
});
