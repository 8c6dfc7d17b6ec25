// What counts for a page's readiness among its requests, whoever reports them.

/** The evaluator fetches sheets and their maps for itself, and says what it can't read. */
export const isEvaluatorsOwn = (url: string): boolean =>
  /\.(?:css|map|s[ac]ss|less)(?:\?|$)|\/favicon\.ico$/.test(url);

/** Nothing more is to come of such a response: it stays open, or it has no content for the page. */
export const endsWithHeaders = (status: number, contentType: string): boolean =>
  status >= 300 || /^(?:text\/event-stream|application\/x-ndjson|multipart\/x-mixed)/.test(contentType);

/** The status of a request that has failed: 0, or none where the page has called it off. */
export const statusOfFailure = (error: string): 0 | undefined =>
  /ABORT|cancel|BLOCKED_BY_CLIENT/i.test(error) ? undefined : 0;
