import browser, { type Runtime } from 'webextension-polyfill';
import { DEFAULT_SETTINGS } from '../../src/features/emulation.ts';
import { SESSION_PORT, type Session } from '../messages.ts';
import { openSessionChannel } from './session-channel.ts';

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

  const channel = openSessionChannel(tabId);
  channel.onmessage = ({ data }: MessageEvent<Session | null>) => {
    session = data ?? session ?? { tabId, settings: DEFAULT_SETTINGS, allowed: [] };
    send();
    if (!data) channel.postMessage(session);
  };
  setInterval(send, RESEND_INTERVAL);
}
