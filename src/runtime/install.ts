import type { EvaluatorHandle } from '../report/handle.ts';
import { HANDLE_KEY, INTERNALS_VERSION } from '../report/handle.ts';
import { Evaluator } from './evaluator.ts';

/** What hangs on `window`. The first client to come completes it. */
export type Handle = Partial<EvaluatorHandle> & { evaluator: Evaluator };

/** The handle of the page's one evaluator, whichever script has brought it. */
export function install(): Handle {
  const key = Symbol.for(HANDLE_KEY);
  const running: Handle | undefined = Reflect.get(window, key);
  if (running) return running;
  const evaluator = new Evaluator();
  const handle = { internalsVersion: INTERNALS_VERSION, evaluator, clientOf: () => undefined };
  Object.defineProperty(window, key, { value: handle });
  Object.defineProperty(CSS, 'customMedia', {
    value: evaluator.customMedia,
    enumerable: true,
    configurable: true,
  });
  return handle;
}
