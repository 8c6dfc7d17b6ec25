import browser from 'webextension-polyfill';
import { openSessionChannel } from '../../extension/devtools/session-channel.ts';
import type { Allowance, PanelToDevTools, Session } from '../../extension/messages.ts';
import { mergeEmulation } from '../../src/features/requests.ts';
import type { Settings } from '../../src/report/handle.ts';
import type { Value } from '../../src/report/report.ts';
import { tabId } from './devtools.ts';
import { Store } from './store.ts';

const channel = openSessionChannel(tabId);

/** The background hears of a change directly, which is sooner than through the DevTools page. */
function announce(session: Session): void {
  browser.runtime.sendMessage<PanelToDevTools>({ type: 'session', tabId, session }).catch(() => {});
  channel.postMessage(session);
}

/** Changes the tab's emulation. */
export class Controls extends Store<Session> {
  static async open(): Promise<Controls> {
    // This starts a session, or takes up the one that is running.
    channel.postMessage(null);
    const controls = new Controls(
      await new Promise<Session>((resolve) => {
        channel.onmessage = ({ data }) => data && resolve(data);
      }),
    );
    // The panel and the pane each hear what the other sends to the DevTools page.
    channel.onmessage = ({ data }: MessageEvent<Session | null>) => {
      if (data && (data.serial ?? 0) >= (controls.state.serial ?? 0)) controls.update(data);
    };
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
    announce(session);
    this.update(session);
  }
}
