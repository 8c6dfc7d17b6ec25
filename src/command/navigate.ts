import { STATUS_CODES } from 'node:http';
import type { HTTPResponse, Page } from 'puppeteer-core';
import { CommandError, causeOf } from './command-error.ts';

/** Chromium's and Firefox's names for what can go wrong on the way to a page. */
const NETWORK_ERRORS: [RegExp, string][] = [
  [/CONNECTION_REFUSED|connectionFailure/, 'the connection was refused. Is the server running?'],
  [/NAME_NOT_RESOLVED|UNKNOWN_HOST|dnsNotFound/, 'the host name was not found.'],
  [/UNSAFE_PORT|PORT_ACCESS_NOT_ALLOWED|deniedPortAccess/, 'browsers refuse to use that port.'],
  [/TOO_MANY_REDIRECTS|REDIRECT_LOOP|redirectLoop/, 'it redirects in a loop.'],
  [
    /EMPTY_RESPONSE|CONNECTION_(?:RESET|CLOSED)|NET_RESET|NET_EMPTY/,
    'the server closed the connection without an answer.',
  ],
  [
    /ERR_CERT|ERR_SSL|SSL_ERROR|MODULE_SECURITY|nssFailure/,
    'no secure connection could be made. Check the scheme and the certificate.',
  ],
];

/** Opens the URL and waits for its load event. Throws a CommandError unless there is then a page to check. */
export async function navigate(page: Page, url: string): Promise<void> {
  // An error status with no body fails the navigation, and the status is then told only here.
  const seen: HTTPResponse[] = [];
  const onResponse = (response: HTTPResponse): void => {
    if (response.request().isNavigationRequest() && response.frame() === page.mainFrame())
      seen.push(response);
  };
  // Within one document, going to a fragment would load nothing.
  if (url.includes('#') && page.url() !== 'about:blank') await page.goto('about:blank', { timeout: 0 });
  page.on('response', onResponse);
  const error = await page.goto(url, { timeout: 0 }).then(() => null, causeOf);
  page.off('response', onResponse);
  const status = seen.at(-1)?.status() ?? 0;
  if (status >= 400)
    throw new CommandError(`the server answered HTTP ${`${status} ${STATUS_CODES[status] ?? ''}`.trim()}.`);
  const known = NETWORK_ERRORS.find(([pattern]) => pattern.test(error ?? ''));
  if (known) throw new CommandError(known[1]);

  const type = seen.at(-1)?.headers()['content-type']?.split(';')[0]?.trim().toLowerCase() ?? 'text/html';
  if (!/html|xml|^text\/css$/.test(type))
    throw new CommandError(`the server sent ${type}, which is not a page or a sheet.`);
  if (error) throw new CommandError(`it could not be opened: ${error}`);
  // A browser shows a sheet as text. Linked from there, it is read with the rights of its own origin.
  if (type === 'text/css') {
    await page.evaluate(() => {
      document.head.append(
        Object.assign(document.createElement('link'), { rel: 'stylesheet', href: document.URL }),
      );
    });
  }
}
