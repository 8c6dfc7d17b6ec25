import { type EvaluatorHandle, HANDLE_KEY } from '../protocol.ts';
import { Evaluator } from './evaluator.ts';

/** The page's one evaluator, started now if nobody has done so. It does nothing until it has a client. */
export function startEvaluator(): EvaluatorHandle {
  const key = Symbol.for(HANDLE_KEY);
  const running: EvaluatorHandle | undefined = Reflect.get(window, key);
  if (running) return running;
  const evaluator = new Evaluator();
  Object.defineProperty(window, key, { value: evaluator });
  Object.defineProperty(CSS, 'customMedia', {
    value: evaluator.customMedia,
    enumerable: true,
    configurable: true,
  });
  return evaluator;
}
