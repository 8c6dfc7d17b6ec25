import { fileURLToPath } from 'node:url';

/** The folder of the unpacked DevTools extension, as `browser.installExtension` and "Load unpacked" take it. */
export function extensionPath(browser: 'chrome' | 'firefox'): string {
  if (browser !== 'chrome' && browser !== 'firefox')
    throw new TypeError(`There is no extension for ${JSON.stringify(browser)}. Choose chrome or firefox.`);
  // This file is bundled into dist/, beside the two folders.
  return fileURLToPath(new URL(browser, import.meta.url));
}
