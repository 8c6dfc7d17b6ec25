import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';

const PATIENCE = 40_000;

/** Runs `check` until it stops throwing, and throws its last error if it never does. */
export async function retry(check, patience = PATIENCE) {
  const deadline = Date.now() + patience;
  // Each look costs a browser some work, which on a busy machine is taken from what is waited for.
  for (let pause = 10; ; pause = Math.min(150, pause * 1.5)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await delay(pause);
    }
  }
}

/** Waits until `read` gives `expected`, or text that matches it. */
export const eventually = (read, expected, patience) =>
  retry(async () => {
    const actual = await read();
    if (expected instanceof RegExp) assert.match(actual, expected);
    else assert.deepEqual(actual, expected);
  }, patience);
