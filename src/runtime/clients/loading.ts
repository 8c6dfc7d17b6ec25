import { LIMITS } from '../../report/limits.ts';
import type { Evaluator } from '../evaluator.ts';

/** When each link was first seen without its sheet. */
const missingSince = new WeakMap<HTMLLinkElement, { href: string; time: number }>();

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
  return evaluator.treeList.trees.some(
    ({ root, loading, sheets }) =>
      root.isConnected &&
      (loading ||
        sheets.some(({ reading }) => reading) ||
        [...root.querySelectorAll<HTMLLinkElement>('link[rel~=stylesheet i]')].some(
          (link) => link instanceof HTMLLinkElement && isAwaited(link),
        )),
  );
}
