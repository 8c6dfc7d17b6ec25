import type { JSX } from 'preact';
import type { Value } from '../../../src/report/report.ts';
import { usePanel } from '../../context.ts';
import type { Line } from '../../layout/rows.ts';

export const canForce = ({ status, isPlain }: Line, value: Value | null): boolean =>
  !isPlain &&
  status !== 'invalid' &&
  status !== 'overridden' &&
  (value === null || typeof value === 'boolean');

/** Pressing the one that is down lets go of the name. In the table they are small, and the keys T and F stand for them. */
export function ForceButtons({ name, compact }: { name: string; compact?: boolean }): JSX.Element {
  const { controls, settings } = usePanel();
  return (
    <span class="toggles">
      {[true, false].map((value) => {
        const pressed = settings.emulation[name] === value;
        const onClick = (event: Event): void => {
          event.stopPropagation();
          controls.emulate(name, pressed ? null : value);
        };
        const label = `Force ${name} ${value}`;
        return (
          <button
            key={label}
            type="button"
            aria-pressed={pressed}
            aria-label={label}
            title={label}
            tabIndex={compact ? -1 : undefined}
            onClick={onClick}
          >
            {compact ? (value ? 'T' : 'F') : String(value)}
          </button>
        );
      })}
    </span>
  );
}
