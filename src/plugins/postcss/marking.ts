import { createHash } from 'node:crypto';
import type { AtRule, Helpers, Root } from 'postcss';
import {
  MARKS_ID_LENGTH,
  MARKS_VERSION,
  type MarkedRange,
  type MarksData,
  markOfData,
  markOfUse,
} from '../../query/marks.ts';
import { pathIn } from './project.ts';
import type { Run } from './recording.ts';

/** Adds a record of what the compiler was given, and a mark to each rule that it made of a use. */
export function leaveMarks(
  root: Root,
  { recording, survivors, files, project }: Run,
  { AtRule }: Helpers,
): void {
  const definitions = recording.definitions.filter(({ rank }) => rank !== null);
  if (!survivors.size && (!definitions.length || recording.isMarked)) return;

  const indexes = new Map<string, number>();
  const rangeOf = (node: AtRule, query?: string): MarkedRange => {
    const origin = files.originOf(node, query);
    // No file has this index, so the position counts as unknown.
    if (!origin) return [Number.MAX_SAFE_INTEGER, 0, 0];
    if (!indexes.has(origin.file)) indexes.set(origin.file, indexes.size);
    return [indexes.get(origin.file) as number, origin.line, origin.column, origin.endLine, origin.endColumn];
  };
  const entries: Pick<MarksData, 'definitions' | 'uses'> = {
    definitions: definitions.map(({ node, written, rank }) => [
      written.name,
      written.list.text,
      rank ? 0 : 1,
      ...rangeOf(node),
    ]),
    uses: [...survivors].map(([{ node, query }]) => [query, ...rangeOf(node, query)]),
  };
  const data: MarksData = {
    version: MARKS_VERSION,
    files: [...indexes.keys()].map((file) => pathIn(project, file)),
    ...entries,
  };
  const encoded = Buffer.from(JSON.stringify(data)).toString('base64');
  const id = createHash('sha256').update(encoded).digest('hex').slice(0, MARKS_ID_LENGTH);

  let index = 0;
  for (const rules of survivors.values()) {
    const mark = markOfUse(id, index++);
    for (const rule of rules) rule.params = `${rule.params}, ${mark}`;
  }
  // Plugins that run later expect every node to have a source.
  const { source } = root;
  const property = new AtRule({ name: 'property', params: `--${markOfData(id)}`, source });
  property.append(
    { prop: 'syntax', value: '"*"', source },
    { prop: 'inherits', value: 'false', source },
    { prop: 'initial-value', value: `"${encoded}"`, source },
  );
  root.append(new AtRule({ name: 'media', params: markOfData(id), source }).append(property));
}
