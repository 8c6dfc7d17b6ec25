// The document as a visitor gets it: with its shadow trees, and its frames of the same origin.

import { type EvaluatorHandle, HANDLE_KEY } from '../../report/handle.ts';
import { builtIn, hostOf, parentOf, tagOf } from '../../runtime/built-in.ts';
import type { PageView } from '../../runtime/view.ts';
import type { LayoutHandle } from '../sample.ts';

export type Evaluator = EvaluatorHandle & { view: PageView; layout?: LayoutHandle };

export type Root = Document | ShadowRoot;

export const evaluatorOf = ({ defaultView }: Document): Evaluator | undefined =>
  Reflect.get(defaultView ?? {}, Symbol.for(HANDLE_KEY));

export const documentOf = (node: Node): Document => builtIn(node, 'ownerDocument') ?? (node as Document);

export const rootOf = (element: Element): Root => element.getRootNode() as Root;

const closedRoots = new WeakMap<Element, ShadowRoot>();

/** Also a closed one, if the evaluator knows it and `rootsOf` has been called since. */
export const shadowOf = (host: Element): ShadowRoot | null =>
  builtIn(host, 'shadowRoot') ?? closedRoots.get(host) ?? null;

/** The document and the shadow roots in it. */
export function rootsOf(owner: Document): Root[] {
  const roots = evaluatorOf(owner)
    ?.view?.trees()
    .map(({ root }) => root) ?? [owner];
  for (const root of roots.slice(1)) closedRoots.set(hostOf(root) as Element, root as ShadowRoot);
  return roots;
}

export const selectAll = <Found extends Element>(selector: string, owner = document): Found[] =>
  rootsOf(owner).flatMap((root) => [...root.querySelectorAll<Found>(selector)]);

/** Null for any other element, and for a frame of another origin. */
export function frameDocumentOf(element: Element): Document | null {
  const inner = tagOf(element) === 'iframe' ? (element as HTMLIFrameElement).contentDocument : null;
  return inner?.documentElement ? inner : null;
}

export const documentsIn = (owner = document): Document[] => [
  owner,
  ...selectAll('iframe', owner).flatMap((frame) => {
    const inner = frameDocumentOf(frame);
    return inner ? documentsIn(inner) : [];
  }),
];

/** The shadow host or the `<iframe>` that an element is in. */
export function hostAround(element: Element): Element | null {
  const root = rootOf(element);
  return hostOf(root) ?? (root === document ? null : (documentOf(element).defaultView?.frameElement ?? null));
}

/** Its parent as it is laid out, within its document. */
const flatParentOf = (element: Element): Element | null =>
  builtIn(element, 'assignedSlot') ?? parentOf(element) ?? hostOf(rootOf(element)) ?? null;

/** The element itself first. */
export function ancestryOf(element: Element): Element[] {
  const all: Element[] = [];
  for (let each: Element | null = element; each; each = flatParentOf(each)) all.push(each);
  return all;
}

export function flatChildrenOf(element: Element): Iterable<Node> {
  const assigned = tagOf(element) === 'slot' ? (element as HTMLSlotElement).assignedNodes() : [];
  return assigned.length ? assigned : builtIn(shadowOf(element) ?? element, 'childNodes');
}

/** It has a box, and neither `visibility` nor `opacity` hides it. */
export const isRendered = (element: Element): boolean =>
  element.checkVisibility({ opacityProperty: true, visibilityProperty: true });

/** A frame that is out of view is never painted. */
const PAINT_LIMIT = 200;

export const nextPaint = (): Promise<void> =>
  new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, PAINT_LIMIT);
  });

/** The end of one transition can start another, on an element that inherits the value. */
const MAX_PASSES = 12;

/** Takes each animation that has an end to that end. */
export function finishAnimations(): void {
  const roots = documentsIn().flatMap(rootsOf);
  const canFinish = ({ playState, playbackRate, effect }: Animation): boolean =>
    playState === 'running' && !!playbackRate && Number.isFinite(effect?.getComputedTiming().endTime);
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const running = roots.flatMap((root) => root.getAnimations()).filter(canFinish);
    if (!running.length) return;
    for (const animation of running) animation.finish();
  }
}

/** Adds rules after all the others of a tree. No observer of the page hears of it. Returns what undoes that. */
export function adopt(root: Root, css: string): () => void {
  const sheet = new (documentOf(root).defaultView as typeof window).CSSStyleSheet();
  sheet.replaceSync(css);
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
  return () => {
    root.adoptedStyleSheets = root.adoptedStyleSheets.filter((each) => each !== sheet);
  };
}

export const isPinned = (element: Element): boolean =>
  /fixed|sticky/.test(getComputedStyle(element).position);
