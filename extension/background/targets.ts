import type { Scripting } from 'webextension-polyfill';

/** One frame, or with no id all the frames of the tab. */
export const targetOf = (tabId: number, frameId?: number): Scripting.InjectionTarget =>
  frameId === undefined ? { tabId, allFrames: true } : { tabId, frameIds: [frameId] };

/** The very document that sent a message or gave a result. Older releases of Firefox tell only its frame. */
export const documentOf = (
  tabId: number,
  { frameId = 0, documentId }: { frameId?: number; documentId?: string },
): Scripting.InjectionTarget =>
  documentId ? ({ tabId, documentIds: [documentId] } as Scripting.InjectionTarget) : targetOf(tabId, frameId);
