import { type TraceMap, traceSegment } from '@jridgewell/trace-mapping';
import { linesOf } from '../../query/lines.ts';
import type { ScannedRule } from '../../query/scan.ts';
import type { ContentView } from '../../runtime/view.ts';
import type { AuthoredFile } from '../authored-rules.ts';

/** Tells where a compiled rule was written. Ask for the rules in their order. */
export function originFinder(
  content: ContentView,
  map: TraceMap,
  sources: AuthoredFile[],
): (rule: ScannedRule) => { source: AuthoredFile; offset: number } | null {
  const { text } = content.source;
  const lines = linesOf(content.source);
  const encoder = new TextEncoder();
  // Lightning CSS counts columns in bytes. Rules are asked for in order, so the count goes on from the last one.
  let counted = { line: 0, offset: 0, bytes: 0 };
  return ({ start }) => {
    const { line, column } = lines.positionOf(start);
    if (counted.line !== line) counted = { line, offset: start - column + 1, bytes: 0 };
    counted = {
      line,
      offset: start,
      bytes: counted.bytes + encoder.encode(text.slice(counted.offset, start)).length,
    };
    for (const wanted of [column - 1, counted.bytes]) {
      const [generated, index, sourceLine, sourceColumn] = traceSegment(map, line - 1, wanted) ?? [];
      const source = sources[index ?? -1];
      // Some tools map a rule from the indentation before it.
      const exact =
        generated === wanted || (generated === 0 && !text.slice(start - column + 1, start).trim());
      if (!source || !exact) continue;
      const offset = source.lines.offsetOf({
        line: (sourceLine ?? 0) + 1,
        column: (sourceColumn ?? 0) + 1,
      });
      return {
        source,
        offset: offset + (/^[ \t]*/.exec(source.css.slice(offset, offset + 200))?.[0].length ?? 0),
      };
    }
    return null;
  };
}
