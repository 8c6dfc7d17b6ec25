import type { Value } from '../../src/report/report.ts';
import type { Row } from '../../src/report/snapshot.ts';
import { showFile, showOrigin } from '../wording.ts';
import { byWidth, type Line } from './rows.ts';

export type Column = 'value' | 'name' | 'query' | 'resolved' | 'origin' | 'source' | 'uses';

export interface Sort {
  column: Column;
  descending: boolean;
}

const collator = new Intl.Collator('en', { numeric: true });

/** Each word has to be somewhere in the row. */
export function matchesFilter(row: Row, filter: string): boolean {
  const status = row.status === 'cyclic' ? 'cyclic loop' : row.status;
  const parts = [
    row.name,
    row.query,
    row.resolved,
    showOrigin(row),
    status,
    row.scope,
    row.location && showFile(row.location),
    row.emulated ? 'emulated' : '',
  ];
  const text = parts.join('\n').toLowerCase();
  return filter
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}

/**
 * The indexes of the lines to show. Names come before plain queries. With no sort, the names whose ids are in `relevant`
 * come first, each part in the order of the cascade, and the queries go by width.
 */
export function arrange(
  rows: Line[],
  values: (Value | null)[],
  filter: string,
  sort: Sort | null,
  relevant: ReadonlySet<string>,
): number[] {
  const shown = rows.flatMap((row, index) => (!filter || matchesFilter(row, filter) ? index : []));
  const at = (index: number): Line => rows[index] as Line;
  const byKind = (a: number, b: number): number => Number(!!at(a).isPlain) - Number(!!at(b).isPlain);
  if (!sort) {
    return shown.sort(
      (a, b) =>
        byKind(a, b) ||
        (at(a).isPlain ? byWidth(at(a), at(b)) : +relevant.has(at(b).id) - +relevant.has(at(a).id)),
    );
  }
  const keyOf = (row: Row, index: number): string => {
    const value = values[index] ?? null;
    const { location } = row;
    return {
      value: () => (value === true ? '0' : value === false ? '1' : value === null ? '3' : `2 ${value}`),
      name: () => row.name,
      query: () => row.query,
      resolved: () => row.resolved ?? '',
      origin: () => showOrigin(row),
      source: () => (location ? `${showFile(location)} ${location.line} ${location.column}` : ''),
      uses: () => String(row.useCount),
    }[sort.column]();
  };
  const keys = rows.map(keyOf);
  return shown.sort(
    (a, b) =>
      byKind(a, b) || collator.compare(keys[a] as string, keys[b] as string) * (sort.descending ? -1 : 1),
  );
}
