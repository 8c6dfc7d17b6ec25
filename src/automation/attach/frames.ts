// Works in a page's frames, any of which may navigate, go, or never answer.
import { setTimeout as delay } from 'node:timers/promises';
import { NO_SCRIPTS } from '../../report/handle.ts';
import { brief } from '../../report/phrases.ts';
import { SEVERITIES } from '../../report/problems.ts';
import type { Problem } from '../../report/report.ts';
import type { Driver, Frame } from './driver.ts';
import { NoAnswerError, withTimeLimit } from './time-limit.ts';

/** How long a child frame may take to answer at all. One that loads lazily never does. */
export const FRAME_WAIT = 5000;
const ATTEMPTS = 5;
/** How the libraries and the protocols say that a document went before it answered. */
export const NAVIGATED = /context|navigat|detached|no such frame|destroyed|discarded|aborted/i;

/** Tries again if the frame navigates meanwhile. */
export async function inFrame<Result>(
  driver: Driver,
  frame: Frame,
  work: () => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      if (frame.parentFrame()) {
        if (!frame.url())
          throw new Error('It has not loaded. A lazy frame loads when it is scrolled into view.');
        await withTimeLimit(driver.evaluate(frame, 'true'), FRAME_WAIT);
      }
      return await work();
    } catch (error) {
      if (`${error}`.includes(NO_SCRIPTS)) {
        throw new Error(`The evaluator can't run in this document: ${NO_SCRIPTS}. Allow scripts there.`);
      }
      const hasNavigated = !(error instanceof NoAnswerError) && NAVIGATED.test(`${error}`);
      if (!hasNavigated || attempt === ATTEMPTS || driver.isDetached(frame) || driver.page.isClosed())
        throw error;
      await delay(20 * attempt);
    }
  }
}

/** A child frame that fails spares the rest. The report tells of it. */
export async function inEveryFrame(driver: Driver, work: (frame: Frame) => Promise<unknown>): Promise<void> {
  const results = driver.page.frames().map((frame) => {
    const result = inFrame(driver, frame, () => work(frame));
    return frame === driver.page.mainFrame() ? result : result.catch(() => {});
  });
  await Promise.all(results);
}

export const ERROR_PAGE = /^(?:chrome-error:|about:(?:net|cert)error)/;

/** The problem of a child frame for which `inFrame` has thrown. */
export function unreachableFrame(frame: Frame, error: unknown): Problem {
  const cause =
    error instanceof NoAnswerError
      ? `It did not answer within ${error.milliseconds / 1000} s. It may be lazy, still loading, or busy with a script.`
      : brief(`${(error as Error).message}`.split('\n')[0] ?? '', 200);
  const code = 'unreachable-frame';
  const name = frame.url() ? `The frame ${brief(frame.url(), 200)}` : 'A frame';
  const message = `${name} is left out of the report, and emulation may not reach it. ${cause}`;
  return { code, severity: SEVERITIES[code], message, names: [], location: null };
}
