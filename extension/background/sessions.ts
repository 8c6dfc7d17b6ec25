import type { Runtime } from 'webextension-polyfill';
import { isForcing } from '../../src/features/emulation.ts';
import type { Session } from '../messages.ts';
import { injectEvaluator, injectInspector, tellFrames } from './injection.ts';
import { updateHeader } from './registration.ts';
import { tabsWithRules } from './rules.ts';
import { targetOf } from './targets.ts';
import { forgetPrivateTokenFiles } from './token-store.ts';

/** How long a panel gets to come back after the background has been stopped. */
export const RETURN_TIME = 2000;

/** The open panels. Nothing here has to outlive the background: each panel sends its session again. */
export class Sessions {
  readonly #sessions = new Map<number, { session: Session; port: Runtime.Port }>();
  /** Tabs whose panel may still come back, each with those who wait to know. */
  readonly #awaited = new Map<number, (() => void)[]>();
  readonly #started = this.#start();
  readonly #updateScripts: () => Promise<void>;

  constructor(updateScripts: () => Promise<void>) {
    this.#updateScripts = updateScripts;
  }

  /** Waits, just after a restart, until it is known whether the tab's panel is still open. */
  async of(tabId: number): Promise<Session | undefined> {
    await this.#started;
    const waiting = this.#awaited.get(tabId);
    if (waiting) await new Promise<void>((resolve) => waiting.push(resolve));
    return this.#sessions.get(tabId)?.session;
  }

  accept(port: Runtime.Port): void {
    port.onMessage.addListener((session) => this.#update(session as Session, port));
    port.onDisconnect.addListener(() => {
      for (const [tabId, entry] of this.#sessions) if (entry.port === port) this.#end(tabId);
    });
  }

  /** The DevTools page is about to send the same, but shares its thread with the panel, which is busy drawing. */
  overhear(session: Session): void {
    const port = this.#sessions.get(session.tabId)?.port;
    if (port) this.#update(session, port);
  }

  async isAnyOpen(): Promise<boolean> {
    await this.#started;
    return this.#sessions.size + this.#awaited.size > 0;
  }

  async #start(): Promise<void> {
    for (const tabId of await tabsWithRules('hand-off')) {
      if (this.#sessions.has(tabId)) continue;
      this.#awaited.set(tabId, []);
      setTimeout(() => {
        this.#stopAwaiting(tabId);
        if (!this.#sessions.has(tabId)) this.#end(tabId);
      }, RETURN_TIME);
    }
  }

  #stopAwaiting(tabId: number): void {
    for (const resolve of this.#awaited.get(tabId) ?? []) resolve();
    this.#awaited.delete(tabId);
  }

  async #update(session: Session, port: Runtime.Port): Promise<void> {
    const { tabId, settings, allowed } = session;
    const known = this.#sessions.get(tabId);
    const before = known?.session;
    if (known?.port === port && (before?.serial ?? 0) > (session.serial ?? 0)) return;
    this.#sessions.set(tabId, { session, port });
    this.#stopAwaiting(tabId);
    const work = [updateHeader(tabId, session)];
    if (JSON.stringify(before?.settings) !== JSON.stringify(settings)) {
      work.push(tellFrames(tabId, { type: 'orders', orders: { settings, inspected: true } }));
    }
    if (before && allowed.length > before.allowed.length) work.push(tellFrames(tabId, { type: 'retry' }));
    if (!before) {
      await Promise.all([...work, this.#updateScripts()]);
      await injectEvaluator(targetOf(tabId));
    }
    if (isForcing(settings.emulation) && !(before && isForcing(before.settings.emulation)))
      await injectInspector(targetOf(tabId));
  }

  #end(tabId: number): void {
    this.#sessions.delete(tabId);
    forgetPrivateTokenFiles(tabId);
    updateHeader(tabId, undefined);
    this.#updateScripts();
    tellFrames(tabId, { type: 'ask-again' });
  }
}
