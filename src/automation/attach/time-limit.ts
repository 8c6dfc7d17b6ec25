import type { Driver, Preload } from './driver.ts';

/** The browser, a page or a frame has not answered in time. */
export class NoAnswerError extends Error {
  constructor(readonly milliseconds: number) {
    super(
      `The page did not answer within ${milliseconds / 1000} s. A dialog may be open, a script may never end, or a navigation may be waiting for its server. Raise the timeout option of attach() if it is just slow.`,
    );
  }
}

/** Node takes a longer delay for none at all. */
const MAX_DELAY = 2 ** 31 - 1;

/** Settles as `work` does, unless the time runs out or `signal` is aborted first. The work itself goes on. */
export function withTimeLimit<Result>(
  work: Promise<Result>,
  milliseconds: number,
  signal?: AbortSignal,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => fail(new NoAnswerError(milliseconds)), Math.min(milliseconds, MAX_DELAY));
    const abort = (): void => fail(signal?.reason);
    const stop = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    };
    const fail = (error: unknown): void => {
      stop();
      reject(error);
    };
    work.then(resolve, reject).finally(stop);
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();
  });
}

export function limitPreload(preload: Preload, milliseconds: number, signal?: AbortSignal): Preload {
  return async (script) => {
    const remove = await withTimeLimit(preload(script), milliseconds, signal);
    return remove && (() => withTimeLimit(remove(), milliseconds, signal));
  };
}

/** The same driver, with a limit on each call that waits for the page. */
export function limitDriver(driver: Driver, milliseconds: number, signal: AbortSignal): Driver {
  const { switches } = driver;
  return {
    ...driver,
    switches: {
      features: switches.features,
      viewport: () => withTimeLimit(switches.viewport(), milliseconds, signal),
      setViewport: (viewport) => withTimeLimit(switches.setViewport(viewport), milliseconds, signal),
      setMedia: (values) => withTimeLimit(switches.setMedia(values), milliseconds, signal),
    },
    evaluate: (...args) => withTimeLimit(driver.evaluate(...args), milliseconds, signal),
    withClosedRoots: (...args) => withTimeLimit(driver.withClosedRoots(...args), milliseconds, signal),
    preload: limitPreload(driver.preload, milliseconds, signal),
  };
}
