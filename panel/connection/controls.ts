import browser, { type Runtime } from 'webextension-polyfill';
import type { Allowance, PanelToDevTools, Session } from '../../extension/messages.ts';
import { mergeEmulation } from '../../src/features/requests.ts';
import type { Settings } from '../../src/report/handle.ts';
import type { Value } from '../../src/report/report.ts';
import type { Cure } from '../../src/report/snapshot.ts';
import { tabId } from './devtools.ts';
import { Store } from './store.ts';

/** Without a session, starts one or takes up the one that is running. */
function exchange(session?: Session): Promise<Session> {
  return browser.runtime.sendMessage<PanelToDevTools, Session>({ type: 'session', tabId, session });
}

/** Changes the tab's emulation. */
export class Controls extends Store<Session> {
  /** What "Make it apply" has changed for each row or rule, and what takes that back. */
  readonly #cures = new Map<string, { changes: Cure; undo: Cure }>();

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
    exchange(session);
    this.update(session);
  }
}
