// The inspector script. Whoever wants a report loads it after the evaluator.
import { HANDLE_KEY, INTERNALS_VERSION } from '../protocol.ts';
import type { Evaluator } from '../runtime/evaluator.ts';
import { Inspector } from './inspector.ts';

const evaluator: Evaluator | undefined = Reflect.get(window, Symbol.for(HANDLE_KEY));
if (evaluator?.internalsVersion === INTERNALS_VERSION) evaluator.inspector ??= new Inspector(evaluator);
