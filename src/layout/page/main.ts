// The measuring script. Whoever wants to know of the layout loads it after the evaluator.

import { handleFor } from './handle.ts';
import { evaluatorOf } from './tree.ts';

const evaluator = evaluatorOf(document);
if (evaluator?.view) evaluator.layout ??= handleFor(evaluator);
