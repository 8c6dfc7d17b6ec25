import { attributesUseCustomMedia, sheetUsesCustomMedia } from '../../src/runtime/clients/detection.ts';
import { line, PROBE, send, TO_PAGE } from '../channel.ts';
import { shadowRoots, sheetsIn } from './roots.ts';

/** Milliseconds of searching at a time, and the most to wait for an idle moment between two. */
const SLICE = 4;
const PATIENCE = 100;

/** A root can't be passed between worlds, so a node is passed, and then put inside the root for a moment. */
function reveal(root: ShadowRoot): void {
  const probe = document.createComment('');
  line.dispatchEvent(new FocusEvent(PROBE, { relatedTarget: probe }));
  root.append(probe);
  send(TO_PAGE, { type: 'probe' });
  probe.remove();
}

/** A root that uses none of our features may well be another extension's, and is none of the page's business. */
function revealIfNeeded(root: ShadowRoot): void {
  if (root.mode !== 'closed' && !isInClosedRoot(root)) return;
  const look = (): void => {
    if (
      !sheetsIn(root).some((sheet) => sheetUsesCustomMedia(sheet, false)) &&
      !attributesUseCustomMedia(root)
    )
      return;
    root.removeEventListener('load', look, true);
    reveal(root);
  };
  // One of its links may still be loading.
  root.addEventListener('load', look, true);
  look();
}

function isInClosedRoot({ host }: ShadowRoot): boolean {
  const outer = host.getRootNode();
  return outer instanceof ShadowRoot && (outer.mode === 'closed' || isInClosedRoot(outer));
}

/**
 * Shows the evaluator the closed shadow roots that it could not see being made: declarative ones, and those from before
 * it started. It works while the page is idle, for as long as `isWanted`.
 */
export function revealClosedRoots(isWanted: () => boolean): void {
  const roots = shadowRoots();
  const search = (): void => {
    for (const end = performance.now() + SLICE; isWanted(); ) {
      const { done, value } = roots.next();
      if (done) return;
      if (value) revealIfNeeded(value);
      if (performance.now() < end) continue;
      requestIdleCallback(search, { timeout: PATIENCE });
      return;
    }
  };
  requestIdleCallback(search, { timeout: PATIENCE });
}
