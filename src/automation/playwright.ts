// custom-media-devtools/playwright
import type { Page } from 'playwright-core';
import type { AttachOptions, CustomMedia } from './api.ts';
import { startAttachment } from './attach/start.ts';
import { playwrightDriver } from './drivers/playwright.ts';

export * from './exports.ts';

/** A page of `@playwright/test`, `playwright` or `playwright-core`. Their own types differ from version to version. */
export interface PlaywrightPage {
  mainFrame(): unknown;
  addInitScript(script: string): Promise<unknown>;
}

/** Runs the evaluator in a page and all its frames, now and after every navigation. */
export async function attach(page: PlaywrightPage, options: AttachOptions = {}): Promise<CustomMedia> {
  if (typeof page?.addInitScript !== 'function' || typeof page.mainFrame !== 'function') {
    const hint =
      'evaluateOnNewDocument' in Object(page)
        ? " For Puppeteer, import it from 'custom-media-devtools/puppeteer'."
        : '';
    throw new TypeError(`attach() takes a Playwright page, such as the page fixture of a test.${hint}`);
  }
  return startAttachment(() => playwrightDriver(page as Page), options);
}
