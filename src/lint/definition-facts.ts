// Ranks the definitions of source files, each as its compiler would take it.

import type { DefinitionFact, SheetError } from '../analysis/facts.ts';
import { definitionFacts } from '../analysis/facts.ts';
import type { Compiler } from '../project/config/compiler.ts';
import type { ProjectFile } from '../project/project.ts';
import type { WrittenDefinition } from '../query/definition.ts';
import { parseQueryList } from '../query/parse.ts';
import type { CascadeSheet } from '../resolve/precedence.ts';
import { rank } from '../resolve/precedence.ts';
import type { SourceDefinition } from '../source/source.ts';
import { isCssBlock } from '../source/source.ts';
import type { FileGroup } from './groups.ts';

/** Compilers differ from browsers in where they take a definition from. The blocks of a preprocessor are gone by then. */
function asCompiled(definition: SourceDefinition, compiler: Compiler | null): SourceDefinition {
  const { written } = definition;
  if (!compiler || !written.blocks.length || (written.invalid ?? 'misplaced') !== 'misplaced')
    return definition;
  const isLifted = written.blocks.some(({ keyword }) => keyword === 'at-root');
  const refused = written.blocks.filter(
    ({ keyword }) => isCssBlock(keyword) && !compiler.takesFrom.includes(keyword),
  );
  if (isLifted || !refused.length) return { ...definition, written: { ...written, invalid: null } };
  return {
    ...definition,
    written: { ...written, blocks: refused, invalid: 'misplaced' },
    isUncertain: false,
  };
}

export function definitionFactsOf(
  { files, checked, isMentioned, compilerOf }: FileGroup,
  sheetErrors: SheetError[],
): DefinitionFact[] {
  const found = new Map<WrittenDefinition, { definition: SourceDefinition; file: ProjectFile }>();
  const unranked: WrittenDefinition[] = [];
  const sheets = files.map((file): CascadeSheet => {
    const ranked: WrittenDefinition[] = [];
    for (const given of file.source.definitions) {
      const definition = asCompiled(given, compilerOf(file));
      found.set(definition.written, { definition, file });
      (definition.isUncertain || definition.pattern ? unranked : ranked).push(definition.written);
    }
    return {
      definitions: ranked,
      imports: [],
      media: '',
      disabled: false,
      layer: null,
      allRules: () => file.source.layers,
      preludeOf: ({ prelude }) => prelude,
    };
  });
  const describe = (written: WrittenDefinition, { name } = written) => {
    const { definition, file } = found.get(written) as { definition: SourceDefinition; file: ProjectFile };
    const { location, isSetByScript } = definition;
    return {
      location,
      isSetByScript,
      inPackage: file.inPackage,
      mayBeUnused: file.inPackage || isMentioned(name, file),
    };
  };
  const ranking = rank(sheets, { supports: () => true, pin: () => true });
  if (ranking.overflow)
    sheetErrors.push({ kind: 'definitions', location: describe(ranking.overflow.written).location });

  // A definition whose name has gaps stands for each name that is read, fits it, and has no other definition.
  let wanted: string[] | undefined;
  const namesFor = (pattern: RegExp): string[] => {
    if (!wanted) {
      const defined = new Set(
        [...found.values()].flatMap(({ definition }) => (definition.pattern ? [] : definition.written.name)),
      );
      const lists = [...checked.flatMap(({ source }) => source.uses), ...found.keys()];
      wanted = [...new Set(lists.flatMap(({ list }) => list.names))].filter((name) => !defined.has(name));
    }
    return wanted.filter((name) => pattern.test(name));
  };
  const others = unranked.flatMap((written) => {
    const { pattern } = found.get(written)?.definition ?? {};
    const list = { ...parseQueryList(''), text: written.rule.prelude };
    const all = pattern ? namesFor(pattern).map((name) => ({ ...written, name, list })) : [written];
    return all.map((each) => ({
      written: each,
      conditions: [],
      off: null,
      rank: null,
      ...describe(written, each),
    }));
  });
  return [...definitionFacts(ranking, (written) => describe(written)), ...others];
}
