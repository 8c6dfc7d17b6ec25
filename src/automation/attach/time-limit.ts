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

/** Puts a limit on one wait. */
export type Limit = <Result>(work: Promise<Result>) => Promise<Result>;

export function limitPreload(preload: Preload, limit: Limit): Preload {
  return async (script) => {
    const remove = await limit(preload(script));
    return remove && (() => limit(remove()));
  };
}

/** The same driver, with a limit on each call that waits for the page. */
export function limitDriver(driver: Driver, limit: Limit): Driver {
  const { switches } = driver;
  return {
    ...driver,
    switches: {
      features: switches.features,
      viewport: () => limit(switches.viewport()),
      setViewport: (viewport) => limit(switches.setViewport(viewport)),
      setMedia: (values) => limit(switches.setMedia(values)),
    },
    evaluate: (...args) => limit(driver.evaluate(...args)),
    withClosedRoots: (...args) => limit(driver.withClosedRoots(...args)),
    preload: limitPreload(driver.preload, limit),
  };
}
