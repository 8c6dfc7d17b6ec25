// What the panel needs of the browser's DevTools.
import browser from 'webextension-polyfill';
import type { DevToolsToBackground, FrameInfo } from '../../extension/messages.ts';
import { HANDLE_KEY, INTERNALS_VERSION } from '../../src/report/handle.ts';
import type { Location } from '../../src/report/report.ts';

/** The parts that only Chromium has, or that the polyfill doesn't pass on. */
declare const chrome: {
  devtools: {
    panels: {
      openResource?(
        url: string,
        line: number,
        column: number,
        done: (status?: { isError?: boolean }) => void,
      ): void;
    };
  };
};

export const { tabId } = browser.devtools.inspectedWindow;

/** Gives undefined if the background was stopped before it answered. */
export function askBackground<Reply>(message: DevToolsToBackground): Promise<Reply | undefined> {
  return browser.runtime.sendMessage<DevToolsToBackground, Reply>(message).catch(() => undefined);
}

export const askForFrames = (): Promise<FrameInfo[] | undefined> => askBackground({ type: 'frames', tabId });

/** Resolves to whether the Sources panel could show it. */
export function openInSources({ url, line, column, sheet }: Location): Promise<boolean> {
  const { panels } = chrome.devtools;
  // A position in a <style> counts from its own text, and the Sources panel knows only the document's.
  if (!panels.openResource || sheet || !/^(?:https?|file):/.test(url)) return Promise.resolve(false);
  return new Promise((resolve) =>
    panels.openResource?.(url, line - 1, column - 1, (status) => resolve(!status?.isError)),
  );
}

/** Evaluates as the console would. Only Chromium can do that in another frame. Gives undefined if it fails. */
export async function evaluate(expression: string, frameURL?: string): Promise<unknown> {
  try {
    const answer: unknown = await browser.devtools.inspectedWindow.eval(
      expression,
      frameURL ? { frameURL } : {},
    );
    // Firefox and the polyfill give the value with its error. Chromium's own `browser` object gives it alone.
    return Array.isArray(answer) ? answer[0] : answer;
  } catch {
    return undefined;
  }
}

/** The source of a function for `evaluate`, which gives the inspector of a window if it has one. */
export const INSPECTOR_OF = `((view) => {
  const evaluator = view[Symbol.for(${JSON.stringify(HANDLE_KEY)})];
  return evaluator?.internalsVersion === ${INTERNALS_VERSION} && evaluator.clientOf('extension') && evaluator.inspector;
})`;

/** The page's address, also where the extension may not run. Null on the browser's own pages. */
export async function inspectedUrl(): Promise<string | null> {
  const url = await evaluate('location.href');
  return typeof url === 'string' ? url : null;
}

export function onNavigated(listener: () => void): void {
  browser.devtools.network.onNavigated.addListener(listener);
}

export const reloadPage = (): void => browser.devtools.inspectedWindow.reload({});
