// The requests of a page's present document for scripts, sheets and data. Puppeteer and Playwright tell of them alike.
import { BoundedMap } from '../../collections/maps.ts';
import { endsWithHeaders, isEvaluatorsOwn, statusOfFailure } from '../../layout/search/requests.ts';
import type { PageRequest } from '../../layout/search/tab.ts';
import type { Frame } from './driver.ts';

interface Request {
  url(): string;
  headers(): Record<string, string>;
  resourceType(): string;
  isNavigationRequest(): boolean;
  frame(): Frame | null;
  failure(): { errorText: string } | null;
}

interface Response {
  request(): Request;
  status(): number;
  headers(): Record<string, string>;
}

type Listen = (event: string, listener: (subject: never) => void) => unknown;

const MAX_REQUESTS = 2000;

function typeOf(request: Request): string {
  try {
    return request.resourceType();
  } catch {
    // Puppeteer knows no types in Firefox, and that names a destination only to a secure origin.
    const { accept = '', 'sec-fetch-dest': destination } = request.headers();
    const byAccept = /^(?:text\/(css|event-stream)|(image|video|audio)\/|application\/(font))/
      .exec(accept)
      ?.slice(1)
      .find(Boolean);
    return destination ?? byAccept ?? (/\.m?js\b/.test(request.url()) ? 'script' : '');
  }
}

function kindOf(request: Request): PageRequest['kind'] | null {
  const type = typeOf(request);
  if (/^(?:script|style|css)/.test(type)) return 'code';
  return isEvaluatorsOwn(request.url()) || !/^(?:fetch|xhr|empty|document|iframe|frame|json|)$/.test(type)
    ? null
    : 'data';
}

export class RequestLog {
  /** The URLs of the sheets that the present document could not load. */
  readonly failedSheets = new Set<string>();
  readonly #requests = new BoundedMap<Request, PageRequest>(MAX_REQUESTS);
  readonly #listeners: Record<string, (subject: never) => void>;
  readonly #page: { on: Listen; off: Listen };

  constructor(page: { mainFrame(): Frame }) {
    this.#page = page as unknown as { on: Listen; off: Listen };
    const end = (request: Request, status?: number): void => {
      const entry = this.#requests.get(request);
      if (!entry || entry.endedAt) return;
      Object.assign(entry, { endedAt: Date.now(), status });
      if ((status === 0 || (status ?? 0) >= 400) && /^(?:style|css)/.test(typeOf(request)))
        this.failedSheets.add(entry.url);
    };
    this.#listeners = {
      request: (request: Request) => {
        if (request.isNavigationRequest() && isOfTop(request, page)) {
          this.#requests.clear();
          this.failedSheets.clear();
          return;
        }
        const kind = request.url().startsWith('http') && kindOf(request);
        if (kind) this.#requests.set(request, { url: request.url(), kind, startedAt: Date.now() });
      },
      response: (response: Response) => {
        if (endsWithHeaders(response.status(), response.headers()['content-type'] ?? ''))
          end(response.request(), response.status());
      },
      requestfinished: (request: Request) => end(request, 200),
      requestfailed: (request: Request) =>
        end(request, statusOfFailure(request.failure()?.errorText ?? 'cancel')),
    };
    for (const [event, listener] of Object.entries(this.#listeners)) this.#page.on(event, listener);
  }

  get all(): PageRequest[] {
    return [...this.#requests.values()];
  }

  stop(): void {
    for (const [event, listener] of Object.entries(this.#listeners)) this.#page.off(event, listener);
  }
}

/** The first request of a popup has no frame yet, and Playwright throws when it is asked for that. */
function isOfTop(request: Request, page: { mainFrame(): Frame }): boolean {
  try {
    return request.frame() === page.mainFrame();
  } catch {
    return true;
  }
}
