import type { EvaluatorHandle } from '../protocol.ts';
import { toEvaluator } from './evaluator.ts';
import { installEngine } from './install.ts';

/** The page's one evaluator, started now if nobody has done so. It does nothing until it has a client. */
export const startEvaluator = (): EvaluatorHandle => toEvaluator(installEngine());
