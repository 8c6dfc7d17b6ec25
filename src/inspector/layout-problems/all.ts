// The problems that take the page's elements to find, and no resizing.
import type { Problem } from '../../report/report.ts';
import type { Model } from '../model.ts';
import { checkViewport } from './missing-viewport.ts';
import { checkOrderOfQueries } from './never-wins.ts';

export const layoutProblemsOf = (model: Model): Problem[] => [
  ...checkViewport(model.analysis, model.viewport),
  ...checkOrderOfQueries(model),
];
