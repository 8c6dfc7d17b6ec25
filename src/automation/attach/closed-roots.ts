// A closed shadow root that the parser made is out of every script's reach. The browser's protocol can see it.
import { setTimeout as delay } from 'node:timers/promises';
import type { Driver, Exchange, Frame } from './driver.ts';
import { FRAME_WAIT } from './frames.ts';
import { FOLLOW_ROOT, parsedScript } from './scripts.ts';

/** A document that takes longer is searched at the next call that reads it. */
const PARSE_WAIT = 30_000;

export function followClosedRoots(driver: Driver, frame: Frame): Promise<void> {
  // The frame may have navigated, or its DOM be deeper than the protocol can carry.
  return driver.withClosedRoots(frame, FOLLOW_ROOT).catch(() => {});
}

/** Searching takes a copy of the whole DOM, so on load only a document that declares a closed root is searched. */
export async function followDeclaredRoots(
  driver: Driver,
  frame: Frame,
  { body, finalUrl }: Exchange,
): Promise<void> {
  if (!/shadowrootmode=["']?closed/i.test(new TextDecoder().decode(await body()))) return;
  const start = Date.now();
  for (;;) {
    const isParsed = await driver.evaluate(frame, parsedScript(finalUrl)).catch(() => false);
    if (isParsed) break;
    // The response comes a moment before its document.
    if (Date.now() - start > (isParsed === null ? PARSE_WAIT : FRAME_WAIT)) return;
    await delay(20, null, { ref: false });
  }
  await followClosedRoots(driver, frame);
}
