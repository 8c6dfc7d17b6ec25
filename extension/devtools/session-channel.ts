/**
 * Joins a tab's DevTools page, panel and pane. A session on it is the new one, and null asks the DevTools page for the
 * current one. In Chromium's private windows, the extension's own messages reach the background and none of these.
 */
export const openSessionChannel = (tabId: number): BroadcastChannel =>
  new BroadcastChannel(`session ${tabId}`);
