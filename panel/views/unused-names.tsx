import type { JSX } from 'preact';
import { listOfNames, plural } from '../../src/report/phrases.ts';
import type { Row } from '../../src/report/snapshot.ts';
import type { Line } from '../layout/rows.ts';
import { showFile } from '../wording.ts';

/** A library's unused names, which the list and the ruler fold into one line. */
export interface Folding {
  /** Their ids. Empty while a filter is looking for something. */
  ids: ReadonlySet<string>;
  isOpen: boolean;
  setOpen(isOpen: boolean): void;
}

/** The lines that a view folds. If that left it empty, there would be nothing for them to crowd. */
export function foldableOf(lines: Line[], { ids }: Folding): Line[] {
  const foldable = lines.filter(({ id }) => ids.has(id));
  return foldable.length < lines.length ? foldable : [];
}

export function UnusedNames({ rows, folding }: { rows: Row[]; folding: Folding }): JSX.Element | null {
  if (!rows.length) return null;
  const { isOpen, setOpen } = folding;
  const files = new Set(rows.flatMap(({ location }) => (location ? showFile(location) : [])));
  return (
    <button type="button" class="unused" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
      <span aria-hidden="true">{isOpen ? '▾' : '▸'}</span> {plural(rows.length, 'unused name')} from{' '}
      {listOfNames([...files], 3)}
    </button>
  );
}
