import type { Browser, BrowserContext, Frame, HTTPRequest, Page } from 'puppeteer-core';
import type { Send } from '../../automation/drivers/cdp.ts';
import { getOrInsert } from '../../collections/maps.ts';
import { isFirefox } from '../browser.ts';
import type { Address } from '../local/server.ts';

const SET_SIZE = 'Emulation.setDeviceMetricsOverride';
/** In pixels. */
const CORNER = 16;

const firstPages = new WeakMap<Browser, Promise<Page>>();

/** Firefox paints only the tab in front, so each page gets a window. The first takes the one that Firefox starts with. */
async function newWindow(context: BrowserContext): Promise<Page> {
  const first = firstPages.get(context.browser());
  if (!first) return getOrInsert(firstPages, context.browser(), () => context.newPage());
  await first.catch(() => {});
  return context.newPage({ type: 'window' });
}

/** A page that may ask the address's server, and that no dialog holds up. */
export async function newPage(context: BrowserContext, address?: Address): Promise<Page> {
  const page = await (isFirefox(context.browser()) ? newWindow(context) : context.newPage());
  // Puppeteer sets the orientation again with each size. Ours never changes, and that doubles the cost in Firefox.
  const { browsingContext } = page.mainFrame() as { browsingContext?: object };
  if (browsingContext) Object.assign(browsingContext, { async setScreenOrientationOverride() {} });
  if (address?.server) {
    const { key } = address.server;
    // A fetch may leave out its cookies.
    await Promise.all([
      context.setCookie(key),
      page.setUserAgent({ userAgent: `${await context.browser().userAgent()} ${key.value}` }),
    ]);
  }
  return page.on('dialog', (dialog) =>
    (dialog.type() === 'beforeunload' ? dialog.accept() : dialog.dismiss()).catch(() => {}),
  );
}

/**
 * Chromium would draw the whole viewport after each resize, though nobody sees it. From now on it draws one corner. The
 * page can't tell, and a screenshot of a given area is drawn in full all the same.
 */
export async function drawLittle(page: Page): Promise<void> {
  if (isFirefox(page.browser())) return;
  const { client } = page.mainFrame() as Frame & { client: { send: Send } };
  const send = client.send.bind(client);
  await send(SET_SIZE, { width: CORNER, height: CORNER, deviceScaleFactor: 1, mobile: false });
  client.send = (method, parameters) =>
    send(method, method === SET_SIZE ? { ...parameters, dontSetVisibleSize: true } : parameters);
}

/** Shows an empty document of an origin, without asking its server. Storage can be reached only from there. */
export async function openOrigin(page: Page, origin: string): Promise<void> {
  const url = `${origin}/.well-known/custom-media-devtools`;
  const answer = (request: HTTPRequest): void => {
    const body = '<!doctype html><link rel="icon" href="data:,">';
    (request.url() === url ? request.respond({ contentType: 'text/html', body }) : request.continue()).catch(
      () => {},
    );
  };
  page.on('request', answer);
  await page.setRequestInterception(true);
  try {
    await page.goto(url, { timeout: 0 });
  } finally {
    await page.setRequestInterception(false);
    page.off('request', answer);
  }
}

/** Runs in a page that is about to be left. Chromium can't dismiss a dialog that opens while the next one arrives. */
export function silenceDialogs(): void {
  Object.assign(window, { alert() {}, confirm: () => false, prompt: () => null });
}
