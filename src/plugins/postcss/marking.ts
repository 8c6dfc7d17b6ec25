import type { Root } from 'postcss';
import { markOfUse } from '../../origins/marks/format.ts';
import { parseQueryList } from '../../query/parse.ts';
import type { DefinitionFact } from '../../resolve/definition-fact.ts';
import { rankFiles } from '../../source/ranking.ts';
import { type CompilerInput, encodeMarks } from '../marks/data.ts';
import { fileOf } from '../marks/paths.ts';
import type { LateMarks } from './late-marks.ts';
import { locatedDefinitions, type Run } from './recording.ts';

/** Whether the compiler has replaced a name that the file doesn't define. It then has definitions from its options. */
function hasHiddenDefinitions({ survivors }: Run, definitions: DefinitionFact[]): boolean {
  const defined = new Set(definitions.map(({ written }) => written.name));
  const compiled = [...survivors].filter(([{ query }, rules]) =>
    rules.some(({ params }) => params !== query),
  );
  return [...new Set(compiled.map(([{ query }]) => query))].some((query) =>
    parseQueryList(query).names.some((name) => !defined.has(name)),
  );
}

function inputOf(root: Root, run: Run, isAfterTailwind: boolean): CompilerInput {
  const { survivors, locations } = run;
  const own = locatedDefinitions(run).filter(({ rank }) => rank !== null);
  const uses = [...survivors.keys()].map(({ node, query }) => ({
    query,
    location: locations.of(node, query),
  }));
  const id = root.source?.input.file;
  // In production, Tailwind compiles the names itself, in the step that also follows the imports.
  if (id && isAfterTailwind && !own.length && !uses.length)
    return { definitions: locations.sources.definitionsFrom(fileOf(id)), uses, infer: 1 };
  if (!id || !hasHiddenDefinitions(run, own)) return { definitions: own, uses };
  // The compilers that take definitions as an option know no layers.
  const given = locations.sources.definitionsByConfig(fileOf(id));
  return { definitions: rankFiles([{ definitions: given }, { definitions: own }]), uses };
}

/** Adds a record of what the compiler was given, and a mark to each rule that it made of a use. */
export function leaveMarks(root: Root, run: Run, marks: LateMarks, isAfterTailwind: boolean): void {
  const { recording, survivors, project } = run;
  if (!survivors.size && recording.isMarked) return;
  const input = inputOf(root, run, isAfterTailwind);
  if (!input.uses.length && !input.definitions.length) return;
  const { id, encoded } = encodeMarks(input, project);
  marks.addData(root, id, encoded);
  for (const [index, rules] of [...survivors.values()].entries())
    for (const rule of rules) marks.addUse(rule, markOfUse(id, index));
}
