import { traceSegment } from '@jridgewell/trace-mapping';
import { getOrInsert } from '../../collections/maps.ts';
import { Lines, linesOf } from '../../query/lines.ts';
import type { Location } from '../../report/report.ts';
import type { SheetText } from '../../report/sheet-result.ts';
import { loadMap, mapUrlOf } from './load.ts';

const maps = new WeakMap<SheetText, ReturnType<typeof loadMap>>();

/** Where a declaration of a sheet was authored, if the sheet has a map that leads there. */
export async function originOfOffset(
  sheet: SheetText,
  offset: number,
  property: string,
  fetcher: typeof fetch,
): Promise<Location | null> {
  const href = mapUrlOf(sheet);
  const loaded =
    href === null ? null : await getOrInsert(maps, sheet, () => loadMap(fetcher, href, sheet.url));
  if (!loaded || 'failure' in loaded) return null;
  const { line, column } = linesOf(sheet).positionOf(offset);
  // Some tools map only the start of each rule, which may be some lines up.
  const segment = [line, line - 1, line - 2, line - 3, line - 4, line - 5]
    .map(
      (each) =>
        each > 0 && traceSegment(loaded.map, each - 1, each === line ? column - 1 : Number.MAX_SAFE_INTEGER),
    )
    .find((each) => each && each.length > 1);
  if (!segment) return null;
  const [, index = 0, sourceLine = 0, sourceColumn = 0] = segment;
  const lines = new Lines(loaded.texts[index] ?? '');
  const start = lines.offsetOf({ line: sourceLine + 1, column: sourceColumn + 1 });
  const block = /^[^}]*/.exec(lines.text.slice(start, start + 2000))?.[0] ?? '';
  const within = block.search(new RegExp(`(?<![\\w$-])${property}\\s*:`));
  const position =
    within < 0 ? { line: sourceLine + 1, column: sourceColumn + 1 } : lines.positionOf(start + within);
  return {
    url: loaded.map.resolvedSources[index] ?? sheet.url,
    ...position,
    endLine: position.line,
    endColumn: position.column,
  };
}
