// Gives each new page of a context in Chromium our scripts, before its own.
//
// They belong to Puppeteer's session with the page, which lasts as long as the page does. But Puppeteer reaches a popup
// that has no opener only after it has started. So a second session, which Chromium does make a new page wait for, has
// the same scripts until Puppeteer's has confirmed them. It can't stay: at each navigation it would cancel the media
// type that the test emulates.
import type { BrowserContext, CDPSession, Connection, Protocol } from 'puppeteer-core';
import { getOrInsert } from '../../collections/maps.ts';
import type { Preload } from '../attach/driver.ts';
import { withTimeLimit } from '../attach/time-limit.ts';
import { nativeMediaByCdp, type Send } from './cdp.ts';
import { CHROMIUM_FEATURES, puppeteerDriver } from './puppeteer.ts';

export interface ContextPreloads {
  preload: Preload;
  stop(): void;
}

type Attached = Protocol.Target.AttachedToTargetEvent;

/** How long a page that is already open may take to say whether it emulates print. */
const MEDIA_WAIT = 2000;

const ignore = (): void => {};

function isOf(context: BrowserContext, { browserContextId: id }: Protocol.Target.TargetInfo): boolean {
  if (context.id) return id === context.id;
  const contexts = context.browser().browserContexts();
  return !contexts.some((other) => other.id === id);
}

/** Comes to the script's identifier, or to null if the page has gone. */
function addScript(session: CDPSession, source: string): Promise<string | null> {
  return session.send('Page.addScriptToEvaluateOnNewDocument', { source, runImmediately: true }).then(
    ({ identifier }) => identifier,
    () => null,
  );
}

/** Chromium attaches the second session to the open pages too, and clears their media type when it detaches. */
async function leaveOpenPage(
  context: BrowserContext,
  session: CDPSession,
  targetId: string,
  detach: () => Promise<unknown>,
): Promise<void> {
  const asking = nativeMediaByCdp(session.send.bind(session) as Send, CHROMIUM_FEATURES);
  const values = await withTimeLimit(asking, MEDIA_WAIT).catch(() => null);
  await detach();
  if (values?.media !== 'print') return;
  const targets = context.browser().targets();
  const page = await targets.find((target) => Reflect.get(target, '_targetId') === targetId)?.page();
  if (page) await puppeteerDriver(page).switches.setMedia(values);
}

export async function preloadsByCdp(context: BrowserContext): Promise<ContextPreloads> {
  const browserSession = await context.browser().target().createCDPSession();
  const connection = browserSession.connection() as Connection;
  const scripts = new Set<{ source: string; added: Map<CDPSession, Promise<string | null>> }>();
  /** For each new page, by its target's id: Puppeteer's session has confirmed the scripts. */
  const confirmations = new Map<string, { confirmed: Promise<unknown>; confirm(when: unknown): void }>();
  const confirmationOf = (targetId: string) =>
    getOrInsert(confirmations, targetId, () => {
      let confirm: (when: unknown) => void = ignore;
      return { confirmed: new Promise((resolve) => (confirm = resolve)), confirm };
    });

  const onPuppeteerSession = ({ sessionId, targetInfo }: Attached): void => {
    const session = connection.session(sessionId);
    if (!session || targetInfo.type !== 'page' || !isOf(context, targetInfo)) return;
    session.send('Page.enable').catch(ignore);
    for (const { source, added } of scripts) {
      for (const other of added.keys()) if (other.detached) added.delete(other);
      added.set(session, addScript(session, source));
    }
    confirmationOf(targetInfo.targetId).confirm(
      Promise.all([...scripts].map(({ added }) => added.get(session))),
    );
  };
  // Puppeteer attaches to a page through the session of its tab.
  const onTab = (session: CDPSession): void => void session.on('Target.attachedToTarget', onPuppeteerSession);

  const leaving: Promise<void>[] = [];
  const onSecondSession = ({ sessionId, targetInfo, waitingForDebugger }: Attached): void => {
    const { targetId } = targetInfo;
    const session = connection.session(sessionId);
    if (!session) return;
    const detach = (): Promise<unknown> => browserSession.send('Target.detachFromTarget', { sessionId });
    if (!waitingForDebugger) {
      leaving.push(leaveOpenPage(context, session, targetId, detach).catch(ignore));
      return;
    }
    const isOurs = isOf(context, targetInfo);
    // The page answers none of these before it runs, so nothing is awaited.
    if (isOurs) session.send('Page.enable').catch(ignore);
    if (isOurs) for (const { source } of scripts) addScript(session, source);
    session.send('Runtime.runIfWaitingForDebugger').catch(ignore);
    Promise.resolve(isOurs && confirmationOf(targetId).confirmed)
      .then(detach)
      .catch(ignore)
      .finally(() => confirmations.delete(targetId));
  };

  connection.on('sessionattached', onTab);
  browserSession.on('Target.attachedToTarget', onSecondSession);
  await browserSession.send('Target.setAutoAttach', {
    autoAttach: true,
    waitForDebuggerOnStart: true,
    flatten: true,
    filter: [{ type: 'page' }],
  });
  await Promise.all(leaving.splice(0));

  const preload: Preload = async (source) => {
    const script = { source, added: new Map<CDPSession, Promise<string | null>>() };
    scripts.add(script);
    return async () => {
      scripts.delete(script);
      // A page that has closed needs nothing, and one that is busy must not hold up the others.
      for (const [session, adding] of script.added) {
        adding
          .then(async (identifier) => {
            if (identifier) await session.send('Page.removeScriptToEvaluateOnNewDocument', { identifier });
          })
          .catch(ignore);
      }
    };
  };
  return {
    preload,
    stop() {
      connection.off('sessionattached', onTab);
      browserSession.detach().catch(ignore);
    },
  };
}
