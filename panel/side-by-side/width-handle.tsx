import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';

export const [MIN_WIDTH, MAX_WIDTH] = [100, 9999];

/** In pixels of the screen. */
const SNAP_DISTANCE = 8;

/** The nearest of the stops, if that is within reach. */
function snapped(width: number, stops: number[], reach: number): number {
  const [nearest] = stops.toSorted((a, b) => Math.abs(a - width) - Math.abs(b - width));
  return nearest !== undefined && Math.abs(nearest - width) <= reach ? nearest : Math.round(width);
}

interface Props {
  width: number;
  scale: number;
  /** The first width above each of the page's boundaries. */
  boundaries: number[];
  resize(width: number): void;
  setDragging(isDragging: boolean): void;
}

/** The edge of a frame. It snaps to both sides of a boundary. Arrow keys move it by a pixel, and Page keys from side to side. */
export function WidthHandle({ width, scale, boundaries, resize, setDragging }: Props): JSX.Element {
  const start = useRef<{ x: number; width: number } | null>(null);
  const stops = boundaries.flatMap((each) => [each - 1, each]);
  const set = (wanted: number): void => resize(Math.min(MAX_WIDTH, Math.max(MIN_WIDTH, wanted)));
  const onKeyDown = (event: KeyboardEvent): void => {
    const wanted = {
      ArrowLeft: width - 1,
      ArrowRight: width + 1,
      PageDown: stops.findLast((each) => each < width),
      PageUp: stops.find((each) => each > width),
    }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    set(wanted);
  };
  return (
    <div
      class="handle"
      role="slider"
      tabIndex={0}
      aria-label="Width of the frame"
      aria-valuenow={width}
      aria-valuemin={MIN_WIDTH}
      aria-valuemax={MAX_WIDTH}
      title="Drag to resize. It snaps to the page's breakpoints"
      onKeyDown={onKeyDown}
      onPointerDown={({ currentTarget, pointerId, clientX }) => {
        currentTarget.setPointerCapture(pointerId);
        start.current = { x: clientX, width };
        setDragging(true);
      }}
      onPointerMove={({ clientX }) =>
        start.current &&
        set(snapped(start.current.width + (clientX - start.current.x) / scale, stops, SNAP_DISTANCE / scale))
      }
      onLostPointerCapture={() => {
        start.current = null;
        setDragging(false);
      }}
    />
  );
}
