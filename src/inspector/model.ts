import { Analysis } from '../analysis/analysis.ts';
import type { PageView } from '../runtime/view.ts';
import type { Builds } from './builds.ts';
import { type Page, readPage } from './page.ts';
import { Viewport } from './viewport.ts';

/** All that is known of the page at one moment. It holds until the evaluator changes or the viewport is outdated. */
export interface Model {
  revision: number;
  page: Page;
  analysis: Analysis;
  viewport: Viewport;
}

export function createModel(view: PageView, builds: Builds): Model {
  const viewport = new Viewport(view);
  const page = readPage(view);
  return {
    revision: view.revision(),
    page,
    analysis: new Analysis(builds.complete(page), viewport),
    viewport,
  };
}
