import { addTo } from '../../collections/maps.ts';
import { type Project, type ProjectFile, withImports } from './project.ts';

/** Which definitions a file sees: all of the project's, or those that its compiler gets. */
export const SCOPES = ['project', 'file'] as const;

export type ScopeName = (typeof SCOPES)[number];

/**
 * Maps each file to the files whose definitions are visible when it is compiled. A compiler gets an entry with all its imports written
 * in, and the token files, so a file sees all that any entry above it brings together.
 */
export function visibleFiles({ files, tokens }: Project): Map<string, ReadonlySet<string>> {
  const relevantUrls = (some: ProjectFile[]): string[] =>
    some
      .filter(({ source, unresolved }) => source.definitions.length || unresolved.length)
      .map(({ source }) => source.url);
  const everywhere = relevantUrls(withImports(tokens));
  const bundles = new Map<ProjectFile, Set<string>[]>();
  // Importers come after their imports, so from the end, a file that is in no bundle yet is an entry.
  for (const entry of files.toReversed()) {
    if (bundles.has(entry)) continue;
    const members = withImports([entry]);
    const bundle = new Set([...everywhere, ...relevantUrls(members)]);
    for (const member of members) addTo(bundles, member, bundle);
  }
  return new Map(
    [...bundles].map(([{ source }, [first, ...others]]) => [
      source.url,
      first && !others.length ? first : new Set([first ?? [], ...others].flatMap((bundle) => [...bundle])),
    ]),
  );
}
