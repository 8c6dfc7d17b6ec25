import browser from 'webextension-polyfill';
import { openSessionChannel } from '../../extension/devtools/session-channel.ts';
import type { Allowance, PanelToDevTools, Session } from '../../extension/messages.ts';
import { mergeEmulation } from '../../src/features/requests.ts';
import type { Settings } from '../../src/report/handle.ts';
import type { Value } from '../../src/report/report.ts';
import type { Cure } from '../../src/report/snapshot.ts';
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
  /** What "Make it apply" has changed for each row or rule, and what takes that back. */
  readonly #cures = new Map<string, { changes: Cure; undo: Cure }>();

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

  cure(key: string, changes: Cure): void {
    const { emulation } = this.state.settings;
    const undo = Object.fromEntries(Object.keys(changes).map((name) => [name, emulation[name] ?? null]));
    this.#cures.set(key, { changes, undo });
    this.emulateAll(changes);
  }

  /** Whether the changes of a cure all still stand. */
  isCured(key: string): boolean {
    const changes = Object.entries(this.#cures.get(key)?.changes ?? {});
    const { emulation } = this.state.settings;
    return changes.length > 0 && changes.every(([name, value]) => (emulation[name] ?? null) === value);
  }

  undoCure(key: string): void {
    const undo = this.#cures.get(key)?.undo ?? {};
    this.#cures.delete(key);
    this.emulateAll(undo);
  }

  reset(): void {
    this.#cures.clear();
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
