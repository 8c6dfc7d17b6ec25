// Answers the content scripts. All that is known of a frame here is the browser's own record of the sender.
import type { Runtime } from 'webextension-polyfill';
import { fetchSheet, isSameOrigin } from '../../src/download/sheet-text.ts';
import { DEFAULT_SETTINGS, isForcing } from '../../src/features/emulation.ts';
import type { SheetRequest, SheetResult } from '../../src/report/sheet-result.ts';
import type { Greeting, Session } from '../messages.ts';
import { isLocal, readSites, siteOf } from '../sites.ts';
import { injectEvaluator, injectInspector, injectPageScript } from './injection.ts';
import { isSideBySide } from './side-by-side-tabs.ts';
import { documentOf } from './targets.ts';

export type Sender = Runtime.MessageSender & { origin?: string };

/** Whether the evaluator runs in the frame with no panel open. */
async function isAlwaysOn({ url, origin, tab }: Sender): Promise<boolean> {
  const sites = await readSites();
  // A frame without an address of its own runs where the document that made it does.
  const inherits = !/^(?:https?|file):/.test(url ?? '');
  const address = !inherits ? url : origin === 'null' ? tab?.url : origin;
  return isLocal(address) || sites.includes(siteOf(address) ?? '');
}

export async function greet(
  sender: Sender,
  session: Session | undefined,
  running: boolean,
): Promise<Greeting> {
  const target = documentOf(sender.tab?.id as number, sender);
  if (await isSideBySide(sender.tab)) {
    if (sender.frameId === 0) return { settings: null, inspected: false };
    if (!running) injectEvaluator(target);
    return 'side-by-side';
  }
  if (!session) {
    const isOn = await isAlwaysOn(sender);
    if (isOn && !running) injectPageScript(target);
    return { settings: isOn ? DEFAULT_SETTINGS : null, inspected: false };
  }
  const started = running ? Promise.resolve() : injectEvaluator(target);
  if (isForcing(session.settings.emulation)) started.then(() => injectInspector(target));
  return { settings: session.settings, inspected: true };
}

/** Reads a sheet of the sender's own origin, or one that the user has allowed for that origin. Null declines. */
export async function readSheetFor(
  sender: Sender,
  session: Session | undefined,
  request: SheetRequest,
): Promise<SheetResult | null> {
  const { origin = 'null', url: page, tab, frameId } = sender;
  const own = /^https?:/.test(request.url) && isSameOrigin(request.url, origin);
  const asker = page?.startsWith('file:') ? 'file:' : origin;
  const allowed = session?.allowed.some((each) => each.url === request.url && each.origin === asker);
  if (!own && !allowed && !request.url.startsWith('data:')) return null;

  // The background has the cookies of the default store, which are not those of a container or an embedded frame.
  const hasSameCookies = own && frameId === 0 && tab?.cookieStoreId === 'firefox-default';
  const result = await fetchSheet(fetch, request, 'css-only', {
    redirect: 'error',
    credentials: hasSameCookies ? 'include' : 'omit',
    // The background's cache is not the page's, and a reload doesn't renew it.
    cache: 'no-cache',
  });
  if ('text' in result) return { ...result, privileged: !own && !!allowed };
  if (!allowed) return null;
  const redirected = 'the request failed, or was redirected. Only the very URL that was allowed is read';
  return result.kind === 'blocked' ? { failure: redirected, kind: 'response' } : result;
}
