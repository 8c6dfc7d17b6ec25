import type { Entry } from '../analysis/entries.ts';
import { environmentOf } from '../analysis/environment.ts';
import { explain } from '../analysis/explain.ts';
import { testedFeatures } from '../analysis/tested-features.ts';
import { isCustomName, type QueryList } from '../query/ast.ts';
import type { Detail, Listing, Row } from '../report/snapshot.ts';
import type { PageView } from '../runtime/view.ts';
import { widthsOf } from '../states/widths.ts';
import { withSelectors } from './elements/use-selectors.ts';
import type { Model } from './model.ts';

const MAX_USES = 200;
const MAX_TEXT = 4000;

/** The model as the panel lists it. */
export function listingOf(
  { analysis, viewport }: Model,
  view: PageView,
  state: Pick<Listing, 'late' | 'reading' | 'hasSourceMaps'>,
): Listing {
  const { facts, entries, queries, problems } = analysis;
  const rowOf = ({ definition }: Entry): Row => {
    const { uses, value: _, ...rest } = definition;
    const { status, resolved, query } = definition;
    const widths = status === 'active' && resolved ? widthsOf(resolved, viewport) : null;
    return { ...rest, query: query.slice(0, MAX_TEXT), useCount: uses.length, widths };
  };
  return {
    url: facts.url,
    environment: environmentOf(facts, (query) => view.natives.matchMedia(query).matches, {}),
    rows: entries.map(rowOf),
    queries: queries.map(({ id, list, resolved, uses }) => ({
      id,
      query: list.text.slice(0, MAX_TEXT),
      location: uses[0]?.location ?? null,
      useCount: uses.length,
      widths: widthsOf(resolved, viewport),
    })),
    features: testedFeatures(analysis),
    problems,
    suggestions: suggestionsFor([...facts.occurrences, ...entries].flatMap(({ list }) => list ?? [])),
    ...state,
  };
}

export function detailOf(model: Model, id: string): Detail | null {
  const { analysis, viewport } = model;
  const query = analysis.queries.find((each) => each.id === id);
  if (query)
    return {
      id,
      tree: explain(query.list, analysis.outermost, viewport.now),
      uses: withSelectors(query.uses.slice(0, MAX_USES), model),
    };
  const entry = analysis.entries.find(({ definition }) => definition.id === id);
  if (!entry) return null;
  const { list, names, definition } = entry;
  const owner = definition.status === 'overridden' ? undefined : definition.name;
  const tree = list && definition.status !== 'invalid' ? explain(list, names, viewport.now, owner) : null;
  return { id, tree, uses: withSelectors(definition.uses.slice(0, MAX_USES), model) };
}

/** The values that the page tests for. For `> 3`, that is 3 and also 4, which passes. */
function suggestionsFor(lists: QueryList[]): Listing['suggestions'] {
  const found = new Map<string, Set<number | string>>();
  for (const { terms } of new Set(lists)) {
    for (const term of terms) {
      if (term.kind !== 'feature' || !isCustomName(term.name)) continue;
      for (const { operator, value } of term.comparisons) {
        if (value === null || (typeof value === 'number' && !Number.isFinite(value))) continue;
        const values = (found.get(term.name) ?? new Set()).add(value);
        if (typeof value === 'number' && !operator.endsWith('='))
          values.add(operator === '>' ? value + 1 : value - 1);
        found.set(term.name, values);
      }
    }
  }
  const order = (a: number | string, b: number | string): number =>
    typeof a === 'number' && typeof b === 'number' ? a - b : 0;
  return [...found].map(([name, values]) => ({ name, values: [...values].slice(0, 50).sort(order) }));
}
