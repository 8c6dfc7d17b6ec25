import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { bundleScript } from '../../scripts/build/bundle.js';

test('the runtime script is at most 22,000 bytes gzipped', async () => {
  const { length } = gzipSync(await bundleScript('src/runtime/main.ts', { minify: true }));
  assert.ok(length <= 22_000, `It is ${length} bytes.`);
});
