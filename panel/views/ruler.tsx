import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Interval, Listing, Row, Snapshot } from '../../src/protocol.ts';
import type { NameIndex } from '../layout/names.ts';
import { matchesFilter } from '../layout/order.ts';
import { findSeams, type Seam } from '../layout/seams.ts';
import { NameLink } from '../parts/links.tsx';
import { ROW_HEIGHT, useWindow } from '../parts/use-window.ts';
import { markOf, Sign } from '../parts/value-mark.tsx';

const MAX_SEAMS = 20;
/** A breakpoint such as `width < 99999px` would squeeze all the others into a corner. */
const MAX_SCALE = 4000;

const pixels = (value: number): string => `${Math.round(value * 100) / 100}`;

function describe({ from, to, includesFrom, includesTo }: Interval): string {
  const fromStart = from === 0;
  if (to === null) return fromStart ? 'any width' : `${includesFrom ? '≥' : '>'} ${pixels(from)}`;
  const upper = `${includesTo ? '≤' : '<'} ${pixels(to)}`;
  return fromStart ? upper : `${pixels(from)} ${includesFrom ? '≤' : '<'} w ${upper}`;
}

const spanOf = ({ from, to }: Seam): string =>
  from === to ? `at exactly ${pixels(from)} px` : `from ${pixels(from)} to ${pixels(to)} px`;

/** The widths at which each name is true. */
export function Ruler({
  snapshot,
  index: names,
  filter,
}: {
  snapshot: Snapshot & { listing: Listing };
  index: NameIndex;
  filter: string;
}): JSX.Element {
  const { rows } = snapshot.listing;
  const lanes = useMemo(() => {
    const edges = ({ widths }: Row): [number, number] => [widths?.[0]?.from ?? 1e9, widths?.[0]?.to ?? 1e9];
    const relevant = names.relevant();
    return rows
      .map((row, index) => ({ row, index, edges: edges(row) }))
      .filter(({ row }) => row.widths && matchesFilter(row, filter))
      .sort(
        (a, b) =>
          +relevant.has(b.row) - +relevant.has(a.row) || a.edges[0] - b.edges[0] || a.edges[1] - b.edges[1],
      );
  }, [rows, names, filter]);
  if (lanes.length) return <Chart lanes={lanes} snapshot={snapshot} />;
  return (
    <p class="state">
      {filter ? 'No breakpoint matches the filter.' : 'No name on this page depends on the width.'}
    </p>
  );
}

function Chart({
  lanes,
  snapshot,
}: {
  lanes: { row: Row; index: number }[];
  snapshot: Snapshot;
}): JSX.Element {
  const { width } = snapshot.viewport;
  const { scroller, first, end } = useWindow(lanes.length);
  const seams = useMemo(() => findSeams(lanes.map(({ row }) => row)), [lanes]);
  const widest = useMemo(() => {
    const edges = lanes.flatMap(({ row }) => row.widths ?? []).flatMap(({ from, to }) => [from, to ?? 0]);
    return edges.reduce((most, edge) => (edge <= MAX_SCALE ? Math.max(most, edge) : most), 0);
  }, [lanes]);
  const step = Math.max(widest, width) > 1500 ? 400 : 200;
  const scale = Math.min(Math.ceil((Math.max(widest, width) * 1.1) / step + 0.01), 50) * step;
  const percent = (value: number): string => `${(Math.min(value, scale) / scale) * 100}%`;
  const stretch = (from: number, to: number | null) => ({
    left: percent(from),
    width: percent(Math.min(to ?? scale, scale) - Math.min(from, scale)),
  });
  const shownSeams = seams.slice(0, MAX_SEAMS);

  return (
    <div class="ruler">
      <section class="scroll" ref={scroller} aria-label="Breakpoints" tabIndex={0}>
        <div class="lane axis">
          <span class="quiet">Width in px</span>
          <div class="track">
            {Array.from({ length: scale / step }, (_, tick) => (
              <span key={tick * step} class="tick" style={{ left: percent(tick * step) }}>
                {Math.abs(tick * step - width) > step / 3 && tick * step}
              </span>
            ))}
            <span class="now" style={{ left: percent(width) }} title="The viewport's width">
              {width}
            </span>
          </div>
        </div>
        <ul style={{ paddingTop: `${first * ROW_HEIGHT}px`, height: `${lanes.length * ROW_HEIGHT}px` }}>
          {lanes.slice(first, end).map(({ row, index }) => {
            const mark = markOf(snapshot.values[index] ?? null);
            const text = row.widths?.map(describe).join(', ') || 'no width, as things are now';
            return (
              <li key={row.id} class={`lane is-${mark}`} data-name={row.name}>
                <span class="label">
                  <span role="img" aria-label={mark}>
                    <Sign mark={mark} />
                  </span>
                  <NameLink name={row.name} id={row.id} />
                </span>
                <div class="track" title={text}>
                  {row.widths?.map(({ from, to }) => (
                    <span key={from} class="span" style={stretch(from, to)} />
                  ))}
                  {shownSeams.map((seam) => (
                    <span
                      key={spanOf(seam)}
                      class={`seam is-${seam.kind}`}
                      style={stretch(seam.from, seam.to)}
                    />
                  ))}
                  <span class="viewport" style={{ left: percent(width) }} />
                </div>
                <span class="range">{text}</span>
              </li>
            );
          })}
        </ul>
      </section>
      {seams.length > 0 && (
        <ul class="seams" aria-label="Gaps and overlaps">
          {shownSeams.map((seam) => (
            <li key={spanOf(seam)}>
              <span class={`seam is-${seam.kind}`} />
              <strong>{seam.kind === 'gap' ? 'Gap' : 'Overlap'}</strong> {spanOf(seam)}:{' '}
              {seam.kind === 'gap' ? 'neither' : 'both'}{' '}
              <NameLink name={seam.below.name} id={seam.below.id} /> {seam.kind === 'gap' ? 'nor' : 'and'}{' '}
              <NameLink name={seam.above.name} id={seam.above.id} /> {seam.kind === 'gap' ? 'is' : 'are'}{' '}
              true.
            </li>
          ))}
          {seams.length > MAX_SEAMS && (
            <li>{seams.length - MAX_SEAMS} more. Use the filter to narrow the ruler.</li>
          )}
        </ul>
      )}
    </div>
  );
}
