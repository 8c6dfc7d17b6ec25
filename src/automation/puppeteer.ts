// custom-media-devtools/puppeteer
import type { BrowserContext, Page } from 'puppeteer-core';
import type { AttachOptions, ContextCustomMedia, CustomMedia } from './api.ts';
import { attachToContext, attachToPage } from './attach/start.ts';
import { puppeteerDriver } from './drivers/puppeteer.ts';
import { puppeteerContextDriver } from './drivers/puppeteer-context.ts';

export * from './exports.ts';

/** A page of `puppeteer` or `puppeteer-core`, version 24 or later. Their own types differ from version to version. */
export interface PuppeteerPage {
  mainFrame(): unknown;
  evaluateOnNewDocument(source: string): Promise<unknown>;
}

/** A browser context of the same libraries. */
export interface PuppeteerContext {
  pages(): Promise<unknown[]>;
  targets(): unknown[];
  browser(): unknown;
}

/** Runs the evaluator in a page and all its frames, now and after every navigation. */
export function attach(page: PuppeteerPage, options?: AttachOptions): Promise<CustomMedia>;
/** The same for each page of a context, with the popups and tabs that open later. They share one emulation. */
export function attach(
  context: PuppeteerContext,
  options?: AttachOptions,
): Promise<ContextCustomMedia<PuppeteerPage>>;
export async function attach(
  target: PuppeteerPage | PuppeteerContext,
  options: AttachOptions = {},
): Promise<CustomMedia | ContextCustomMedia<PuppeteerPage>> {
  if ('targets' in Object(target) && 'browser' in target && 'pages' in target)
    return attachToContext(() => puppeteerContextDriver(target as BrowserContext), options);
  const page = target as PuppeteerPage;
  if (typeof page?.evaluateOnNewDocument !== 'function') {
    const hint =
      'addInitScript' in Object(page)
        ? " For Playwright, import it from 'custom-media-devtools/playwright'."
        : '';
    throw new TypeError(
      `attach() takes a Puppeteer page, such as the result of await browser.newPage(), or a browser context.${hint}`,
    );
  }
  return attachToPage(() => puppeteerDriver(page as Page), options);
}
