// The definitions in a project's other sheets, so that a warning can say which file to import.
import { pathToFileURL } from 'node:url';
import { DISK } from '../../project/hosts/disk.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { walk } from '../../project/walk.ts';
import type { DefinitionFact } from '../../resolve/definition-fact.ts';
import { isSheet } from '../../source/languages.ts';
import { rankSources } from '../../source/ranking.ts';
import { scanSource } from '../../source/scan.ts';
import { parseSource, type Source } from '../../source/source.ts';

const DEPTH = 10;
/** Milliseconds for which a search holds. The files of one build share it, and a later edit is seen. */
const LIFE = 3000;

const searches = new Map<string, { until: number; found: DefinitionFact[] }>();

function sourcesOf(file: string): Source[] {
  const text = readIfThere(DISK, file);
  return text?.includes('@custom-media') ? [parseSource(scanSource(pathToFileURL(file).href, text))] : [];
}

/** One definition for each name. */
export function definitionsInProject(project: string): DefinitionFact[] {
  const known = searches.get(project);
  if (known && known.until > Date.now()) return known.found;
  const all = rankSources(walk(DISK, project, { depth: DEPTH, wants: isSheet }).flatMap(sourcesOf));
  const found = all.filter(({ rank }) => rank === 0);
  searches.set(project, { until: Date.now() + LIFE, found });
  return found;
}
