import browser from 'webextension-polyfill';
import { BRIDGE_KEY } from '../messages.ts';
import { targetOf } from './targets.ts';

/** Shows on the toolbar icon how many of the tab's rules depend on the evaluator. Each frame keeps its own count. */
export async function updateBadge(tabId: number): Promise<void> {
  try {
    const results = await browser.scripting.executeScript({
      target: targetOf(tabId),
      injectImmediately: true,
      func: (key: string) => Reflect.get(globalThis, Symbol.for(key))?.rules ?? 0,
      args: [BRIDGE_KEY],
    });
    const rules = results.reduce((sum, each) => sum + (Number(each?.result) || 0), 0);
    const text = rules > 999 ? `${Math.min(99, Math.floor(rules / 1000))}k` : `${rules || ''}`;
    const summary = rules === 1 ? '1 rule works' : `${rules} rules work`;
    await Promise.all([
      browser.action.setBadgeBackgroundColor({ tabId, color: '#ffc94d' }),
      browser.action.setBadgeText({ tabId, text }),
      browser.action.setTitle({
        tabId,
        title: rules ? `${summary} only because the evaluator runs` : 'Custom Media',
      }),
    ]);
  } catch {
    // The tab has closed, or has gone where the extension can't follow. Either way the browser clears the badge.
  }
}
