import type { ComponentChildren, JSX, TargetedMouseEvent } from 'preact';
import type { Interval } from '../../src/report/snapshot.ts';
import { useSurface } from '../context.ts';

export const percentOf = (value: number, scale: number): string =>
  `${(Math.min(value, scale) / scale) * 100}%`;

export const stretchOf = (
  from: number,
  to: number | null,
  scale: number,
): { left: string; width: string } => ({
  left: percentOf(from, scale),
  width: percentOf(Math.min(to ?? scale, scale) - Math.min(from, scale), scale),
});

interface Props {
  widths: Interval[];
  scale: number;
  /** The viewport's width, as queries see it. */
  now: number;
  /** A frame's viewport can't be emulated. */
  canSet: boolean;
  title?: string;
  children?: ComponentChildren;
}

/** The widths at which something holds. A click emulates the width under the pointer. */
export function WidthTrack({ widths, scale, now, canSet, title, children }: Props): JSX.Element {
  const { controls } = useSurface();
  const onClick = ({ clientX, currentTarget }: TargetedMouseEvent<HTMLDivElement>): void => {
    const { left, width } = currentTarget.getBoundingClientRect();
    if (canSet) controls.emulate('width', Math.max(1, Math.round(((clientX - left) / width) * scale)));
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions lint/a11y/useKeyWithClickEvents: a field or a button beside it sets the width by keyboard
    <div class={canSet ? 'track can-set' : 'track'} title={title} onClick={onClick}>
      {widths.map(({ from, to }) => (
        <span key={from} class="span" style={stretchOf(from, to, scale)} />
      ))}
      {children}
      <span class="viewport" style={{ left: percentOf(now, scale) }} />
    </div>
  );
}
