import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Listing, Snapshot } from '../../../src/report/snapshot.ts';
import { findGapsAndOverlaps, type GapOrOverlap } from '../../../src/states/gaps.ts';
import { usePanel } from '../../context.ts';
import { matchesFilter } from '../../layout/order.ts';
import { byWidth, type Line, valuesOf } from '../../layout/rows.ts';
import { describeWidths, pixels, scaleFor } from '../../layout/widths.ts';
import { NameLink } from '../../parts/links.tsx';
import { ROW_HEIGHT, useWindow } from '../../parts/use-window.ts';
import { markOf, Sign } from '../../parts/value-mark.tsx';
import { stretchOf, WidthTrack } from '../../parts/width-track.tsx';
import { type Folding, foldableOf, UnusedNames } from '../unused-names.tsx';
import { Axis } from './axis.tsx';

const MAX_GAPS = 20;

const spanOf = ({ from, to }: GapOrOverlap<unknown>): string =>
  from === to ? `at exactly ${pixels(from)} px` : `from ${pixels(from)} to ${pixels(to)} px`;

interface Props {
  snapshot: Snapshot & { listing: Listing };
  lines: Line[];
  relevant: ReadonlySet<string>;
  folding: Folding;
  filter: string;
}

/** The widths at which each name and each plain query is true. */
export function Ruler({ snapshot, lines, relevant, folding, filter }: Props): JSX.Element {
  const foldable = useMemo(
    () =>
      foldableOf(
        lines.filter(({ widths }) => widths),
        folding,
      ),
    [lines, folding],
  );
  const lanes = useMemo(() => {
    const folded = new Set(folding.isOpen ? [] : foldable);
    const rank = ({ id, isPlain }: Line): number => (isPlain ? 2 : relevant.has(id) ? 0 : 1);
    return lines
      .map((row, index) => ({ row, index }))
      .filter(({ row }) => row.widths && !folded.has(row) && matchesFilter(row, filter))
      .sort((a, b) => rank(a.row) - rank(b.row) || byWidth(a.row, b.row));
  }, [lines, relevant, foldable, filter]);
  if (lanes.length)
    return (
      <>
        <Chart lanes={lanes} snapshot={snapshot} />
        <UnusedNames rows={foldable} folding={folding} />
      </>
    );
  return (
    <p class="state">
      {filter ? 'No breakpoint matches the filter.' : 'No query on this page depends on the width.'}
    </p>
  );
}

function Chart({
  lanes,
  snapshot,
}: {
  lanes: { row: Line; index: number }[];
  snapshot: Snapshot;
}): JSX.Element {
  const { viewport } = snapshot;
  const canSet = !usePanel().feed.state.frameId;
  const { scroller, first, end } = useWindow(lanes.length);
  const gaps = useMemo(
    () => findGapsAndOverlaps(lanes.flatMap(({ row }) => (row.isPlain ? [] : row))),
    [lanes],
  );
  const intervals = useMemo(() => lanes.flatMap(({ row }) => row.widths ?? []), [lanes]);
  // By the real width, so that a click on the ruler doesn't change its scale.
  const scale = useMemo(() => scaleFor(intervals, viewport.realWidth), [intervals, viewport.realWidth]);
  const values = valuesOf(snapshot);
  const shownGaps = gaps.slice(0, MAX_GAPS);

  return (
    <div class="ruler">
      <section class="scroll" ref={scroller} aria-label="Breakpoints" tabIndex={0}>
        <Axis intervals={intervals} scale={scale} viewport={viewport} canSet={canSet} />
        <ul style={{ paddingTop: `${first * ROW_HEIGHT}px`, height: `${lanes.length * ROW_HEIGHT}px` }}>
          {lanes.slice(first, end).map(({ row, index }) => {
            const mark = markOf(values[index] ?? null);
            const widths = row.widths ?? [];
            const text = describeWidths(widths);
            return (
              <li
                key={row.id}
                class={`lane is-${mark}`}
                data-name={row.isPlain ? undefined : row.name}
                data-query={row.isPlain && row.query}
              >
                <span class="label" title={row.query}>
                  <span role="img" aria-label={mark}>
                    <Sign mark={mark} />
                  </span>
                  <NameLink name={row.name || row.query} id={row.id} />
                </span>
                <WidthTrack widths={widths} scale={scale} now={viewport.width} canSet={canSet} title={text}>
                  {shownGaps.map((gap) => (
                    <span
                      key={spanOf(gap)}
                      class={`seam is-${gap.kind}`}
                      style={stretchOf(gap.from, gap.to, scale)}
                    />
                  ))}
                </WidthTrack>
                <span class="range">{text}</span>
              </li>
            );
          })}
        </ul>
      </section>
      {gaps.length > 0 && (
        <ul class="seams" aria-label="Gaps and overlaps">
          {shownGaps.map((gap) => (
            <li key={spanOf(gap)}>
              <span class={`seam is-${gap.kind}`} />
              <strong>{gap.kind === 'gap' ? 'Gap' : 'Overlap'}</strong> {spanOf(gap)}:{' '}
              {gap.kind === 'gap' ? 'neither' : 'both'} <NameLink name={gap.below.name} id={gap.below.id} />{' '}
              {gap.kind === 'gap' ? 'nor' : 'and'} <NameLink name={gap.above.name} id={gap.above.id} />{' '}
              {gap.kind === 'gap' ? 'is' : 'are'} true.
            </li>
          ))}
          {gaps.length > MAX_GAPS && (
            <li>{gaps.length - MAX_GAPS} more. Use the filter to narrow the ruler.</li>
          )}
        </ul>
      )}
    </div>
  );
}
