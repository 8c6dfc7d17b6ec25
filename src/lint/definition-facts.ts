// Ranks the definitions of source files, each as its compiler would take it.

import type { SheetError } from '../analysis/facts.ts';
import type { Compiler } from '../project/config/tools.ts';
import { parseQueryList } from '../query/parse.ts';
import type { DefinitionFact } from '../resolve/definition-fact.ts';
import { rankFiles } from '../source/ranking.ts';
import { isCssBlock } from '../source/source.ts';
import type { FileGroup } from './groups.ts';

/** Compilers differ from browsers in where they take a definition from. The blocks of a preprocessor are gone by then. */
function asCompiled(definition: DefinitionFact, compiler: Compiler | null): DefinitionFact {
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

/** A definition whose name has gaps stands for each name that is read, fits it, and has no other definition. */
function gapFiller(
  all: DefinitionFact[],
  { checked }: FileGroup,
): (fact: DefinitionFact) => DefinitionFact[] {
  let wanted: string[] | undefined;
  return (fact) => {
    const { pattern, written } = fact;
    if (!pattern) return [fact];
    if (!wanted) {
      const defined = new Set(all.flatMap((each) => (each.pattern ? [] : each.written.name)));
      const lists = [...checked.flatMap(({ source }) => source.uses), ...all];
      wanted = [...new Set(lists.flatMap(({ list }) => list.names))].filter((name) => !defined.has(name));
    }
    const list = { ...parseQueryList(''), text: written.rule.prelude };
    const names = wanted.filter((name) => pattern.test(name));
    return names.map((name) => ({ ...fact, list, written: { ...written, name, list } }));
  };
}

export function definitionFactsOf(group: FileGroup, sheetErrors: SheetError[]): DefinitionFact[] {
  const files = group.files.map((file) => ({
    layers: file.source.layers,
    all: file.source.definitions.map((given) => ({
      ...asCompiled(given, group.compilerOf(file)),
      inPackage: file.inPackage,
      mayBeUnused: file.inPackage || group.isMentioned(given.written.name, file),
    })),
  }));
  const isSure = ({ isUncertain, pattern }: DefinitionFact): boolean => !isUncertain && !pattern;
  const all = files.flatMap((file) => file.all);
  const ranked = rankFiles(files.map((file) => ({ ...file, definitions: file.all.filter(isSure) })));
  const pastLimit = all.filter(isSure)[ranked.length];
  if (pastLimit) sheetErrors.push({ kind: 'definitions', location: pastLimit.location });
  return [...ranked, ...all.filter((each) => !isSure(each)).flatMap(gapFiller(all, group))];
}
