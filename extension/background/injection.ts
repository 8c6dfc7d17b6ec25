import browser, { type Scripting } from 'webextension-polyfill';
import type { BackgroundToContent } from '../messages.ts';
import { supplyTokens } from './tokens.ts';

/** A tab can close or navigate at any time, and some pages can't be entered. The panel finds that out for itself. */
async function inject(
  target: Scripting.InjectionTarget,
  file: string,
  world: 'MAIN' | 'ISOLATED',
): Promise<void> {
  await browser.scripting
    .executeScript({ target, files: [file], world, injectImmediately: true })
    .catch(() => {});
}

export const injectPageScript = (target: Scripting.InjectionTarget): Promise<void> =>
  inject(target, 'page.js', 'MAIN');

export const injectLayoutScript = (target: Scripting.InjectionTarget): Promise<void> =>
  inject(target, 'layout.js', 'MAIN');

export async function injectEvaluator(target: Scripting.InjectionTarget): Promise<void> {
  // The bridge goes first, so that the evaluator's first reads can use it.
  await Promise.all([inject(target, 'content.js', 'ISOLATED'), injectPageScript(target)]);
}

export async function injectInspector(target: Scripting.InjectionTarget): Promise<void> {
  await inject(target, 'inspector.js', 'MAIN');
  await supplyTokens(target);
}

/** Reaches the frames that have a bridge, and leaves no trace in the others. */
export async function tellFrames(tabId: number, message: BackgroundToContent): Promise<void> {
  await browser.tabs.sendMessage(tabId, message).catch(() => {});
}
