// Answers the panel, which in Firefox can't reach a page by itself.
import browser from 'webextension-polyfill';
import type { EvaluatorHandle } from '../../src/report/handle.ts';
import { HANDLE_KEY, INTERNALS_VERSION } from '../../src/report/handle.ts';
import type { Answer, FrameInfo, Question } from '../messages.ts';
import { injectEvaluator, injectInspector, injectLayoutScript } from './injection.ts';
import { targetOf } from './targets.ts';

const MAX_ANSWER_LENGTH = 60_000_000;

/** Where the user has withheld access, Chromium doesn't refuse a script. It holds it back until the icon is clicked. */
async function requireAccess(tabId: number): Promise<void> {
  if (!(await browser.tabs.get(tabId)).url) throw new Error('The extension may not see this tab.');
}

export async function listFrames(tabId: number): Promise<FrameInfo[]> {
  const func = () => ({ url: location.href, origin: location.protocol === 'file:' ? 'file:' : origin });
  const results = await requireAccess(tabId)
    .then(() => browser.scripting.executeScript({ target: targetOf(tabId), injectImmediately: true, func }))
    .catch(() => []);
  return results
    .flatMap((each) =>
      each?.result ? { frameId: each.frameId, ...(each.result as Omit<FrameInfo, 'frameId'>) } : [],
    )
    .sort((a, b) => a.frameId - b.frameId);
}

/** Runs in the page's world, so it can use nothing of this module. A number says what is missing. */
async function askInPage(
  key: string,
  version: number,
  { method, argument }: Question,
): Promise<string | number> {
  const evaluator: EvaluatorHandle | undefined = Reflect.get(window, Symbol.for(key));
  if (evaluator && evaluator.internalsVersion !== version) return 3;
  if (!evaluator?.clientOf('extension')) return 1;
  if (!evaluator.inspector) return 2;
  if (method !== 'layout')
    return JSON.stringify((await evaluator.inspector[method](argument as never)) ?? null);
  const [name, ...args] = argument;
  const layout = Reflect.get(evaluator, 'layout');
  return layout ? JSON.stringify((await layout[name](...args)) ?? null) : 4;
}

/** Puts in whatever the frame lacks, so that the panel recovers from any missed start. */
export async function ask(tabId: number, frameId: number, question: Question): Promise<Answer> {
  const target = targetOf(tabId, frameId);
  try {
    await requireAccess(tabId);
    for (let attempt = 0; attempt < 4; attempt++) {
      const args = [HANDLE_KEY, INTERNALS_VERSION, question];
      const [first] = await browser.scripting.executeScript({
        target,
        world: 'MAIN',
        injectImmediately: true,
        func: askInPage,
        args,
      });
      const result = first?.result;
      if (typeof result === 'string' && result.length <= MAX_ANSWER_LENGTH) return { json: result };
      if (result === 3) return { failure: 'other-release' };
      if (result === 1) await injectEvaluator(target);
      else if (result === 2) await injectInspector(target);
      else if (result === 4) await injectLayoutScript(target);
      else break;
    }
    return { failure: 'starting' };
  } catch {
    const permitted = await browser.permissions.contains({ origins: ['http://*/*', 'https://*/*'] });
    return { failure: permitted ? 'cannot-enter' : 'no-permission' };
  }
}
