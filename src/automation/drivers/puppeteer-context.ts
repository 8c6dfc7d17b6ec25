// Puppeteer has no preload scripts for a context, so they are made here from each protocol.
import type {
  BrowserContext,
  CDPSession,
  Connection,
  EventEmitter,
  Page,
  Protocol,
  Target,
} from 'puppeteer-core';
import type { ContextDriver, Preload } from '../attach/driver.ts';
import type { BidiConnection } from './bidi.ts';
import type { Send } from './cdp.ts';
import { puppeteerDriver } from './puppeteer.ts';

interface ContextPreloads {
  preload: Preload;
  stop(): void;
}

type UserContext = { id: string } & EventEmitter<{ closed: unknown }>;

function preloadsByBidi(connection: BidiConnection, userContext: UserContext): ContextPreloads {
  const preload: Preload = async (script) => {
    const { result } = await connection.send('script.addPreloadScript', {
      functionDeclaration: `() => {${script}\n}`,
      userContexts: [userContext.id],
    });
    const remove = (): Promise<unknown> => {
      userContext.off('closed', onClosed);
      return connection.send('script.removePreloadScript', result);
    };
    // Firefox keeps the scripts of a context that has closed.
    const onClosed = (): void => void remove().catch(() => {});
    userContext.on('closed', onClosed);
    return remove;
  };
  return { preload, stop() {} };
}

/**
 * Puppeteer lets a new tab run in the same moment as it asks for the tab's page. A popup with no opener could then load
 * before its page has our scripts, so a tab's first step is made to wait for the answer. On a busy machine the popup
 * can still come first. A session of our own that auto-attaches to pages would close that gap, but Chromium also
 * attaches it to the pages that are open, and it then cancels the media type that a test emulates in them.
 */
function resumeAfterAttaching(session: CDPSession, isTab: () => boolean): void {
  const send = session.send.bind(session) as Send;
  const sent: Promise<unknown>[] = [];
  const sendInOrder: Send = async (method, ...rest) => {
    if (method === 'Runtime.runIfWaitingForDebugger') {
      Reflect.deleteProperty(session, 'send');
      // The event that tells the kind of target is still being dispatched.
      await undefined;
      if (isTab()) await Promise.allSettled(sent);
    }
    sent.push(send(method, ...rest));
    return sent.at(-1);
  };
  Object.assign(session, { send: sendInOrder });
}

/** Chromium holds a new page back until Puppeteer lets it run. The scripts are sent to it just before that. */
function preloadsByCdp(connection: Connection, context: BrowserContext): ContextPreloads {
  const scripts = new Set<{ source: string; added: Map<CDPSession, Promise<string | null>> }>();

  const isOfContext = ({ browserContextId: id }: Protocol.Target.TargetInfo): boolean =>
    context.id
      ? id === context.id
      : !context
          .browser()
          .browserContexts()
          .some((other) => other.id === id);

  const onPage = ({ sessionId, targetInfo }: Protocol.Target.AttachedToTargetEvent): void => {
    const session = connection.session(sessionId);
    if (!session || targetInfo.type !== 'page' || !isOfContext(targetInfo)) return;
    session.send('Page.enable').catch(() => {});
    for (const { source, added } of scripts) {
      for (const other of added.keys()) if (other.detached) added.delete(other);
      const adding = session.send('Page.addScriptToEvaluateOnNewDocument', { source, runImmediately: true });
      added.set(
        session,
        adding.then(
          ({ identifier }) => identifier,
          () => null,
        ),
      );
    }
  };
  // A page is attached through the session of its tab.
  const onSession = (session: CDPSession): void => {
    session.on('Target.attachedToTarget', onPage);
    resumeAfterAttaching(session, () => tabs.has(session));
  };
  const tabs = new WeakSet<CDPSession>();
  const onTab = ({ sessionId, targetInfo }: Protocol.Target.AttachedToTargetEvent): void => {
    const session = connection.session(sessionId);
    if (session && targetInfo.type === 'tab' && isOfContext(targetInfo)) tabs.add(session);
  };
  connection.on('Target.attachedToTarget', onTab);
  connection.on('sessionattached', onSession);

  const preload: Preload = async (source) => {
    const script = { source, added: new Map<CDPSession, Promise<string | null>>() };
    scripts.add(script);
    return () => {
      scripts.delete(script);
      // A page that has closed needs nothing, and one that is busy must not hold up the others.
      for (const [session, adding] of script.added) {
        adding
          .then(async (identifier) => {
            if (identifier) await session.send('Page.removeScriptToEvaluateOnNewDocument', { identifier });
          })
          .catch(() => {});
      }
      return Promise.resolve();
    };
  };
  return {
    preload,
    stop: () => connection.off('sessionattached', onSession).off('Target.attachedToTarget', onTab),
  };
}

async function preloadsOf(context: BrowserContext): Promise<ContextPreloads> {
  const { userContext } = context as { userContext?: UserContext };
  const { connection } = context.browser() as { connection?: BidiConnection };
  if (connection && userContext) return preloadsByBidi(connection, userContext);
  const session = await context.browser().target().createCDPSession();
  const preloads = preloadsByCdp(session.connection() as Connection, context);
  await session.detach();
  return preloads;
}

export async function puppeteerContextDriver(context: BrowserContext): Promise<ContextDriver<Page>> {
  const preloads = await preloadsOf(context);
  let stopListening = (): void => {};
  return {
    pages: () => context.pages(),
    has: (page): page is Page => (page as Partial<Page> | null)?.browserContext?.() === context,
    driverOf: puppeteerDriver,
    preload: preloads.preload,
    start(opened) {
      const onTarget = (target: Target): void => {
        // The page may close before Puppeteer has set it up.
        if (target.type() === 'page')
          target.page().then(
            (page) => page && opened(page),
            () => {},
          );
      };
      context.on('targetcreated', onTarget);
      stopListening = () => context.off('targetcreated', onTarget);
    },
    stop() {
      stopListening();
      preloads.stop();
    },
  };
}
