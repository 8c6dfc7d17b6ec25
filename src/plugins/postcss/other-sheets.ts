// The definitions in a project's other sheets, so that a warning can say which file to import.
import { pathToFileURL } from 'node:url';
import type { DefinitionFact } from '../../analysis/facts.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { walk } from '../../project/walk.ts';
import { isSheet } from '../../source/languages.ts';
import { scanSource } from '../../source/scan.ts';
import { parseSource, validDefinitionsIn } from '../../source/source.ts';

const DEPTH = 10;
/** Milliseconds for which a search holds. The files of one build share it, and a later edit is seen. */
const LIFE = 3000;

const searches = new Map<string, { until: number; found: Map<string, DefinitionFact> }>();

function definitionsOf(file: string): DefinitionFact[] {
  const text = readIfThere(DISK, file);
  if (!text?.includes('@custom-media')) return [];
  const definitions = validDefinitionsIn(parseSource(scanSource(pathToFileURL(file).href, text)));
  return definitions.map(({ written, location }) => ({
    written,
    location,
    rank: 0,
    conditions: [],
    off: null,
  }));
}

/** One definition for each name. */
export function definitionsInProject(project: string): Map<string, DefinitionFact> {
  const known = searches.get(project);
  if (known && known.until > Date.now()) return known.found;
  const all = walk(DISK, project, { depth: DEPTH, wants: isSheet }).flatMap(definitionsOf);
  const found = new Map(all.map((fact) => [fact.written.name, fact]));
  searches.set(project, { until: Date.now() + LIFE, found });
  return found;
}
