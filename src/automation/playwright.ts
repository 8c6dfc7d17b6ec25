// custom-media-devtools/playwright
import type { BrowserContext, Page } from 'playwright-core';
import type { AttachOptions, ContextCustomMedia, CustomMedia } from './api.ts';
import { attachToContext, attachToPage } from './attach/start.ts';
import { playwrightContextDriver, playwrightDriver } from './drivers/playwright.ts';

export * from './exports.ts';

/** A page of `@playwright/test`, `playwright` or `playwright-core`. Their own types differ from version to version. */
export interface PlaywrightPage {
  mainFrame(): unknown;
  addInitScript(script: string): Promise<unknown>;
}

/** A browser context of the same libraries. */
export interface PlaywrightContext {
  pages(): unknown[];
  addInitScript(script: string): Promise<unknown>;
}

/** Runs the evaluator in a page and all its frames, now and after every navigation. */
export function attach(page: PlaywrightPage, options?: AttachOptions): Promise<CustomMedia>;
/** The same for each page of a context, with the popups and tabs that open later. They share one emulation. */
export function attach(
  context: PlaywrightContext,
  options?: AttachOptions,
): Promise<ContextCustomMedia<PlaywrightPage>>;
export async function attach(
  target: PlaywrightPage | PlaywrightContext,
  options: AttachOptions = {},
): Promise<CustomMedia | ContextCustomMedia<PlaywrightPage>> {
  if ('addInitScript' in Object(target) && 'pages' in target)
    return attachToContext(() => playwrightContextDriver(target as BrowserContext), options);
  const page = target as PlaywrightPage;
  if (typeof page?.addInitScript !== 'function' || typeof page.mainFrame !== 'function') {
    const hint =
      'evaluateOnNewDocument' in Object(page)
        ? " For Puppeteer, import it from 'custom-media-devtools/puppeteer'."
        : '';
    throw new TypeError(
      `attach() takes a Playwright page, such as the page fixture of a test, or a browser context.${hint}`,
    );
  }
  return attachToPage(() => playwrightDriver(page as Page), options);
}
