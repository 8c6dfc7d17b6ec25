import browser from 'webextension-polyfill';
import {
  type ContentToBackground,
  type DevToolsToBackground,
  type PanelToDevTools,
  SESSION_PORT,
} from '../messages.ts';
import { FRAME_PORT, VIEW_PORT, type ViewToBackground } from '../side-by-side.ts';
import { watchSites } from '../sites.ts';
import { updateBadge } from './badge.ts';
import { passOnToView } from './frame-ports.ts';
import { greet, readSheetFor, type Sender } from './frames.ts';
import { tellFrames } from './injection.ts';
import { ask, listFrames } from './inspection.ts';
import { updateScripts } from './registration.ts';
import { Sessions } from './sessions.ts';
import { answerView, SideBySideTabs } from './side-by-side-tabs.ts';
import { targetOf } from './targets.ts';
import { isPrivate, setTokenFile, tokenFilesFor } from './token-store.ts';
import { supplyTokens } from './tokens.ts';

const sessions = new Sessions(registerScripts);
const sideBySideTabs = new SideBySideTabs(registerScripts);

function registerScripts(): Promise<void> {
  return updateScripts(
    () => sessions.isAnyOpen(),
    () => sideBySideTabs.origins(),
  );
}

const isOwnPage = (sender: Sender | undefined): boolean =>
  !!sender?.url?.startsWith(browser.runtime.getURL(''));

/** Gives no promise for a message that is meant for the DevTools page, so that its answer is the one to arrive. */
function fromDevTools(
  message: DevToolsToBackground | PanelToDevTools,
  sender: Sender,
): Promise<unknown> | undefined {
  switch (message.type) {
    case 'session':
      if (message.session) sessions.overhear(message.session);
      return undefined;
    case 'frames':
      return listFrames(message.tabId);
    case 'ask':
      return ask(message.tabId, message.frameId, message.question);
    case 'command':
      return tellFrames(message.tabId, message.command);
    case 'token-files':
      return tokenFilesFor(message.tabId).then((files) => [...files]);
    case 'set-token-file':
      return setTokenFile(message.tabId, message.origin, message.file)
        .then(() => supplyTokens(targetOf(message.tabId), true))
        .then(
          () => '',
          (error: Error) => error.message,
        );
    case 'is-private':
      return isPrivate(message.tabId);
    case 'open-side-by-side':
      return sessions
        .of(message.tabId)
        .then((session) =>
          sideBySideTabs.open(message.tabId, session?.settings.emulation ?? {}, message.finds),
        )
        .catch((error: Error) => error.message);
    case 'prepare-side-by-side':
      return sideBySideTabs.prepare(sender.tab?.id as number, message.url);
    case 'open-options':
      return browser.runtime.openOptionsPage();
  }
}

async function fromContent(
  message: ContentToBackground | ViewToBackground,
  sender: Sender,
): Promise<unknown> {
  const tabId = sender.tab?.id;
  if (tabId === undefined) return null;
  switch (message.type) {
    case 'hello':
      return greet(sender, await sessions.of(tabId), message.running);
    case 'read':
      return readSheetFor(sender, await sessions.of(tabId), message.request);
    case 'counted':
      return updateBadge(tabId);
    case 'may-start':
      return sideBySideTabs.mayStart(sender, message.isText);
    default:
      return answerView(message, sender);
  }
}

browser.runtime.onMessage.addListener((message: unknown, sender: Sender) =>
  isOwnPage(sender)
    ? fromDevTools(message as DevToolsToBackground, sender)
    : fromContent(message as ContentToBackground, sender),
);

browser.runtime.onConnect.addListener((port) => {
  if (port.name === SESSION_PORT && isOwnPage(port.sender)) sessions.accept(port);
  else if (port.name === VIEW_PORT) sideBySideTabs.accept(port);
  else if (port.name === FRAME_PORT) passOnToView(port);
});

// This also runs at every start, which restores the registered scripts after an update has dropped them.
watchSites(registerScripts);
browser.runtime.onInstalled.addListener(registerScripts);
browser.runtime.onStartup.addListener(registerScripts);
