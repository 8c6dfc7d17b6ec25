import browser from 'webextension-polyfill';
import type { ContentToBackground } from '../messages.ts';

/** Gives undefined if nobody answers, as after the extension has been updated or removed. */
export async function askBackground<Reply>(message: ContentToBackground): Promise<Reply | undefined> {
  try {
    return await browser.runtime.sendMessage(message);
  } catch {
    return undefined;
  }
}
