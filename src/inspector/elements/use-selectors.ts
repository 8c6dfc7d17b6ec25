// In a minified sheet all uses are on one line. Their selectors tell them apart.
import { keyOfLocation } from '../../analysis/problems/problem-list.ts';
import { getOrInsert, groupBy } from '../../collections/maps.ts';
import { brief } from '../../report/phrases.ts';
import type { Use } from '../../report/report.ts';
import type { Detail } from '../../report/snapshot.ts';
import type { Model } from '../model.ts';
import { stylesOf } from './styles.ts';

const selectorsByModel = new WeakMap<Model, Map<string, string>>();

/** The first selector under each media rule, by the rule's location, as it was written or compiled. */
function firstSelectorsOf(model: Model): Map<string, string> {
  const selectors = new Map<string, string>();
  for (const { around } of model.page.trees.flatMap((tree) => stylesOf(model).in(tree))) {
    for (const query of around.queries) {
      const authored = model.analysis.authorships
        .get(query)
        ?.flatMap(({ compiledRule }) => compiledRule.chain);
      for (const { location } of [query.use, ...(authored ?? [])])
        getOrInsert(selectors, keyOfLocation(location), () => brief(around.selector ?? ''));
    }
  }
  return selectors;
}

export function withSelectors(uses: Use[], model: Model): Detail['uses'] {
  const lineOf = ({ location }: Use): string => keyOfLocation(location && { ...location, column: 0 });
  const lines = groupBy(uses, lineOf);
  return uses.map((use) => {
    if (!use.location || lines.get(lineOf(use))?.length === 1) return use;
    const selectors = getOrInsert(selectorsByModel, model, () => firstSelectorsOf(model));
    return { ...use, selector: selectors.get(keyOfLocation(use.location)) };
  });
}
