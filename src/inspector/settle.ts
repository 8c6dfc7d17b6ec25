import { NO_SCRIPTS } from '../report/handle.ts';
import { LIMITS } from '../report/limits.ts';
import type { PageView } from '../runtime/view.ts';

/** Resolves at the evaluator's next change, or after `milliseconds`. */
export function nextChange(view: PageView, milliseconds: number, orResize = false): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      stop();
      removeEventListener('resize', done);
      resolve();
    };
    const stop = view.onChange(done);
    if (orResize) addEventListener('resize', done);
    view.natives.setTimeout(done, milliseconds);
  });
}

/** Resolves once the page has been painted. A frame that is out of view never is, so `milliseconds` bounds the wait. */
export function nextPaint({ natives }: PageView, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    requestAnimationFrame(() => natives.setTimeout(resolve, 0));
    natives.setTimeout(resolve, milliseconds);
  });
}

export const isLoading = (view: PageView): boolean => document.readyState === 'loading' || view.isLoading();

/** Where scripts are forbidden, Chromium still runs code for a client, but never calls its listeners or its timers. */
export function runsCallbacks({ natives }: PageView): boolean {
  const list = natives.matchMedia('(scripting: none)');
  let called = !list.matches;
  if (called) return true;
  list.onchange = () => {
    called = true;
  };
  list.dispatchEvent(new Event('change'));
  list.onchange = null;
  return called;
}

const hasSheetFiles = (view: PageView): boolean =>
  view.trees().some(({ sheets }) => sheets.some(({ url }) => url));

/** Waits until the document has been parsed and its sheets read. Gives up on a page that never stops adding some. */
export async function settle(view: PageView): Promise<void> {
  const deadline = performance.now() + 2 * LIMITS.readTime + 1000;
  view.catchUp(true);
  if (!runsCallbacks(view) && (isLoading(view) || hasSheetFiles(view))) throw new Error(NO_SCRIPTS);
  while (isLoading(view) && performance.now() < deadline) {
    await nextChange(view, 25);
    view.catchUp();
  }
}
