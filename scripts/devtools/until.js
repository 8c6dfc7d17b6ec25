import { setTimeout as delay } from 'node:timers/promises';

/** Waits until `probe` gives something truthy, and returns that. */
export async function until(what, probe) {
  let cause;
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await delay(50)) {
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`Gave up waiting for ${what}.`, { cause });
}
