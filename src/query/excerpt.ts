import type { Location } from '../report/report.ts';
import type { Excerpt } from '../report/snapshot.ts';
import { linesOf } from './lines.ts';

const CONTEXT_LINES = 4;
const WIDTH = 240;

/** The lines around a location. Of long lines, only the part around its column. */
export function excerptOf(holder: { text: string }, { line, column }: Location): Excerpt {
  const firstLine = Math.max(1, line - CONTEXT_LINES);
  const firstColumn = column > WIDTH / 2 ? column - 40 : 1;
  const lines: string[] = [];
  for (let number = firstLine; number <= line + CONTEXT_LINES; number++) {
    const text = linesOf(holder).textOf(number);
    if (text !== null) lines.push(text.slice(firstColumn - 1, firstColumn - 1 + WIDTH));
  }
  return { firstLine, firstColumn, lines };
}
