import browser, { type Scripting } from 'webextension-polyfill';
import type { TokenFile } from '../../src/report/report.ts';
import { BRIDGE_KEY } from '../messages.ts';
import { documentOf } from './targets.ts';
import { tokenFilesFor } from './token-store.ts';

// These two run in the content scripts' world, where the page can neither see their arguments nor forge `origin`.

const originOfDocument = (): string => (location.protocol === 'file:' ? 'file:' : origin);

/** Where a browser can only address the frame, another document may have taken the place of the one that was asked. */
function giveToBridge(key: string, expected: string, files: TokenFile[]): void {
  if ((location.protocol === 'file:' ? 'file:' : origin) === expected)
    Reflect.get(globalThis, Symbol.for(key))?.giveTokens(files);
}

/** Gives each document's inspector the token file of its own site, and no other. With `evenNone`, takes a removed one back. */
export async function supplyTokens(target: Scripting.InjectionTarget, evenNone = false): Promise<void> {
  const { tabId } = target;
  const stored = await tokenFilesFor(tabId);
  if (!stored.size && !evenNone) return;
  try {
    const documents = await browser.scripting.executeScript({
      target,
      injectImmediately: true,
      func: originOfDocument,
    });
    await Promise.allSettled(
      documents.map((each) => {
        const file = stored.get(String(each.result));
        return browser.scripting.executeScript({
          target: documentOf(tabId, each),
          injectImmediately: true,
          func: giveToBridge,
          args: [BRIDGE_KEY, each.result, file ? [{ url: file.name, text: file.text }] : []],
        });
      }),
    );
  } catch {
    // The tab has closed or navigated. Its next document gets the file with its inspector.
  }
}
