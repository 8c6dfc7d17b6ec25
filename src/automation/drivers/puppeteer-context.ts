// Puppeteer has no preload scripts for a context, so they are made here from each protocol.
import type { BrowserContext, EventEmitter, Page, Target } from 'puppeteer-core';
import type { ContextDriver, Preload } from '../attach/driver.ts';
import type { BidiConnection } from './bidi.ts';
import { puppeteerDriver } from './puppeteer.ts';
import { type ContextPreloads, preloadsByCdp } from './puppeteer-new-pages.ts';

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

async function preloadsOf(context: BrowserContext): Promise<ContextPreloads> {
  const { userContext } = context as { userContext?: UserContext };
  const { connection } = context.browser() as { connection?: BidiConnection };
  if (connection && userContext) return preloadsByBidi(connection, userContext);
  return preloadsByCdp(context);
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
