import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Listing, Row, Snapshot } from '../../../src/report/snapshot.ts';
import type { NameIndex } from '../../layout/names.ts';
import { matchesFilter } from '../../layout/order.ts';
import { type Line, valuesOf } from '../../layout/rows.ts';
import { Notice } from '../../parts/notice.tsx';
import { Message } from '../../parts/problem-item.tsx';
import { loopPathOf } from '../../wording.ts';
import { GettingNames } from '../tokens/getting-names.tsx';
import type { TokenFileState } from '../tokens/use-token-file.ts';
import { type Folding, foldableOf, UnusedNames } from '../unused-names.tsx';
import { DetailPane } from './detail.tsx';
import { Table } from './table.tsx';

interface Props {
  snapshot: Snapshot & { listing: Listing };
  lines: Line[];
  tokens: TokenFileState;
  index: NameIndex;
  filter: string;
  selected: string | null;
  relevant: ReadonlySet<string>;
  folding: Folding;
}

export function Definitions({
  snapshot,
  lines: rows,
  tokens,
  index,
  filter,
  selected,
  relevant,
  folding,
}: Props): JSX.Element {
  const { listing, detail } = snapshot;
  const { problems } = listing;
  const values = useMemo(() => valuesOf(snapshot), [snapshot]);
  const positions = useMemo(() => new Map(rows.map((row, position) => [row, position])), [rows]);
  const loops = useMemo(() => {
    const cycles = problems.filter(({ code }) => code === 'cycle');
    return new Map(cycles.flatMap(({ names, message }) => names.map((name) => [name, loopPathOf(message)])));
  }, [problems]);
  const foldable = useMemo(() => foldableOf(rows, folding), [rows, folding]);
  const isFilteredOut = useMemo(() => !rows.some((row) => matchesFilter(row, filter)), [rows, filter]);

  const row = rows.find(({ id }) => id === selected);
  const paths = [...new Set(loops.values())];
  const valueOfRow = (each: Row) => values[positions.get(each) ?? -1] ?? null;
  return (
    <>
      <div class="split">
        <div class="list">
          {isFilteredOut ? (
            <p class="state">
              {rows.length
                ? 'No definition matches the filter.'
                : listing.reading
                  ? "Reading the page's style sheets…"
                  : 'This page has no media queries.'}
            </p>
          ) : (
            <Table
              rows={rows}
              values={values}
              relevant={relevant}
              folded={foldable.length && !folding.isOpen ? folding.ids : undefined}
              filter={filter}
              selected={selected}
              loopOf={(name) => loops.get(name)}
            />
          )}
          <UnusedNames rows={foldable} folding={folding} />
        </div>
        {row && (
          <DetailPane
            row={row}
            detail={detail?.id === selected ? detail : null}
            listing={listing}
            index={index}
            valueOfRow={valueOfRow}
          />
        )}
      </div>
      <GettingNames listing={listing} tokens={tokens} />
      {/* Below the list, so that no row moves from under the pointer when forcing a name breaks the loop. */}
      {paths.length > 0 && (
        <Notice severity="error" kind="loop">
          <span class="one-line">
            <strong>{paths.length > 1 ? `${paths.length} loops:` : 'Loop:'}</strong>{' '}
            <Message text={paths.slice(0, 5).join(';  ')} />
          </span>
        </Notice>
      )}
    </>
  );
}
