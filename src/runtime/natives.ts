// The browser's own functions, taken before the page or this script can replace them. The build does that for globals.

function accessor<Target, Type>(prototype: Target, name: string) {
  const { get, set } = Object.getOwnPropertyDescriptor(prototype, name) ?? {};
  return {
    get: (target: Target): Type => get?.call(target),
    set: (target: Target, value: Type): void => set?.call(target, value),
  };
}

export const mediaText = accessor<MediaList, string>(MediaList.prototype, 'mediaText');
export const queryListMedia = accessor<MediaQueryList, string>(MediaQueryList.prototype, 'media');

const adoptedByDocument = accessor<Document, CSSStyleSheet[]>(Document.prototype, 'adoptedStyleSheets');
const adoptedByRoot = accessor<ShadowRoot, CSSStyleSheet[]>(ShadowRoot.prototype, 'adoptedStyleSheets');

export const adoptedSheetsOf = (root: Document | ShadowRoot): CSSStyleSheet[] =>
  ('host' in root && root.nodeType !== 9
    ? adoptedByRoot.get(root)
    : adoptedByDocument.get(root as Document)) ?? [];

export const matchMedia = window.matchMedia.bind(window);
export const { addEventListener, removeEventListener, dispatchEvent } = EventTarget.prototype;
export const { attachShadow, getAttribute, setAttribute } = Element.prototype;
export const { insertRule, deleteRule } = CSSStyleSheet.prototype;

// A library such as zone.js, or a test's fake clock, may have run before this script. The next three get round those.

/** An async function makes the browser's own promises, whatever the global `Promise` is. */
export const NativePromise = (async () => {})().constructor as PromiseConstructor;

export async function queueMicrotask(work: () => void): Promise<void> {
  await undefined;
  work();
}

const { scheduler, setTimeout: globalSetTimeout } = window as Window & {
  scheduler?: { postTask?(work: () => void, options: { delay: number }): unknown };
};

export async function setTimeout(work: () => void, delay: number): Promise<void> {
  try {
    await (scheduler?.postTask ? scheduler.postTask(work, { delay }) : globalSetTimeout(work, delay));
  } catch {
    // The task of a document that may not run scripts is refused. The page must not hear of that.
  }
}

let scratch: MediaList | undefined;

/** The text that the CSSOM gives back for a query. */
export function serialize(query: string): string {
  scratch ??= new CSSStyleSheet().media;
  mediaText.set(scratch, query);
  return mediaText.get(scratch);
}
