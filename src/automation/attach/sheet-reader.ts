import type { Download } from '../../download/download.ts';
import { isSameOrigin, toSheetText } from '../../download/sheet-text.ts';
import type { ReadFailure, SheetRequest, SheetResult } from '../../report/sheet-result.ts';
import type { Driver, Exchange, Frame } from './driver.ts';
import { fetchFromNode } from './node-fetch.ts';
import { documentFrameOf } from './origins.ts';

const ALLOW_ORIGIN = 'access-control-allow-origin';

type Outcome = Download | ReadFailure | null;

const isFile = (outcome: Outcome): outcome is Download => !!outcome && !('failure' in outcome);

const isSheet = ({ status, headers }: Exchange): boolean =>
  status >= 200 && status < 300 && /^text\/css/i.test(headers['content-type'] ?? '');

const isShared = (allowOrigin: string | null | undefined, origin: string): boolean =>
  allowOrigin === '*' || allowOrigin === origin;

/** Reads, from Node, the sheets that a page can't fetch for itself. The page is untrusted, and so are its requests. */
export class SheetReader {
  readonly #driver: Driver;
  readonly #allowed: boolean | readonly string[];
  /** The sheets that the browser has loaded, and the requests that failed, since the top frame's document. */
  readonly #exchanges = new Map<string, Exchange>();
  readonly #documents = new WeakMap<Frame, Exchange>();

  constructor(driver: Driver, allowed: boolean | readonly string[]) {
    this.#driver = driver;
    this.#allowed = allowed;
  }

  record(exchange: Exchange): void {
    const { url, navigates, status } = exchange;
    if (navigates) {
      if (!navigates.parentFrame()) this.#exchanges.clear();
      this.#documents.set(navigates, exchange);
    } else if (isSheet(exchange) || ((status === 0 || status >= 400) && !this.#exchanges.has(url))) {
      this.#exchanges.set(url, exchange);
    }
  }

  hasPolicy(frame: Frame): boolean {
    const headers = this.#documents.get(documentFrameOf(frame))?.headers ?? {};
    return 'content-security-policy' in headers || 'content-security-policy-report-only' in headers;
  }

  /** `origin` is the browser's record of who asks. Null declines. */
  async read(request: SheetRequest, origin: string): Promise<SheetResult | null> {
    const { url } = request;
    const isOwn = (each: string): boolean => each.startsWith('data:') || isSameOrigin(each, origin);
    const allowed =
      this.#allowed === true
        ? !url.startsWith('file:') || origin === 'file:'
        : !!this.#allowed && this.#allowed.includes(url);
    const seen = this.#exchanges.get(url);

    const own = isOwn(url) && isOwn(seen?.finalUrl ?? url);
    // Every step of a redirect would have to pass, and only the last one's headers are known.
    const mayShare = !own && seen && isSheet(seen) && (isOwn(url) || seen.finalUrl === url);
    let file: Outcome = mayShare ? await this.#asAnotherOrigin(seen, origin) : null;
    if (own || allowed) file ??= await this.#asLoaded(url, seen, isOwn(url) ? null : origin);
    if (!isFile(file)) return file?.kind === 'blocked' ? null : file;

    const result = toSheetText(file, request, 'css-only');
    const privileged = !own && !isShared(file.headers.get(ALLOW_ORIGIN), origin);
    return 'text' in result ? { ...result, privileged } : result;
  }

  /** The sheet that the page got. `from` is the page's origin, if the sheet has another. */
  async #asLoaded(url: string, seen: Exchange | undefined, from: string | null): Promise<Outcome> {
    if (await this.#isIntercepted(url, seen)) {
      if (!seen || isSheet(seen)) return copyOf(seen);
      const failure = seen.status ? `the server answered HTTP ${seen.status}` : 'the request failed';
      return { failure, kind: 'response' };
    }
    const { refetches } = this.#driver;
    const copy = refetches ? null : await copyOf(seen);
    // The browser hands over its copy as decoded text, so only one in plain ASCII is sure to be exact.
    if (copy?.bytes.every((byte) => byte > 0 && byte < 128)) return copy;
    const fetched = await fetchFromNode(url, from ? { origin: from } : await this.#cookiesFor(url));
    if (isFile(fetched) && (!copy || asciiOf(copy) === asciiOf(fetched))) return fetched;
    return (refetches ? await copyOf(seen) : copy) ?? fetched;
  }

  /** What the page's own `fetch` could read of another origin's sheet, were it not for the page's policy. */
  async #asAnotherOrigin(seen: Exchange, origin: string): Promise<Download | null> {
    if (!(await this.#isIntercepted(seen.url, seen))) {
      const fetched = await fetchFromNode(seen.finalUrl, { origin });
      if (isFile(fetched) && isShared(fetched.headers.get(ALLOW_ORIGIN), origin)) return fetched;
    }
    // The browser sends credentials for a sheet, and `*` doesn't share what those have got.
    const { [ALLOW_ORIGIN]: allowOrigin, 'access-control-allow-credentials': credentials } = seen.headers;
    if (!isShared(allowOrigin, origin)) return null;
    if (!(await wasAnonymous(seen)))
      return allowOrigin === origin && credentials === 'true' ? copyOf(seen) : null;
    const copy = await copyOf(seen);
    copy?.headers.set(ALLOW_ORIGIN, origin);
    return copy;
  }

  /** A request from Node would go round the test's interception, to a server that it may want left alone. */
  async #isIntercepted(url: string, seen: Exchange | undefined): Promise<boolean> {
    const witness = seen ?? this.#documents.get(this.#driver.page.mainFrame());
    return url.startsWith('http') && !!(await witness?.isIntercepted());
  }

  async #cookiesFor(url: string): Promise<Record<string, string>> {
    if (!url.startsWith('http')) return {};
    const cookies = await this.#driver.cookies(url);
    return { cookie: cookies.map(({ name, value }) => `${name}=${value}`).join('; ') };
  }
}

/** False too where it can't be known, as of an answer from a cache. */
async function wasAnonymous(exchange: Exchange): Promise<boolean> {
  const sent = await exchange.sentHeaders();
  return ('host' in sent || ':authority' in sent) && !('cookie' in sent || 'authorization' in sent);
}

/** What is left of a sheet when the differences of encoding are taken out. */
const asciiOf = ({ bytes }: Download): string =>
  Buffer.from(bytes)
    .toString('latin1')
    .replace(/[^!-~]/g, '');

async function copyOf(exchange: Exchange | undefined): Promise<Download | null> {
  const bytes = exchange && isSheet(exchange) && (await exchange.body().catch(() => null));
  if (!bytes) return null;
  const headers = new Headers({ 'content-type': 'text/css; charset=utf-8' });
  for (const name of ['sourcemap', 'x-sourcemap']) {
    const value = exchange.headers[name];
    if (value && !value.includes('\n')) headers.set(name, value);
  }
  return { bytes, url: exchange.finalUrl, headers };
}
