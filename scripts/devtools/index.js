import { openChromeDevTools } from './chrome.js';
import { openFirefoxDevTools } from './firefox.js';

/** Opens the browser's real DevTools on a page. Both browsers' give the same functions, `showPanel` first among them. */
export const openDevTools = (name, page) =>
  name === 'chrome' ? openChromeDevTools(page) : openFirefoxDevTools(page);
