/** How the libraries and the protocols say that a page or a context is going. Its `close` event can come later. */
const CLOSING =
  /closed|disposed|no such (?:frame|script|user context)|session with given id not found|no target/i;

/** For `catch`: there is nothing left to do in a page that has closed. Any other error is thrown again. */
export function unlessClosed(error: unknown): void {
  if (!CLOSING.test(`${error}`)) throw error;
}
