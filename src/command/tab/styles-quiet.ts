// Waits for the styles that a page adds after its load event, as a lazy route or Storybook does.
import { setTimeout as delay } from 'node:timers/promises';
import type { HTTPRequest, Page } from 'puppeteer-core';
import { EVALUATOR } from '../../automation/attach/scripts.ts';
import { within } from '../deadline.ts';

const POLL_INTERVAL = 25;
/** A frame that is busy or lazy must not hold up the others. */
const FRAME_WAIT = 1000;
/** A request for data may lead to new styles. One that takes longer than this is taken for a stream or a long poll. */
const DATA_WAIT = 2000;

/** Comes to a text that changes when a sheet or a rule comes or goes. Script values may change all the time. */
const OUTLINE = `${EVALUATOR}?.view.trees().flatMap(({ root }) => [...root.styleSheets, ...root.adoptedStyleSheets].map((sheet) => {
  try { return [sheet.href, sheet.cssRules.length, sheet.ownerNode?.textContent?.length]; } catch { return sheet.href; }
})).join()`;

/** `quiet`: nothing changed after the load. `late`: something did. `restless`: it never stopped. */
export type StylesOutcome = 'quiet' | 'late' | 'restless';

function kindOf(request: HTTPRequest): string {
  try {
    return request.resourceType();
  } catch {
    // Puppeteer knows no types in Firefox.
    return request.headers()['sec-fetch-dest'] ?? (/\.(?:m?js|css)\b/.test(request.url()) ? 'script' : '');
  }
}

export class StylesWatch {
  /** The URLs of the sheets that the present document could not load. */
  readonly failedSheets = new Set<string>();
  readonly #page: Page;
  /** The requests under way, and until when each is worth waiting for. */
  readonly #requests = new Map<HTTPRequest, number>();

  constructor(page: Page) {
    this.#page = page;
    const end = (request: HTTPRequest, hasFailed: boolean): void => {
      const isSheet = /^style/.test(kindOf(request)) || /\.css(?:\?|$)/.test(request.url());
      // The evaluator's own request for a sheet's text has no end to wait for.
      if (hasFailed && isSheet && this.#requests.get(request) === Number.POSITIVE_INFINITY)
        this.failedSheets.add(request.url());
      this.#requests.delete(request);
    };
    page.on('response', (response) => response.status() >= 400 && end(response.request(), true));
    page
      .on('requestfinished', (request) => end(request, false))
      .on('requestfailed', (request) => end(request, true));
    page.on('request', (request) => {
      const kind = request.url().endsWith('/favicon.ico') ? 'image' : kindOf(request);
      if (request.isNavigationRequest() && request.frame() === page.mainFrame()) {
        this.#requests.clear();
        this.failedSheets.clear();
      }
      if (/^(?:script|style)/.test(kind)) this.#requests.set(request, Number.POSITIVE_INFINITY);
      else if (!/^(?:image|media|video|audio|font|ping)$/.test(kind))
        this.#requests.set(request, Date.now() + DATA_WAIT);
    });
  }

  /** Resolves when nothing has changed or been on its way for `moment` milliseconds, and at `deadline` at the latest. */
  async untilQuiet(moment: number, deadline: number): Promise<StylesOutcome> {
    let outline = await this.#outline();
    let changedAt = 0;
    let quietAt = Date.now() + moment;
    while (Date.now() < quietAt || this.#isAwaiting()) {
      if (Date.now() > deadline) {
        const isAwaitingCode = [...this.#requests.values()].includes(Number.POSITIVE_INFINITY);
        if (isAwaitingCode || (changedAt && Date.now() - changedAt < moment)) return 'restless';
        break;
      }
      await delay(POLL_INTERVAL);
      const before = outline;
      outline = await this.#outline();
      if (outline !== before) changedAt = Date.now();
      if (outline !== before || this.#isAwaiting())
        quietAt = Date.now() + Math.max(moment, 2 * POLL_INTERVAL);
    }
    return changedAt ? 'late' : 'quiet';
  }

  #isAwaiting(): boolean {
    return [...this.#requests.values()].some((until) => until > Date.now());
  }

  async #outline(): Promise<string> {
    const outlines = this.#page.frames().map((frame) => {
      const outline = frame.url() ? frame.evaluate(OUTLINE).catch(() => '') : Promise.resolve('');
      return frame.parentFrame() ? within(FRAME_WAIT, outline, () => '') : outline;
    });
    return (await Promise.all(outlines)).filter(Boolean).join('\n');
  }
}
