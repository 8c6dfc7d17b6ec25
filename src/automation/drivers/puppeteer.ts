import type { EventEmitter, Frame, HTTPRequest, HTTPResponse, Page } from 'puppeteer-core';
import type { Driver, Exchange, Listeners, Switches } from '../attach/driver.ts';
import { type BidiConnection, evaluateByBidi, withClosedRootsByBidi } from './bidi.ts';
import { evaluateByCdp, type Send, withClosedRootsByCdp } from './cdp.ts';

interface World {
  context?: { id: number };
  emitter?: EventEmitter<{ context: unknown; disposed: undefined }>;
}

/**
 * Puppeteer has no public way to a frame's protocol session. Should these go, its own `evaluate` takes over, and
 * closed shadow roots are not found.
 */
interface Internals {
  client?: { send: Send };
  mainRealm?(): World;
  browsingContext?: { id: string } & EventEmitter<{ historyUpdated: undefined }>;
}

const internalsOf = (frame: Frame): Internals => frame as Internals;

const isIntercepted = (request: HTTPRequest): boolean =>
  request.interceptResolutionState().action !== 'disabled';

function exchangeOf(request: HTTPRequest, response: HTTPResponse | null): Exchange {
  return {
    url: (request.redirectChain()[0] ?? request).url(),
    finalUrl: request.url(),
    navigates: request.isNavigationRequest() ? request.frame() : null,
    status: response?.status() ?? 0,
    headers: response?.headers() ?? {},
    body: async () => (response ? response.buffer() : new Uint8Array()),
    sentHeaders: async () => request.headers(),
    isIntercepted: async () => isIntercepted(request),
  };
}

/** Between two documents, a frame has no context for a moment. */
async function cdpOf(frame: Frame): Promise<{ send: Send; contextId: number } | null> {
  const world = internalsOf(frame).mainRealm?.();
  const emitter = world?.emitter;
  if (!emitter) return null;
  if (!world.context && !frame.detached) {
    await new Promise<void>((resolve) => {
      const done = (): void => {
        emitter.off('context', done).off('disposed', done);
        resolve();
      };
      emitter.on('context', done).on('disposed', done);
    });
  }
  const { client } = internalsOf(frame);
  const contextId = world.context?.id;
  return client && contextId !== undefined ? { send: client.send.bind(client), contextId } : null;
}

export const CHROMIUM_FEATURES = [
  'media',
  'prefers-color-scheme',
  'prefers-contrast',
  'prefers-reduced-motion',
  'prefers-reduced-transparency',
  'forced-colors',
  'color-gamut',
];

/** WebDriver BiDi has switches for the viewport and the pixel ratio only. */
const switchesOf = (page: Page, isBidi: boolean): Switches => ({
  features: isBidi ? [] : CHROMIUM_FEATURES,
  viewport: async () => page.viewport(),
  setViewport: (viewport) => page.setViewport(viewport),
  // Puppeteer has one method for the type and one for some features, and each undoes the other.
  async setMedia({ media, ...features }) {
    await internalsOf(page.mainFrame()).client?.send('Emulation.setEmulatedMedia', {
      media: media === 'print' ? media : '',
      features: Object.entries(features).map(([name, value]) => ({ name, value })),
    });
  },
});

export function puppeteerDriver(page: Page): Driver {
  const { connection } = page.browser() as { connection?: BidiConnection };
  const bidiContextOf = (frame: Frame): string | undefined => internalsOf(frame).browsingContext?.id;
  const isBidi = bidiContextOf(page.mainFrame()) !== undefined;
  /** Puppeteer doesn't say whether interception is on, but each request does. */
  let [testIntercepts, isBlocking] = [false, false];
  let listen = (_method: 'on' | 'off'): void => {};

  return {
    page,
    refetches: isBidi,
    switches: switchesOf(page, isBidi),
    isDetached: (frame: Frame) => frame.detached,

    async evaluate(frame: Frame, expression) {
      const context = bidiContextOf(frame);
      if (connection && context) return evaluateByBidi(connection, context, expression);
      const cdp = await cdpOf(frame);
      return cdp ? evaluateByCdp(cdp.send, expression, cdp.contextId) : frame.evaluate(expression);
    },

    async preload(script) {
      const { identifier } = await page.evaluateOnNewDocument(script);
      // Firefox keeps a closed tab's scripts, and copies them all for each later page. Puppeteer's own way needs the tab.
      const onClose = (): void => {
        connection?.send('script.removePreloadScript', { script: identifier }).catch(() => {});
      };
      if (isBidi) page.on('close', onClose);
      return () => {
        page.off('close', onClose);
        return page.removeScriptToEvaluateOnNewDocument(identifier);
      };
    },

    cookies: (url) => page.cookies(url),

    async blockWrites() {
      if (testIntercepts) return null;
      const answer = (request: HTTPRequest): void => {
        const leaves = request.isNavigationRequest() && request.frame() === page.mainFrame();
        (leaves || !/^(?:GET|HEAD)$/.test(request.method())
          ? request.abort('aborted')
          : request.continue()
        ).catch(() => {});
      };
      isBlocking = true;
      page.on('request', answer);
      await page.setRequestInterception(true);
      return async () => {
        await page.setRequestInterception(false);
        page.off('request', answer);
        isBlocking = false;
      };
    },

    async withClosedRoots(frame: Frame, declaration) {
      const context = bidiContextOf(frame);
      if (connection && context) return withClosedRootsByBidi(connection, context, declaration);
      const cdp = await cdpOf(frame);
      if (cdp) await withClosedRootsByCdp(cdp.send, declaration, cdp.contextId);
    },

    start({ exchanged, attached, navigated, crashed, closed }: Listeners) {
      const onResponse = (response: HTTPResponse): void => {
        if (!isBlocking) testIntercepts = isIntercepted(response.request());
        exchanged(exchangeOf(response.request(), response));
      };
      const onFailure = (request: HTTPRequest): void => {
        if (isIntercepted(request) && !request.isNavigationRequest()) exchanged(exchangeOf(request, null));
      };
      const onHistory = (): void => navigated(page.mainFrame());
      listen = (method) => {
        page[method]('response', onResponse);
        page[method]('requestfailed', onFailure);
        page[method]('frameattached', attached);
        page[method]('framenavigated', navigated);
        page[method]('error', crashed);
        page[method]('close', closed);
        // In Firefox this is the one sign of a return from the back-forward cache, and Puppeteer doesn't pass it on.
        internalsOf(page.mainFrame()).browsingContext?.[method]('historyUpdated', onHistory);
      };
      listen('on');
    },

    stop: () => listen('off'),
  };
}
