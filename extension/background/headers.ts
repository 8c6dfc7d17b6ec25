import type { WebRequest } from 'webextension-polyfill';

/** All the values of a response's header. `wanted` is in lower case. */
export const headerOf = (
  { responseHeaders = [] }: WebRequest.OnHeadersReceivedDetailsType,
  wanted: string,
): string =>
  responseHeaders.flatMap(({ name, value = '' }) => (name.toLowerCase() === wanted ? value : [])).join(', ');
