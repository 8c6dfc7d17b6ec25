import { getOrInsert } from '../collections/maps.ts';

/** Lets callers that ask for the same thing at the same time share one request. */
export function shareRequests<Args extends unknown[], Result>(
  keyOf: (...args: Args) => string,
  request: (...args: Args) => Promise<Result>,
): (...args: Args) => Promise<Result> {
  const underWay = new Map<string, Promise<Result>>();
  // It awaits, because a page can replace the methods of promises.
  const start = async (key: string, args: Args): Promise<Result> => {
    try {
      return await request(...args);
    } finally {
      underWay.delete(key);
    }
  };
  return (...args) => getOrInsert(underWay, keyOf(...args), (key) => start(key, args));
}
