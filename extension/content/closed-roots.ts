import { line, PROBE, send, TO_PAGE } from '../channel.ts';

declare const BROWSER: 'chrome' | 'firefox';
declare const chrome: { dom: { openOrClosedShadowRoot(host: Element): ShadowRoot | null } };

/** The elements that can have a shadow root, as the DOM Standard lists them. */
const CAN_HOST = /-|^(?:article|aside|blockquote|body|div|footer|h[1-6]|header|main|nav|p|section|span)$/;

function rootOf(element: Element): ShadowRoot | null {
  if (!CAN_HOST.test(element.localName) || !(element instanceof HTMLElement)) return null;
  if (BROWSER === 'chrome') return chrome.dom.openOrClosedShadowRoot(element);
  return Reflect.get(element, 'openOrClosedShadowRoot') ?? null;
}

/**
 * Shows the evaluator the closed shadow roots that it could not see being made: declarative ones, and those from before
 * it started. A root can't be passed between worlds, so a node is passed, and then put inside the root for a moment.
 */
export function revealClosedRoots(): void {
  const roots: (Document | ShadowRoot)[] = [document];
  for (const root of roots) {
    for (const element of root.querySelectorAll('*')) {
      const inner = rootOf(element);
      if (!inner) continue;
      roots.push(inner);
      if (inner.mode !== 'closed' || !inner.firstElementChild) continue;
      const probe = document.createComment('');
      line.dispatchEvent(new FocusEvent(PROBE, { relatedTarget: probe }));
      inner.append(probe);
      send(TO_PAGE, { type: 'probe' });
      probe.remove();
    }
  }
}
