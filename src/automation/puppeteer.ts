// custom-media-devtools/puppeteer
import type { Page } from 'puppeteer-core';
import type { AttachOptions, CustomMedia } from './api.ts';
import { startAttachment } from './attach/start.ts';
import { puppeteerDriver } from './drivers/puppeteer.ts';

export * from './exports.ts';

/** A page of `puppeteer` or `puppeteer-core`, version 24 or later. Their own types differ from version to version. */
export interface PuppeteerPage {
  mainFrame(): unknown;
  evaluateOnNewDocument(source: string): Promise<unknown>;
}

/** Runs the evaluator in a page and all its frames, now and after every navigation. */
export async function attach(page: PuppeteerPage, options: AttachOptions = {}): Promise<CustomMedia> {
  if (typeof page?.evaluateOnNewDocument !== 'function') {
    const hint =
      'addInitScript' in Object(page)
        ? " For Playwright, import it from 'custom-media-devtools/playwright'."
        : '';
    throw new TypeError(
      `attach() takes a Puppeteer page, such as the result of await browser.newPage().${hint}`,
    );
  }
  return startAttachment(() => puppeteerDriver(page as Page), options);
}
