// The inspector script. Whoever wants a report loads it after the evaluator.
import type { EvaluatorHandle } from '../report/handle.ts';
import { HANDLE_KEY, INTERNALS_VERSION } from '../report/handle.ts';
import type { PageView } from '../runtime/view.ts';
import { Inspector } from './inspector.ts';

const evaluator: (EvaluatorHandle & { view: PageView }) | undefined = Reflect.get(
  window,
  Symbol.for(HANDLE_KEY),
);
if (evaluator?.internalsVersion === INTERNALS_VERSION) {
  const wantsLabel = (): boolean => window === top && !!evaluator.clientOf('extension')?.settings.label;
  evaluator.inspector ??= new Inspector(evaluator.view, wantsLabel);
}
