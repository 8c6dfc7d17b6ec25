// biome-ignore-all lint/a11y/useSemanticElements: a <table> can't leave out the rows that are scrolled away
// biome-ignore-all lint/a11y/useFocusableInteractive: the grid keeps the focus, and names its active row
// biome-ignore-all lint/a11y/useKeyWithClickEvents: the grid takes the keys for its rows
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Value } from '../../../src/report/report.ts';
import { usePanel } from '../../context.ts';
import { arrange, type Column, type Sort } from '../../layout/order.ts';
import type { Line } from '../../layout/rows.ts';
import { SourceLink } from '../../parts/links.tsx';
import { ROW_HEIGHT, useWindow } from '../../parts/use-window.ts';
import { ValueMark } from '../../parts/value-mark.tsx';
import { showOrigin, showValue } from '../../wording.ts';
import { canForce, ForceButtons } from '../emulation/force-buttons.tsx';
import { offerFor, TryButton } from '../emulation/try-button.tsx';

const COLUMNS: [Column, string][] = [
  ['name', 'Name'],
  ['value', 'Value'],
  ['query', 'Query'],
  ['resolved', 'Resolved'],
  ['origin', 'Origin'],
  ['source', 'Source'],
  ['uses', 'Uses'],
];

interface Props {
  rows: Line[];
  values: (Value | null)[];
  relevant: ReadonlySet<string>;
  /** The ids of the rows to leave out. */
  folded: ReadonlySet<string> | undefined;
  filter: string;
  selected: string | null;
  /** The path of the loop that a name is on. */
  loopOf(name: string): string | undefined;
}

export function Table({ rows, values, relevant, folded, filter, selected, loopOf }: Props): JSX.Element {
  const panel = usePanel();
  const { feed, controls, settings, open } = panel;
  const [sort, setSort] = useState<Sort | null>(null);
  const ids = useMemo(() => rows.map(({ id }) => id).join(), [rows]);
  // Forcing a name changes its value. The order is that of the moment of sorting, so its row stays where it is.
  const order = useMemo(
    () =>
      arrange(rows, values, filter, sort, relevant).filter((index) => !folded?.has(rows[index]?.id ?? '')),
    [filter, sort, relevant.size, folded?.size, ids],
  );
  const { scroller, first, end, show } = useWindow(order.length);
  const position = useMemo(
    () => order.findIndex((index) => rows[index]?.id === selected),
    [order, rows, selected],
  );
  const isListed = position >= 0;
  // Only a new selection scrolls. The page changing must not take the list from under the reader.
  useLayoutEffect(() => {
    if (isListed) show(position, ROW_HEIGHT);
  }, [selected, isListed]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== event.currentTarget || event.ctrlKey || event.metaKey || event.altKey) return;
    const page = Math.max(1, Math.floor((scroller.current?.clientHeight ?? 0) / ROW_HEIGHT) - 2);
    const step = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: order.length,
      Home: -order.length,
    }[event.key];
    const index = order[position] ?? -1;
    const row = rows[index];
    if (step)
      feed.select(rows[order[Math.max(0, Math.min(order.length - 1, position + step))] ?? -1]?.id ?? null);
    else if (event.key === 'Enter' && row?.location) open(row.location);
    else if ((event.key === 't' || event.key === 'f') && row && canForce(row, values[index] ?? null)) {
      const wanted = event.key === 't';
      controls.emulate(row.name, settings.emulation[row.name] === wanted ? null : wanted);
    } else if (event.key === 'w' && row) offerFor(row, values[index] ?? null, panel)?.act?.();
    else return;
    event.preventDefault();
  };
  const cycleSort = (column: Column): void =>
    setSort(
      sort?.column !== column
        ? { column, descending: false }
        : sort.descending
          ? null
          : { column, descending: true },
    );

  return (
    <div
      class={rows[0]?.isPlain ? 'table is-plain' : 'table'}
      role="grid"
      ref={scroller}
      tabIndex={0}
      aria-label="Definitions"
      aria-keyshortcuts="T F W Enter"
      aria-rowcount={order.length + 1}
      aria-activedescendant={position >= first && position < end ? `row-${position}` : undefined}
      onKeyDown={onKeyDown}
    >
      <div class="row head" role="row" aria-rowindex={1}>
        {COLUMNS.map(([column, label]) => {
          const direction =
            sort?.column === column ? (sort.descending ? 'descending' : 'ascending') : undefined;
          return (
            <div key={column} class={`cell-${column}`} role="columnheader" aria-sort={direction}>
              <button type="button" onClick={() => cycleSort(column)}>
                {label}
                <span aria-hidden="true">{direction && (sort?.descending ? ' ▾' : ' ▴')}</span>
              </button>
            </div>
          );
        })}
        <div class="cell-force" role="columnheader">
          {rows[0]?.isPlain ? 'Try' : 'Try, force'}
        </div>
      </div>
      <div
        role="rowgroup"
        style={{ paddingTop: `${first * ROW_HEIGHT}px`, height: `${order.length * ROW_HEIGHT}px` }}
      >
        {order.slice(first, end).map((index, offset) => {
          const row = rows[index] as Line;
          const loop = row.status === 'cyclic' ? loopOf(row.name) : undefined;
          return (
            <TableRow
              key={row.id}
              row={row}
              value={values[index] ?? null}
              position={first + offset}
              isSelected={row.id === selected}
              loop={loop}
            />
          );
        })}
      </div>
    </div>
  );
}

interface RowProps {
  row: Line;
  value: Value | null;
  position: number;
  isSelected: boolean;
  loop: string | undefined;
}

function TableRow({ row, value, position, isSelected, loop }: RowProps): JSX.Element {
  const { feed } = usePanel();
  const { name, status, query, resolved, emulated, scope, isPlain } = row;
  const outcome =
    loop ??
    (status === 'overridden'
      ? 'overridden'
      : emulated
        ? `emulated; the page has ${showValue(row.pageValue)}`
        : resolved);
  return (
    <div
      class={`row is-${status}${emulated ? ' is-emulated' : ''}${isPlain ? ' is-plain' : ''}`}
      id={`row-${position}`}
      role="row"
      aria-rowindex={position + 2}
      aria-selected={isSelected}
      data-name={isPlain ? undefined : name}
      data-query={isPlain && query}
      onClick={() => feed.select(row.id)}
    >
      <div class="cell-name" role="gridcell" title={name}>
        {isPlain ? <span class="quiet">plain query</span> : <code>{name || '(no name)'}</code>}
        {scope && <span class="quiet"> in {scope}</span>}
      </div>
      <div class="cell-value" role="gridcell">
        <ValueMark value={value} status={status} />
      </div>
      <div class="cell-query" role="gridcell" title={query}>
        <code>{query}</code>
      </div>
      <div class="cell-resolved" role="gridcell" title={outcome ?? undefined}>
        {outcome === resolved || loop ? <code>{outcome}</code> : outcome}
      </div>
      <div class="cell-origin" role="gridcell">
        {showOrigin(row)}
      </div>
      <div class="cell-source" role="gridcell">
        <SourceLink location={row.location} tabIndex={-1} />
      </div>
      <div class="cell-uses" role="gridcell">
        {row.useCount}
      </div>
      <div class="cell-force" role="gridcell">
        <TryButton line={row} value={value} compact />
        {canForce(row, value) && <ForceButtons name={name} compact />}
      </div>
    </div>
  );
}
