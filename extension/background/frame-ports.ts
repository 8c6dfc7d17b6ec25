// The view and the documents in its frames are all content scripts, which can't connect to one another.
import browser, { type Runtime } from 'webextension-polyfill';
import { DESKTOP_WIDTH } from '../../src/layout/sample.ts';
import { FRAME_PORT, type FrameToTab } from '../side-by-side.ts';
import { documentOf } from './targets.ts';

/** On a phone or a tablet a scrollbar takes no room. The page can't see a sheet of the user's. */
const NO_SCROLLBARS = `@media (width < ${DESKTOP_WIDTH}px) { * { scrollbar-width: none !important } }`;

function pipe(from: Runtime.Port, to: Runtime.Port): void {
  from.onMessage.addListener((message) => {
    try {
      to.postMessage(message);
    } catch {
      // That end has only just gone.
    }
  });
  from.onDisconnect.addListener(() => {
    // Chromium logs an error that nobody has read.
    void browser.runtime.lastError;
    to.disconnect();
  });
}

/** Only a view listens for such ports, so in any other tab they close at once. */
export function passOnToView(port: Runtime.Port): void {
  const { sender = {} } = port;
  const tabId = sender.tab?.id;
  if (tabId === undefined || !sender.frameId) return;
  const onward = browser.tabs.connect(tabId, { frameId: 0, name: `${FRAME_PORT} ${sender.frameId}` });
  pipe(port, onward);
  pipe(onward, port);
  port.onMessage.addListener((received) => {
    const message = received as FrameToTab;
    if (message.type !== 'hello' || message.isNested) return;
    const target = documentOf(tabId, sender);
    browser.scripting.insertCSS({ target, css: NO_SCROLLBARS, origin: 'USER' }).catch(() => {});
  });
}
