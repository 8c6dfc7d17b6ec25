import { LIMITS } from '../limits.ts';
import type { Evaluator } from '../runtime/evaluator.ts';

/** When each link was first seen without its sheet. */
const missingSince = new WeakMap<HTMLLinkElement, { href: string; time: number }>();

/** Takes in every pending change. A link has its sheet some time before the load event tells the evaluator so. */
export function catchUp(evaluator: Evaluator): void {
  const { forest } = evaluator;
  for (const tree of forest.trees) if (tree.sheetsDiffer()) forest.changed(tree);
  evaluator.flush();
}

/** Whether the browser is loading a sheet, or the evaluator reading one. */
export function isLoading(evaluator: Evaluator): boolean {
  const isAwaited = (link: HTMLLinkElement): boolean => {
    const { href } = link;
    if (!link.getAttribute('href')?.trim() || link.disabled || !/^(?:text\/css.*)?$/i.test(link.type))
      return false;
    if (evaluator.shared.finishedLinks.get(link) === href) return false;
    // Chromium gives a link its sheet at once, but lists that only when its imports have loaded.
    const { styleSheets } = link.getRootNode() as Document | ShadowRoot;
    if (link.sheet?.href === href && [...styleSheets].includes(link.sheet)) return false;
    if (missingSince.get(link)?.href !== href) missingSince.set(link, { href, time: performance.now() });
    // An alternative sheet may never be fetched, and a link that failed before we started will fire no event.
    const doubtful = link.relList.contains('alternate') || evaluator.startedAfterLoad;
    return performance.now() - (missingSince.get(link)?.time ?? 0) < (doubtful ? 1000 : LIMITS.readTime);
  };
  return evaluator.forest.trees.some(
    ({ root, loading, sheets }) =>
      root.isConnected &&
      (loading ||
        sheets.some(({ reading }) => reading) ||
        [...root.querySelectorAll<HTMLLinkElement>('link[rel~=stylesheet i]')].some(
          (link) => link instanceof HTMLLinkElement && isAwaited(link),
        )),
  );
}

/** Resolves at the evaluator's next change, or after `milliseconds`. */
export function nextChange(evaluator: Evaluator, milliseconds: number, orResize = false): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      evaluator.observers.delete(done);
      removeEventListener('resize', done);
      resolve();
    };
    evaluator.observers.add(done);
    if (orResize) addEventListener('resize', done);
    evaluator.shared.natives.setTimeout(done, milliseconds);
  });
}

/** Waits until the document has been parsed and its sheets read. Gives up on a page that never stops adding some. */
export async function settle(evaluator: Evaluator): Promise<void> {
  const deadline = performance.now() + 2 * LIMITS.readTime + 1000;
  evaluator.verify();
  while ((document.readyState === 'loading' || isLoading(evaluator)) && performance.now() < deadline) {
    await nextChange(evaluator, 25);
    catchUp(evaluator);
  }
}
