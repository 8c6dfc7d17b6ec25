import { INTERNALS_VERSION } from '../report/handle.ts';
import { type ClientHandle, createHandle } from './clients/handle.ts';
import { install } from './install.ts';

/** The page's one evaluator, started now if nobody has done so. It does nothing until it has a client. */
export function startEvaluator(): ClientHandle {
  const handle = install();
  if (handle.internalsVersion !== INTERNALS_VERSION)
    throw new Error('The page runs the evaluator of another release.');
  return Object.assign(
    handle,
    handle.configure ? {} : createHandle(handle.evaluator),
  ) as unknown as ClientHandle;
}
