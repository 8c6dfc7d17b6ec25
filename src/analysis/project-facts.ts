// A project's files as facts for analysis.
import { sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { START } from '../query/lines.ts';
import { parseQueryList } from '../query/parse.ts';
import { type CascadeSheet, rank } from '../resolve/precedence.ts';
import type { Project, ProjectFile } from '../source/project/project.ts';
import { type ScopeName, visibleFiles } from '../source/project/visibility.ts';
import type { SourceDefinition } from '../source/source.ts';
import { type DefinitionFact, definitionFacts, type Facts, type Scope, type SheetError } from './facts.ts';

export function factsOf(project: Project, scopeName: ScopeName): Facts {
  const { files } = project;
  const sheetErrors = files.flatMap(({ source: { url }, failure }): SheetError | [] =>
    failure
      ? {
          kind: 'unreadable',
          failure: { failure, kind: 'response' },
          isForeign: false,
          location: { url, ...START },
        }
      : [],
  );
  const scope: Scope = { host: null, parent: null, definitions: definitionsOf(files, sheetErrors) };
  return {
    url: pathToFileURL(process.cwd() + sep).href,
    from: {
      kind: 'files',
      sees: scopeName === 'file' ? visibleFiles(project) : null,
      unresolved: files.flatMap(({ unresolved }) => unresolved),
    },
    scopes: [scope],
    // What a package does with plain queries is not the user's to mend.
    occurrences: files.flatMap(({ source, inPackage }) =>
      source.uses
        .filter(({ list }) => !inPackage || list.names.length)
        .map(({ use, list }) => ({ use, list, scope })),
    ),
    unsupportedUses: files.flatMap(({ source, inPackage }) => (inPackage ? [] : source.unsupportedUses)),
    builds: [],
    sheetErrors,
  };
}

function definitionsOf(files: ProjectFile[], sheetErrors: SheetError[]): DefinitionFact[] {
  const mentions = files.flatMap(({ source }) => source.mentions);
  const mentioned = new Set(mentions.filter((each) => typeof each === 'string'));
  const patterns = [
    ...new Map(
      mentions.flatMap((each) => (typeof each === 'string' ? [] : [[each.source, each] as const])),
    ).values(),
  ];
  const all = files.flatMap(({ source, inPackage }) =>
    source.definitions.map((each) => ({ ...each, inPackage })),
  );
  const byWritten = new Map(all.map((each) => [each.written, each]));
  const describe = ({ written: { name }, location, inPackage }: (typeof all)[number]) => ({
    location,
    mayBeUnused: inPackage || mentioned.has(name) || patterns.some((pattern) => pattern.test(name)),
  });

  const isRanked = ({ isUncertain, pattern }: SourceDefinition): boolean => !isUncertain && !pattern;
  const sheets = files.map(
    ({ source }): CascadeSheet => ({
      definitions: source.definitions.filter(isRanked).map(({ written }) => written),
      imports: [],
      media: '',
      disabled: false,
      layer: null,
      allRules: () => source.layers,
      preludeOf: ({ prelude }) => prelude,
    }),
  );
  const ranking = rank(sheets, { supports: () => true, pin: () => true });
  if (ranking.overflow)
    sheetErrors.push({
      kind: 'definitions',
      location: byWritten.get(ranking.overflow.written)?.location ?? null,
    });
  const ranked = definitionFacts(ranking, (written) =>
    describe(byWritten.get(written) as (typeof all)[number]),
  );

  // A definition whose name has gaps stands for each name that is read, fits it, and has no other definition.
  const defined = new Set(all.flatMap(({ written, pattern }) => (pattern ? [] : written.name)));
  const lists = [...files.flatMap(({ source }) => source.uses), ...all.map(({ written }) => written)];
  const wanted = [...new Set(lists.flatMap(({ list }) => list.names))].filter((name) => !defined.has(name));
  const unranked = all
    .filter((each) => !isRanked(each))
    .flatMap((each) => {
      const { written, pattern } = each;
      if (!pattern) return each;
      const list = { ...parseQueryList(''), text: written.rule.prelude };
      return wanted
        .filter((name) => pattern.test(name))
        .map((name) => ({ ...each, written: { ...written, name, list } }));
    });
  return [
    ...ranked,
    ...unranked.map((each) => ({
      written: each.written,
      conditions: [],
      off: null,
      rank: null,
      ...describe(each),
    })),
  ];
}
