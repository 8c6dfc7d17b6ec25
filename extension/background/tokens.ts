import browser, { type Scripting } from 'webextension-polyfill';
import type { EvaluatorHandle } from '../../src/report/handle.ts';
import { HANDLE_KEY } from '../../src/report/handle.ts';
import type { TokenFile } from '../../src/report/report.ts';
import { readTokenFiles } from '../token-files.ts';

const originOfFrame = (): string => (location.protocol === 'file:' ? 'file:' : location.origin);

/** Runs in the page's world. A frame may have navigated since its origin was asked for, and `location` can't be forged. */
function giveInPage(key: string, origin: string, files: TokenFile[]): void {
  const evaluator: EvaluatorHandle | undefined = Reflect.get(window, Symbol.for(key));
  if ((location.protocol === 'file:' ? 'file:' : location.origin) === origin)
    evaluator?.inspector?.useTokens('extension', files);
}

/** Gives each frame's inspector the token file of its own site, and no other. With `evenNone`, takes a removed one back. */
export async function supplyTokens(target: Scripting.InjectionTarget, evenNone = false): Promise<void> {
  const stored = await readTokenFiles();
  if (!stored.size && !evenNone) return;
  const { tabId } = target;
  try {
    const frames = await browser.scripting.executeScript({
      target,
      injectImmediately: true,
      func: originOfFrame,
    });
    await Promise.allSettled(
      frames.map(({ frameId, result }) => {
        const file = stored.get(String(result));
        const args = [HANDLE_KEY, result, file ? [{ url: file.name, text: file.text }] : []];
        return browser.scripting.executeScript({
          target: { tabId, frameIds: [frameId] },
          world: 'MAIN',
          injectImmediately: true,
          func: giveInPage,
          args,
        });
      }),
    );
  } catch {
    // The tab has closed or navigated. Its next document gets the file with its inspector.
  }
}
