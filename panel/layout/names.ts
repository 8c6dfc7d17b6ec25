import { addTo } from '../../src/collections/maps.ts';
import { isBuiltOrigin } from '../../src/report/report.ts';
import type { Row } from '../../src/report/snapshot.ts';

/** Finds the definition that a name stands for, and those that read it. */
export class NameIndex {
  readonly #byName = new Map<string, Row[]>();
  #readers: Map<Row, Row[]> | null = null;

  readonly #rows: Row[];

  constructor(rows: Row[]) {
    this.#rows = rows;
    for (const row of rows) addTo(this.#byName, row.name, row);
  }

  get names(): string[] {
    return [...this.#byName.keys()];
  }

  namesakesOf(row: Row): Row[] {
    return (this.#byName.get(row.name) ?? []).filter((other) => other !== row && other.scope === row.scope);
  }

  /** As seen from the definition `from`, or from the document. */
  find(name: string, from?: Row): Row | undefined {
    const rank = (row: Row): number =>
      (row.status === 'active' || row.status === 'cyclic' ? 8 : 0) +
      (row.scope === (from?.scope ?? null) ? 4 : row.scope === null ? 2 : 0) +
      (isBuiltOrigin(row.origin) === isBuiltOrigin(from?.origin ?? '') ? 1 : 0);
    return this.#byName.get(name)?.reduce((best, row) => (rank(row) >= rank(best) ? row : best));
  }

  /** The definitions that a rule depends on, directly or not, and the broken ones. The rest is mostly a library's. */
  relevant(): Set<Row> {
    const found = new Set(
      this.#rows.filter(({ useCount, status }) => useCount || status === 'cyclic' || status === 'invalid'),
    );
    for (const row of found) {
      for (const name of row.dependencies) found.add(this.find(name, row) ?? row);
    }
    const names = new Set([...found].map(({ name }) => name));
    return new Set(this.#rows.filter(({ name }) => names.has(name)));
  }

  readersOf(row: Row): Row[] {
    if (!this.#readers) {
      this.#readers = new Map();
      for (const reader of this.#rows) {
        if (reader.status === 'overridden' || reader.status === 'invalid') continue;
        for (const name of reader.dependencies) {
          const target = this.find(name, reader);
          if (target) addTo(this.#readers, target, reader);
        }
      }
    }
    return this.#readers.get(row) ?? [];
  }
}
