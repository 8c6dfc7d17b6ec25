// Tells a view of its frames' requests for scripts, sheets and data, so that "Find problems" can wait for them.

import browser, { type WebRequest } from 'webextension-polyfill';
import { endsWithHeaders, isEvaluatorsOwn, statusOfFailure } from '../../src/layout/search/requests.ts';
import type { RequestNews } from '../side-by-side.ts';
import { headerOf } from './headers.ts';

/** Returns what stops it. */
export function watchRequests(tabId: number, tell: (message: RequestNews) => void): () => void {
  const filter: WebRequest.RequestFilter = {
    urls: ['<all_urls>'],
    types: ['xmlhttprequest', 'script', 'stylesheet'],
    tabId,
  };
  const started = ({ frameId, requestId, url, type }: WebRequest.OnBeforeRequestDetailsType): void => {
    const kind = type === 'xmlhttprequest' ? 'data' : 'code';
    if (kind === 'code' || !isEvaluatorsOwn(url)) tell({ type: 'started', frameId, requestId, url, kind });
  };
  const end = (requestId: string, status: number | undefined): void =>
    tell({ type: 'ended', requestId, status });
  const answered = (response: WebRequest.OnHeadersReceivedDetailsType): void => {
    const { requestId, statusCode } = response;
    if (endsWithHeaders(statusCode, headerOf(response, 'content-type'))) end(requestId, statusCode);
  };
  const completed = ({ requestId, statusCode }: WebRequest.OnCompletedDetailsType): void =>
    end(requestId, statusCode);
  const failed = ({ requestId, error }: WebRequest.OnErrorOccurredDetailsType): void =>
    end(requestId, statusOfFailure(error));

  const { onBeforeRequest, onHeadersReceived, onCompleted, onErrorOccurred } = browser.webRequest;
  onBeforeRequest.addListener(started, filter);
  onHeadersReceived.addListener(answered, filter, ['responseHeaders']);
  onCompleted.addListener(completed, filter);
  onErrorOccurred.addListener(failed, filter);
  return () => {
    onBeforeRequest.removeListener(started);
    onHeadersReceived.removeListener(answered);
    onCompleted.removeListener(completed);
    onErrorOccurred.removeListener(failed);
  };
}
