// Chromium logs an error whenever an extension's script is put into the page's world of a frame that is sandboxed
// against scripts, and no manifest can leave such frames out. So there page.js is declared for the top frame only.
import { attributesUseCustomMedia, sheetUsesCustomMedia } from '../../src/runtime/clients/detection.ts';
import { CHILD_FRAME } from '../channel.ts';
import { askBackground } from './background.ts';

declare const BROWSER: 'chrome' | 'firefox';

/** Has the frame around this one start the evaluator here, at once. That takes a frame of the same origin. */
function startFromParent(): boolean {
  try {
    const request = new FocusEvent(CHILD_FRAME, { relatedTarget: document, cancelable: true });
    return !parent.performance.dispatchEvent(request);
  } catch {
    return false;
  }
}

/** A content script can't tell whether scripts may run. So it waits for the page to try one, or to use our features. */
function startFromBackground(): void {
  const ended = new AbortController();
  const start = (): void => {
    observer.disconnect();
    ended.abort();
    askBackground({ type: 'hello', running: false });
  };
  const observer = new MutationObserver(() => document.scripts.length && start());
  const look = (): void => {
    const inSheets = [...document.styleSheets].some((sheet) => sheetUsesCustomMedia(sheet));
    if (document.scripts.length || inSheets || attributesUseCustomMedia(document)) start();
  };
  observer.observe(document, { childList: true, subtree: true });
  for (const type of ['DOMContentLoaded', 'load']) addEventListener(type, look, { signal: ended.signal });
}

export function providePageScript(): void {
  if (BROWSER === 'chrome' && window !== parent && !startFromParent()) startFromBackground();
}
