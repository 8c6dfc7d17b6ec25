import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { SEVERITIES } from '../../src/report/problems.ts';

const HEADINGS = { Errors: 'error', Warnings: 'warning', Information: 'info' };

test('each problem code has its section in the reference, under its severity', () => {
  const [, ...parts] = readFileSync(new URL('../../docs/problems.md', import.meta.url), 'utf8').split(
    /^## /m,
  );
  const documented = parts.flatMap((part) =>
    [...part.matchAll(/^### `(.+)`/gm)].map(([, code]) => [code, HEADINGS[/^\w+/.exec(part)[0]]]),
  );
  assert.deepEqual(Object.fromEntries(documented), SEVERITIES);
});
