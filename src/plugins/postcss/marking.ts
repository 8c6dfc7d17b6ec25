import type { Root } from 'postcss';
import { markOfUse } from '../../origins/marks/format.ts';
import { parseQueryList } from '../../query/parse.ts';
import { type CompilerInput, encodeMarks, type MarkedDefinition } from '../marks/data.ts';
import { fileOf } from '../marks/paths.ts';
import type { LateMarks } from './late-marks.ts';
import type { Run } from './recording.ts';

/** Whether the compiler has replaced a name that the file doesn't define. It then has definitions from its options. */
function hasHiddenDefinitions({ survivors }: Run, definitions: MarkedDefinition[]): boolean {
  const defined = new Set(definitions.map(({ name }) => name));
  const compiled = [...survivors].filter(([{ query }, rules]) =>
    rules.some(({ params }) => params !== query),
  );
  return [...new Set(compiled.map(([{ query }]) => query))].some((query) =>
    parseQueryList(query).names.some((name) => !defined.has(name)),
  );
}

function inputOf(root: Root, run: Run, isAfterTailwind: boolean): CompilerInput {
  const { recording, survivors, files } = run;
  const own = recording.definitions.flatMap(({ node, written: { name, list }, rank }) =>
    rank === null ? [] : { name, query: list.text, wins: !rank, origin: files.originOf(node) },
  );
  const uses = [...survivors.keys()].map(({ node, query }) => ({
    query,
    origin: files.originOf(node, query),
  }));
  const id = root.source?.input.file;
  if (!id) return { definitions: own, uses };
  // In production, Tailwind compiles the names itself, in the step that also follows the imports.
  if (isAfterTailwind && !own.length && !uses.length)
    return { definitions: files.sources.definitionsFrom(fileOf(id)), uses, infer: 1 };
  const given = hasHiddenDefinitions(run, own) ? files.sources.definitionsByConfig(fileOf(id)) : [];
  const others = given.map((each) => ({
    ...each,
    wins: each.wins && !own.some(({ name }) => name === each.name),
  }));
  return { definitions: [...others, ...own], uses };
}

/** Adds a record of what the compiler was given, and a mark to each rule that it made of a use. Returns whether it has. */
export function leaveMarks(root: Root, run: Run, marks: LateMarks, isAfterTailwind: boolean): boolean {
  const { recording, survivors, project } = run;
  if (!survivors.size && recording.isMarked) return false;
  const input = inputOf(root, run, isAfterTailwind);
  if (!input.uses.length && !input.definitions.length) return false;
  const { id, encoded } = encodeMarks(input, project);
  marks.addData(root, id, encoded);
  for (const [index, rules] of [...survivors.values()].entries())
    for (const rule of rules) marks.addUse(rule, markOfUse(id, index));
  return true;
}
