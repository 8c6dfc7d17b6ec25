import type { Value } from '../../src/report/report.ts';
import type { Listing, Row, Snapshot } from '../../src/report/snapshot.ts';

/** A definition, or a plain query in the same shape. */
export interface Line extends Row {
  isPlain?: true;
}

/** The definitions, and after them the plain queries. `valuesOf` gives their values in this order. */
export function linesOf({ rows, queries }: Listing): Line[] {
  const plain = queries.map(
    (query): Line => ({
      ...query,
      isPlain: true,
      name: '',
      origin: 'css',
      status: 'active',
      resolved: null,
      emulated: false,
      scope: null,
      dependencies: [],
    }),
  );
  return [...rows, ...plain];
}

export const valuesOf = ({ values, queryValues }: Snapshot): (Value | null)[] => [...values, ...queryValues];

/** Those that depend on the width by where they start and end, and then the others. */
export function byWidth(a: Line, b: Line): number {
  const [one, other] = [a.widths?.[0], b.widths?.[0]];
  return (one?.from ?? 1e9) - (other?.from ?? 1e9) || (one?.to ?? 1e9) - (other?.to ?? 1e9);
}
