import type { Detail, Listing, Row } from '../protocol.ts';
import { isCustomName, type MediaQueryList } from '../query/ast.ts';
import { explain } from '../resolve/explain.ts';
import { widthsOf } from '../resolve/widths.ts';
import type { Entry } from './entries.ts';
import type { Model } from './model.ts';

const MAX_USES = 200;
const MAX_TEXT = 4000;

/** The model as the panel lists it. */
export function listingOf(model: Model, state: Pick<Listing, 'late' | 'reading'>): Listing {
  const rowOf = ({ definition }: Entry): Row => {
    const { uses, value: _, ...rest } = definition;
    const { status, resolved, query } = definition;
    const widths = status === 'active' && resolved ? widthsOf(resolved, model.viewport) : null;
    return { ...rest, query: query.slice(0, MAX_TEXT), useCount: uses.length, widths };
  };
  return {
    url: document.URL,
    environment: model.environment(false),
    rows: model.entries.map(rowOf),
    problems: model.problems,
    suggestions: suggestionsFor([
      ...model.page.occurrences.map(({ list }) => list),
      ...model.entries.flatMap(({ list }) => list ?? []),
    ]),
    hasSourceMaps: model.builds.length > 0,
    ...state,
  };
}

export function detailOf(model: Model, id: string): Detail | null {
  const entry = model.entries.find(({ definition }) => definition.id === id);
  if (!entry) return null;
  const { list, names, definition } = entry;
  const tree =
    list && definition.status !== 'invalid'
      ? explain(
          list,
          names,
          model.viewport.now,
          definition.status === 'overridden' ? undefined : definition.name,
        )
      : null;
  return { id, tree, uses: definition.uses.slice(0, MAX_USES) };
}

/** The values that the page tests for. For `> 3`, that is 3 and also 4, which passes. */
function suggestionsFor(lists: MediaQueryList[]): Listing['suggestions'] {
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
