import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Value } from '../../../src/report/report.ts';
import type { Row } from '../../../src/report/snapshot.ts';
import { usePanel } from '../../context.ts';
import { layOutGraph } from '../../layout/graph.ts';
import type { NameIndex } from '../../layout/names.ts';
import { markOf, Sign } from '../../parts/value-mark.tsx';

interface Props {
  row: Row;
  index: NameIndex;
  valueOfRow(row: Row): Value | null;
}

export function Graph({ row, index, valueOfRow }: Props): JSX.Element {
  const { reveal } = usePanel();
  const { nodes, edges, width, height } = useMemo(() => layOutGraph(row, index), [row, index]);
  if (!edges.length && nodes.length === 1)
    return <p class="quiet">It reads no other name, and no definition reads it.</p>;

  return (
    <div class="graph">
      <div style={{ width: `${width}px`, height: `${height}px` }}>
        <svg width={width} height={height} aria-hidden="true">
          <marker
            id="arrow"
            viewBox="0 0 8 8"
            refX="7"
            refY="4"
            markerWidth="7"
            markerHeight="7"
            markerUnits="userSpaceOnUse"
            orient="auto"
          >
            <path d="M0 0L8 4L0 8z" />
          </marker>
          {edges.map(({ path, onLoop }) => (
            <path key={path} class={onLoop ? 'edge on-loop' : 'edge'} d={path} marker-end="url(#arrow)" />
          ))}
        </svg>
        {nodes.map(({ label, row: target, kind, level, x, y, width: size }) => {
          const style = { left: `${x}px`, top: `${y}px`, width: `${size}px` };
          if (!target) {
            return (
              <span
                key={`${level} ${label}`}
                class={`node is-${kind}`}
                style={style}
                title={kind === 'undefined' ? 'Not defined' : undefined}
              >
                {kind === 'undefined' && <Sign mark="unknown" />}
                {label}
              </span>
            );
          }
          const mark = markOf(valueOfRow(target), target.status);
          const relation =
            level < 0 ? `depends on ${row.name}` : level > 0 ? `${row.name} depends on it` : 'selected';
          return (
            <button
              key={target.id}
              type="button"
              class="node"
              style={style}
              aria-current={level === 0}
              aria-label={`${label}, ${mark}, ${relation}`}
              onClick={() => reveal(target.id)}
            >
              <Sign mark={mark} />
              {label}
            </button>
          );
        })}
      </div>
    </div>
  );
}
