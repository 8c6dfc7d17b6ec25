import { components } from '../collections/components.ts';
import { featureOf } from '../features/table.ts';
import type { QueryList } from '../query/ast.ts';
import type { Listing } from '../report/snapshot.ts';
import { featureNameOf, testOf } from '../states/terms.ts';
import type { Analysis } from './analysis.ts';
import type { Entry } from './entries.ts';

/** The emulable features that move a term of the list. */
function featuresIn(list: QueryList | null): string[] {
  return (list?.terms ?? []).flatMap((term) => {
    if (term.kind === 'type') return testOf(term).values.length === 1 ? 'media' : [];
    const name = term.kind === 'feature' ? featureNameOf(term) : '';
    const feature = featureOf(name);
    if (!feature) return [];
    if (name === 'orientation') return [name, 'width', 'height'];
    return feature.type === 'range'
      ? (feature.of ?? name)
      : [name, ...(feature.primary ? [feature.primary] : [])];
  });
}

/** The features that the live rules test, directly or through names, with how many rules each moves. */
export function testedFeatures(analysis: Analysis): Listing['features'] {
  const readBy = ({ definition, names }: Entry): Entry[] =>
    definition.dependencies.flatMap((name) => names.find(name) ?? []);
  const ofEntry = new Map<Entry, string[]>();
  for (const members of components(analysis.entries, readBy)) {
    const all = members.flatMap((entry) => [
      ...featuresIn(entry.list),
      ...readBy(entry).flatMap((other) => ofEntry.get(other) ?? []),
    ]);
    const features = [...new Set(all)];
    for (const entry of members) ofEntry.set(entry, features);
  }

  const counts = new Map<string, number>();
  for (const { list, scope, dropped, repeated } of analysis.facts.occurrences) {
    if (dropped || repeated) continue;
    const entries = list.names.flatMap((name) => analysis.namesOf(scope).find(name) ?? []);
    for (const name of new Set([
      ...featuresIn(list),
      ...entries.flatMap((entry) => ofEntry.get(entry) ?? []),
    ]))
      counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return [...counts].map(([name, rules]) => ({ name, rules })).sort((a, b) => b.rules - a.rules);
}
