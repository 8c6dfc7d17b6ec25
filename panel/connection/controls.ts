import browser, { type Runtime } from 'webextension-polyfill';
import type { Allowance, PanelToDevTools, Session } from '../../extension/messages.ts';
import { mergeEmulation } from '../../src/features/requests.ts';
import type { Settings } from '../../src/report/handle.ts';
import type { Value } from '../../src/report/report.ts';
import { tabId } from './devtools.ts';
import { Store } from './store.ts';

/** Without a session, starts one or takes up the one that is running. */
function exchange(session?: Session): Promise<Session> {
  return browser.runtime.sendMessage<PanelToDevTools, Session>({ type: 'session', tabId, session });
}

/** Changes the tab's emulation. */
export class Controls extends Store<Session> {
  static async open(): Promise<Controls> {
    const controls = new Controls(await exchange());
    // The panel and the pane each hear what the other sends to the DevTools page.
    browser.runtime.onMessage.addListener((received: unknown, sender: Runtime.MessageSender) => {
      const message = received as PanelToDevTools;
      const isOwn = sender.url?.startsWith(browser.runtime.getURL(''));
      if (isOwn && message.type === 'session' && message.tabId === tabId && message.session)
        controls.update(message.session);
      return undefined;
    });
    return controls;
  }

  emulate(name: string, value: Value | null): void {
    this.emulateAll({ [name]: value });
  }

  emulateAll(changes: Record<string, Value | null>): void {
    this.configure({ emulation: mergeEmulation(this.state.settings.emulation, changes) });
  }

  reset(): void {
    this.configure({ emulation: {} });
  }

  configure(changes: Partial<Settings>): void {
    this.#change({ settings: { ...this.state.settings, ...changes } });
  }

  allow(allowance: Allowance): void {
    this.#change({ allowed: [...this.state.allowed, allowance] });
  }

  #change(changes: Partial<Session>): void {
    const session = { ...this.state, ...changes, serial: (this.state.serial ?? 0) + 1 };
    // The page goes first: drawing the panel again takes longer than restyling it.
    exchange(session);
    this.update(session);
  }
}
