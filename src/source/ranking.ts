import type { ScannedRule } from '../query/scan.ts';
import type { Location } from '../report/report.ts';
import { type DefinitionFact, definitionFacts } from '../resolve/definition-fact.ts';
import { rank } from '../resolve/precedence.ts';
import { type Source, validDefinitionsIn } from './source.ts';

/** The definitions of one file, and its `@layer` rules. */
interface Ranked<Place> {
  definitions: DefinitionFact<Place>[];
  layers?: ScannedRule[];
}

/** Ranks the definitions of files that are compiled together, in their order. Those past the limit are left out. */
export function rankFiles<Place>(files: Ranked<Place>[]): DefinitionFact<Place>[] {
  const facts = new Map(files.flatMap(({ definitions }) => definitions.map((each) => [each.written, each])));
  const sheets = files.map(({ definitions, layers = [] }) => ({
    definitions: definitions.map(({ written }) => written),
    imports: [],
    media: '',
    disabled: false,
    layer: null,
    allRules: () => layers,
    preludeOf: ({ prelude }: ScannedRule) => prelude,
  }));
  const ranking = rank(sheets, { supports: () => true, pin: () => true });
  return definitionFacts(ranking, (written) => facts.get(written) as DefinitionFact<Place>);
}

/** The same for the valid definitions of whole sources. */
export const rankSources = (sources: Source[]): DefinitionFact<Location>[] =>
  rankFiles(sources.map((source) => ({ definitions: validDefinitionsIn(source), layers: source.layers })));
