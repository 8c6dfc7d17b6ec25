import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Interval, Snapshot } from '../../../src/report/snapshot.ts';
import { layOutBoundaries, pixels } from '../../layout/widths.ts';
import { NumberField } from '../../parts/number-field.tsx';
import { percentOf, WidthTrack } from '../../parts/width-track.tsx';

const LEVEL_HEIGHT = 13;
/** The line on which the viewport's width stands, above the boundaries. */
const NOW_HEIGHT = 20;

interface Props {
  intervals: Interval[];
  scale: number;
  viewport: Snapshot['viewport'];
  canSet: boolean;
}

export function Axis({ intervals, scale, viewport, canSet }: Props): JSX.Element {
  const axis = useRef<HTMLDivElement>(null);
  const [trackWidth, setTrackWidth] = useState(400);
  useLayoutEffect(() => {
    const track = axis.current?.querySelector('.track') as HTMLElement;
    const observer = new ResizeObserver(() => setTrackWidth(track.clientWidth));
    setTrackWidth(track.clientWidth);
    observer.observe(track);
    return () => observer.disconnect();
  }, []);
  const boundaries = useMemo(
    () => layOutBoundaries(intervals, scale, trackWidth),
    [intervals, scale, trackWidth],
  );
  const levels = Math.max(0, ...boundaries.map(({ level }) => level + 1));

  return (
    <div class="lane axis" ref={axis} style={{ height: `${NOW_HEIGHT + levels * LEVEL_HEIGHT + 3}px` }}>
      <span class="quiet">Width {canSet && <NumberField name="width" real={viewport.realWidth} />}</span>
      <WidthTrack
        widths={[]}
        scale={scale}
        now={viewport.width}
        canSet={canSet}
        title={canSet ? 'Click to emulate this width' : undefined}
      >
        {boundaries.map(({ at, text, level, isFlipped }) => (
          <span
            key={at}
            class={isFlipped ? 'tick is-flipped' : 'tick'}
            title={`${pixels(at)} px`}
            style={{
              ...(isFlipped ? { right: percentOf(scale - at, scale) } : { left: percentOf(at, scale) }),
              paddingBottom: `${level * LEVEL_HEIGHT + 1}px`,
            }}
          >
            <span>{text}</span>
          </span>
        ))}
        <span
          class={viewport.width === viewport.realWidth ? 'now' : 'now is-emulated'}
          style={{ left: percentOf(viewport.width, scale) }}
          title="The width that queries see"
        >
          {viewport.width}
        </span>
      </WidthTrack>
    </div>
  );
}
