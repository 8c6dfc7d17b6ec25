import { getOrInsert } from '../collections/maps.ts';

/** Lets callers that ask for the same thing at the same time share one request. */
export function shareRequests<Args extends unknown[], Result>(
  keyOf: (...args: Args) => string,
  request: (...args: Args) => Promise<Result>,
): (...args: Args) => Promise<Result> {
  const underWay = new Map<string, Promise<Result>>();
  return (...args) => {
    const key = keyOf(...args);
    const result = getOrInsert(underWay, key, () => request(...args).finally(() => underWay.delete(key)));
    return result;
  };
}
