import browser, { type Runtime } from 'webextension-polyfill';
import { DEFAULT_SETTINGS } from '../../src/features/emulation.ts';
import { type PanelToDevTools, SESSION_PORT, type Session } from '../messages.ts';

/** Often enough to renew the hand-off header, and to keep the background from being stopped as idle. */
const RESEND_INTERVAL = 20_000;
const RECONNECT_DELAY = 100;

/**
 * Keeps the tab's session from the panel's first showing until DevTools closes, and the open port tells the background
 * so. The panel can't do that itself: Firefox loads it anew whenever DevTools is docked elsewhere.
 */
export function keepSession(tabId: number): void {
  let session: Session | null = null;
  let port: Runtime.Port | null = null;

  const connect = (): Runtime.Port => {
    const opened = browser.runtime.connect({ name: SESSION_PORT });
    opened.onDisconnect.addListener(() => {
      if (port === opened) port = null;
      setTimeout(send, RECONNECT_DELAY);
    });
    return opened;
  };
  const send = (): void => {
    if (!session) return;
    try {
      port ??= connect();
      port.postMessage(session);
    } catch {
      // The port has only just closed, or the extension has been reloaded.
      port = null;
    }
  };

  browser.runtime.onMessage.addListener((received: unknown, sender: Runtime.MessageSender) => {
    const message = received as PanelToDevTools;
    if (message.type !== 'session' || message.tabId !== tabId) return undefined;
    if (!['panel.html', 'pane.html'].some((page) => sender.url === browser.runtime.getURL(page)))
      return undefined;
    session = message.session ?? session ?? { tabId, settings: DEFAULT_SETTINGS, allowed: [] };
    send();
    return Promise.resolve(session);
  });
  setInterval(send, RESEND_INTERVAL);
}
