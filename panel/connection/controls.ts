import browser, { type Runtime } from 'webextension-polyfill';
import { type Allowance, SESSION_PORT, type Session } from '../../extension/messages.ts';
import { DEFAULT_SETTINGS, mergeEmulation } from '../../src/emulation.ts';
import type { Settings, Value } from '../../src/protocol.ts';
import { tabId } from './devtools.ts';
import { Store } from './store.ts';

/** Often enough to renew the hand-off header, and to keep the background from being stopped as idle. */
const RESEND_INTERVAL = 20_000;
const RECONNECT_DELAY = 100;

/** The one owner of the tab's emulation. It lives as long as DevTools does, and the open port tells the background so. */
export class Controls extends Store<Session> {
  private port: Runtime.Port | null = null;

  constructor() {
    super({ tabId, settings: DEFAULT_SETTINGS, allowed: [] });
    this.send();
    setInterval(() => this.send(), RESEND_INTERVAL);
  }

  emulate(name: string, value: Value | null): void {
    this.configure({ emulation: mergeEmulation(this.state.settings.emulation, { [name]: value }) });
  }

  reset(): void {
    this.configure({ emulation: {} });
  }

  configure(changes: Partial<Settings>): void {
    this.update({ settings: { ...this.state.settings, ...changes } });
    this.send();
  }

  allow(allowance: Allowance): void {
    this.update({ allowed: [...this.state.allowed, allowance] });
    this.send();
  }

  private send(): void {
    try {
      this.port ??= this.connect();
      this.port.postMessage(this.state);
    } catch {
      // The port has only just closed, or the extension has been reloaded.
      this.port = null;
    }
  }

  private connect(): Runtime.Port {
    const port = browser.runtime.connect({ name: SESSION_PORT });
    port.onDisconnect.addListener(() => {
      if (this.port === port) this.port = null;
      setTimeout(() => this.send(), RECONNECT_DELAY);
    });
    return port;
  }
}
