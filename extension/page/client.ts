// The extension as a client of the evaluator, in the page's world.

import type { ClientHost, EvaluatorHandle, Settings } from '../../src/report/handle.ts';
import { HANDLE_KEY } from '../../src/report/handle.ts';
import { LIMITS } from '../../src/report/limits.ts';
import type { SheetResult } from '../../src/report/sheet-result.ts';
import type { ClientHandle } from '../../src/runtime/clients/handle.ts';
import { guard } from '../../src/runtime/guard.ts';
import { install } from '../../src/runtime/install.ts';
import {
  addEventListener,
  NativePromise,
  removeEventListener,
  setTimeout,
} from '../../src/runtime/natives.ts';
import { startEvaluator } from '../../src/runtime/start.ts';
import { line, listen, PROBE, send, TO_CONTENT, TO_PAGE } from '../channel.ts';
import type { ContentToPage, PageToContent } from '../messages.ts';
import { keepSheetBlobs } from './blobs.ts';
import { mendErrorEvents } from './error-events.ts';
import { handOnDefinitions } from './last-definitions.ts';

const CLIENT = 'extension';
const COUNT_DELAY = 150;
/** Looking for unseen edits may take this share of the page's time. */
const VERIFY_SHARE = 0.03;

export const tell = (message: PageToContent): boolean => send(TO_CONTENT, message);

const handleOf = (view: Window): EvaluatorHandle | undefined => Reflect.get(view, Symbol.for(HANDLE_KEY));

/** The settings of the frame around this one, if that is of the same origin and has any. */
export function inheritedSettings(): Settings | undefined {
  try {
    return window === parent ? undefined : handleOf(parent)?.clientOf(CLIENT)?.settings;
  } catch {
    return undefined;
  }
}

/** Starts the evaluator for the extension, unless that has been done, and asks the content script for its orders. */
export function startClient(settings: Settings): void {
  const evaluator = startEvaluator();
  const known = evaluator.clientOf(CLIENT);
  // A frame can keep its window, and so its evaluator, for a new document. That has to be looked at.
  if (known) evaluator.retry();
  else serve(evaluator, settings);
  tell({ type: 'hello' });
}

function serve(evaluator: ClientHandle, initial: Settings): void {
  const answers = new Map<number, (result: SheetResult | null) => void>();
  const readBlob = keepSheetBlobs();
  const noteSettings = handOnDefinitions(install().evaluator);
  let lastId = 0;
  let counting = false;
  let nextVerify = 0;
  let probe: Node | null = null;

  const answer = (id: number, result: SheetResult | null): void => {
    answers.get(id)?.(result);
    answers.delete(id);
  };
  const count = (): void => {
    counting = false;
    guard(() => tell({ type: 'count', rules: evaluator.clientOf(CLIENT) ? evaluator.countRules() : 0 }));
  };
  const host: ClientHost = {
    read: (request, lastResort) =>
      readBlob(request) ??
      new NativePromise((resolve) => {
        const id = ++lastId;
        answers.set(id, resolve);
        if (lastResort || !tell({ type: 'read', id, request })) answer(id, null);
        else setTimeout(() => answer(id, null), LIMITS.readTime + 1000);
      }),
    changed: () => {
      if (!counting) setTimeout(count, COUNT_DELAY);
      counting = true;
    },
  };

  const takeProbe = (event: Event): void => {
    probe = (event as FocusEvent).relatedTarget as Node | null;
  };
  const receive = (message: ContentToPage): void => {
    if (message.type === 'refused') return;
    if (message.type === 'answer') answer(message.id, message.result);
    else if (message.type === 'retry') evaluator.retry();
    else if (message.type === 'edit') evaluator.edit(message.url, message.text);
    else if (message.type === 'tokens') evaluator.inspector?.useTokens(CLIENT, message.files);
    else if (message.type === 'probe') {
      const root = probe?.getRootNode();
      if (root instanceof ShadowRoot) evaluator.follow(root);
      probe = null;
    } else if (message.type === 'verify') {
      const start = performance.now();
      if (start < nextVerify) return;
      evaluator.verify();
      nextVerify = start + (performance.now() - start) / VERIFY_SHARE;
    } else if (message.settings) {
      noteSettings(message.inspected && Object.keys(message.settings.emulation).length > 0);
      evaluator.configure(CLIENT, message.settings, host);
      if (message.inspected) evaluator.wake();
      host.changed?.();
    } else {
      noteSettings(false);
      evaluator.disconnect(CLIENT);
      count();
      stop();
      removeEventListener.call(line, PROBE, takeProbe);
    }
  };

  const stop = listen(TO_PAGE, Number.POSITIVE_INFINITY, (message) =>
    guard(() => receive(message as ContentToPage)),
  );
  addEventListener.call(line, PROBE, takeProbe);
  mendErrorEvents();
  evaluator.sleep();
  evaluator.configure(CLIENT, initial, host);
}
