// Playwright's public API only. Chromium's protocol is used where the browser has it, and nothing depends on that.
import type { BrowserContext, Frame, Page, Request, Response, Route } from 'playwright-core';
import type { ContextDriver, Driver, Exchange, Listeners, Preload, Switches } from '../attach/driver.ts';
import { evaluateByCdp, withClosedRootsByCdp } from './cdp.ts';
import { Sessions } from './playwright-sessions.ts';

function firstOf(request: Request): Request {
  const before = request.redirectedFrom();
  return before ? firstOf(before) : request;
}

/** The first request of a popup has no frame yet, and asking for it throws. */
function frameNavigatedBy(request: Request): Frame | null {
  try {
    return request.isNavigationRequest() ? request.frame() : null;
  } catch {
    return null;
  }
}

function exchangeOf(request: Request, response: Response | null): Exchange {
  return {
    url: firstOf(request).url(),
    finalUrl: request.url(),
    navigates: frameNavigatedBy(request),
    status: response?.status() ?? 0,
    headers: response?.headers() ?? {},
    body: async () => (response ? response.body() : new Uint8Array()),
    sentHeaders: () => request.allHeaders(),
    // Playwright doesn't say which requests had a route. An answer of the test's own comes from no address.
    isIntercepted: async () => request.url().startsWith('http') && !(await response?.serverAddr()),
  };
}

const preloadIn =
  (target: Page | BrowserContext): Preload =>
  async (content) => {
    // Older releases give nothing to dispose of.
    const add = (): Promise<{ dispose(): Promise<void> } | undefined> => target.addInitScript({ content });
    // A context fails as a whole if one of its pages closes meanwhile. One that is closed itself fails again.
    const script = await add().catch((error) => ('pages' in target ? add() : Promise.reject(error)));
    return script ? () => script.dispose() : null;
  };

type MediaOptions = NonNullable<Parameters<Page['emulateMedia']>[0]>;

/** Playwright fixes the pixel ratio when a context is made. */
function switchesOf(page: Page, sessions: Sessions): Switches {
  /** Whether the test has asked for `screen`, which makes a difference to a PDF. */
  let keepsScreen = false;
  let lastType: MediaOptions['media'];
  return {
    features: [
      'media',
      'prefers-color-scheme',
      'prefers-contrast',
      'prefers-reduced-motion',
      'forced-colors',
    ],
    // There is no way back to no viewport, so the window's size stands for that.
    viewport: async () =>
      page.viewportSize() ?? page.evaluate('({ width: innerWidth, height: innerHeight })'),
    setViewport: async (viewport) => {
      if (viewport) await page.setViewportSize({ width: viewport.width, height: viewport.height });
    },
    setMedia(values) {
      const { media } = sessions;
      if (media !== (lastType ?? '')) keepsScreen = media === 'screen';
      lastType = values.media === 'print' ? 'print' : keepsScreen ? 'screen' : null;
      return page.emulateMedia({
        media: lastType,
        colorScheme: values['prefers-color-scheme'],
        contrast: values['prefers-contrast'] === 'more' ? 'more' : 'no-preference',
        reducedMotion: values['prefers-reduced-motion'],
        forcedColors: values['forced-colors'],
      } as MediaOptions);
    },
  };
}

export function playwrightDriver(page: Page): Driver {
  const sessions = Sessions.hold(page);
  let stopListening = (): void => {};

  async function withClosedRoots(frame: Frame, declaration: string, isRetry = false): Promise<void> {
    const send = await sessions.of(frame);
    const parent = frame.parentFrame();
    if (!send) return parent ? withClosedRoots(parent, declaration) : undefined;
    try {
      await withClosedRootsByCdp(send, declaration);
    } catch (error) {
      if (!parent || isRetry) throw error;
      sessions.forget(frame);
      await withClosedRoots(frame, declaration, true);
    }
  }

  return {
    page,
    refetches: false,
    switches: switchesOf(page, sessions),
    isDetached: (frame: Frame) => frame.isDetached(),

    async evaluate(frame: Frame, expression) {
      const send = frame === page.mainFrame() && (await sessions.of(frame));
      return send ? evaluateByCdp(send, expression) : frame.evaluate(expression);
    },

    preload: preloadIn(page),
    cookies: (url) => page.context().cookies(url),
    withClosedRoots,

    async blockWrites() {
      const answer = (route: Route): Promise<void> => {
        const request = route.request();
        const leaves = frameNavigatedBy(request) === page.mainFrame();
        return leaves || !/^(?:GET|HEAD)$/.test(request.method()) ? route.abort('aborted') : route.fallback();
      };
      await page.route('**', answer);
      return () => page.unroute('**', answer);
    },

    start({ exchanged, attached, navigated, crashed, closed }: Listeners) {
      const onResponse = (response: Response): void => exchanged(exchangeOf(response.request(), response));
      const onFailure = (request: Request): void => {
        if (request.resourceType() === 'stylesheet') exchanged(exchangeOf(request, null));
      };
      page.on('response', onResponse).on('requestfailed', onFailure);
      page.on('frameattached', attached).on('framenavigated', navigated);
      page.on('crash', crashed).on('close', closed);
      stopListening = () => {
        page.off('response', onResponse).off('requestfailed', onFailure);
        page.off('frameattached', attached).off('framenavigated', navigated);
        page.off('crash', crashed).off('close', closed);
      };
    },

    stop() {
      stopListening();
      return sessions.release();
    },
  };
}

export function playwrightContextDriver(context: BrowserContext): ContextDriver<Page> {
  let stopListening = (): void => {};
  return {
    pages: () => context.pages(),
    has: (page): page is Page => (page as Partial<Page> | null)?.context?.() === context,
    driverOf: playwrightDriver,
    preload: preloadIn(context),
    start(opened) {
      context.on('page', opened);
      stopListening = () => context.off('page', opened);
    },
    stop: () => stopListening(),
  };
}
