import { STATUS_CODES } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import type { HTTPRequest, HTTPResponse, Page } from 'puppeteer-core';
import { CommandError, causeOf } from '../command-error.ts';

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
    /ERR_CERT_|SELF_SIGNED|UNKNOWN_ISSUER|nssBadCert|certerror|CA_CERT_USED|BAD_CERT/,
    "the browser doesn't trust its certificate. For one that you have signed yourself, pass --insecure.",
  ],
  [
    /ERR_CERT|ERR_SSL|SSL_ERROR|MODULE_SECURITY|nssFailure/,
    'no secure connection could be made. Check the scheme and the certificate.',
  ],
];

/** A page that has gone on to another more often than this never stays. */
const MAX_NAVIGATIONS = 10;
/** A `<meta refresh>` that leads on within so many seconds is a redirect, and is waited for. */
const MAX_REFRESH = 5;

const ADVICE: Record<number, string> = {
  401: ' Give the user and the password in the address, or sign in with --storage-state or --setup.',
  429: ' Try fewer pages at once, with --jobs.',
};

export const NEVER_STAYS = 'the page keeps reloading, or redirects in a loop.';

/** There is no page at the address. A crawl goes on without it. */
export class NoPageError extends CommandError {
  constructor(
    message: string,
    /** Undefined for a file of another kind, which then has its `type`. */
    readonly status?: number,
    readonly type?: string,
  ) {
    super(message);
  }
}

/** Follows a tab from document to document. */
export class Navigation {
  /** How many documents it has asked for since `open`, apart from HTTP redirects. */
  count = 0;
  /** How many documents have been answered, ever. */
  commits = 0;
  readonly #page: Page;
  #response: HTTPResponse | undefined;
  #failure: string | undefined;
  #onLoop = (): void => {};

  constructor(page: Page) {
    this.#page = page;
    const isOfTop = (request: HTTPRequest): boolean =>
      request.isNavigationRequest() && request.frame() === page.mainFrame();
    page.on('request', (request) => {
      if (!isOfTop(request) || request.redirectChain().length) return;
      this.#failure = undefined;
      if (++this.count > MAX_NAVIGATIONS) this.#onLoop();
    });
    // An error status with no body fails the navigation, and the status is then told only here.
    page.on('response', (response) => {
      if (!isOfTop(response.request()) || response.status() === 204) return;
      this.#response = response;
      this.commits++;
    });
    page.on('requestfailed', (request) => {
      if (isOfTop(request)) this.#failure = request.failure()?.errorText;
    });
  }

  /** Opens the URL, and follows the page to where it stays. `settle` waits in each document. Throws unless it is a page. */
  async open(url: string, settle: () => Promise<void>): Promise<void> {
    const page = this.#page;
    // Within one document, going to a fragment would load nothing.
    if (url.includes('#') && page.url() !== 'about:blank') await page.goto('about:blank', { timeout: 0 });
    [this.count, this.#response] = [0, undefined];
    const loop = new Promise<never>((_, reject) => {
      this.#onLoop = () => reject(new CommandError(NEVER_STAYS));
    });
    await Promise.race([this.#follow(url, settle), loop]);
  }

  async #follow(url: string, settle: () => Promise<void>): Promise<void> {
    const page = this.#page;
    const error = await page.goto(url, { timeout: 0 }).then(() => null, causeOf);
    // A page that leaves while it loads ends its own navigation.
    const type = this.#requirePage(this.count > 1 ? null : error);
    // A browser shows a sheet as text. Linked from there, it is read with the rights of its own origin.
    if (type === 'text/css') {
      await page.evaluate(() => {
        document.head.append(
          Object.assign(document.createElement('link'), { rel: 'stylesheet', href: document.URL }),
        );
      });
    }
    while (this.count <= MAX_NAVIGATIONS) {
      const { count } = this;
      const isLeaving = (failure: unknown): null =>
        (this.count > 1 && !(failure instanceof CommandError) ? null : Promise.reject(failure)) as null;
      const state = await settle()
        .then(() => page.evaluate(stateOfDocument))
        .catch(isLeaving);
      if (state?.isError) this.#requirePage(this.#failure ?? state.isError);
      if (state?.isLoaded) this.#requirePage(null);
      const wait = state?.isLoaded
        ? state.refresh !== null && state.refresh <= MAX_REFRESH
          ? state.refresh * 1000 + 1500
          : 0
        : 50;
      for (const end = Date.now() + wait; Date.now() < end && this.count === count; ) await delay(25);
      if (state?.isLoaded && this.count === count) return;
    }
  }

  /** Returns the type of the document. */
  #requirePage(error: string | null): string {
    const status = this.#response?.status() ?? (/INVALID_AUTH/.test(error ?? '') ? 401 : 0);
    const address =
      this.count > 1 && !error && this.#response ? ` to ${this.#response.url().replace(/[?#].*/s, '')}` : '';
    const start = this.count > 1 ? `the page went on${address}, and ` : '';
    if (status >= 400)
      throw new NoPageError(
        `${start}the server answered HTTP ${`${status} ${STATUS_CODES[status] ?? ''}`.trim()}.${ADVICE[status] ?? ''}`,
        status,
      );
    const known = NETWORK_ERRORS.find(([pattern]) => pattern.test(error ?? ''));
    if (known) throw new CommandError(start + known[1]);

    const headers = this.#response?.headers() ?? {};
    const type = headers['content-type']?.split(';')[0]?.trim().toLowerCase() ?? 'text/html';
    if (!/html|svg|^text\/css$/.test(type))
      throw new NoPageError(
        `${start}the server sent ${type}, which is not a page or a sheet.`,
        undefined,
        type,
      );
    if (headers['content-disposition']?.startsWith('attachment'))
      throw new NoPageError(`${start}the server sent a download.`);
    if (error) throw new CommandError(`${start}it could not be opened: ${error}`);
    return type;
  }
}

/** Runs in the page. `isError` is the address of the browser's own error page, and `refresh` is in seconds. */
function stateOfDocument(): { isLoaded: boolean; isError: string | null; refresh: number | null } {
  const content =
    document.querySelector('meta[http-equiv=refresh i]:not(noscript *)')?.getAttribute('content') ?? '';
  const [, seconds, rest] = /^\s*([\d.]+)[;,\s]*(.*)/s.exec(content) ?? [];
  const isError = /^(?:chrome-error:|about:(?:net|cert|httpsonly)error)/.test(document.documentURI);
  return {
    isLoaded: document.readyState === 'complete',
    isError: isError ? document.documentURI.replace(/&.*/s, '') : null,
    // A page that only reloads itself now and then can be read in between.
    refresh: seconds && (rest || Number(seconds) < 2) ? Number(seconds) : null,
  };
}
