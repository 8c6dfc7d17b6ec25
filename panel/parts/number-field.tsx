import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { emulationError } from '../../src/features/requests.ts';
import type { RangeFeature } from '../../src/features/row.ts';
import type { EmulableName } from '../../src/features/table.ts';
import { FEATURES } from '../../src/features/table.ts';
import { useSurface } from '../context.ts';

/** Sets a range feature, such as the width that queries see. Empty, it shows the real one. */
export function NumberField({
  name,
  real,
}: {
  name: EmulableName;
  real: number | string | null | undefined;
}): JSX.Element {
  const { controls, settings } = useSurface();
  const { unit } = FEATURES[name] as RangeFeature;
  // What is being typed stays as it is until the field is left.
  const [draft, setDraft] = useState<string | null>(null);
  return (
    <input
      type="number"
      class={name in settings.emulation ? 'size is-set' : 'size'}
      name={name}
      min={0}
      step={unit === 'dppx' ? 0.25 : undefined}
      aria-label={`Emulated ${name}${unit === 'px' ? ' in pixels' : ''}`}
      placeholder={String(real ?? '')}
      value={draft ?? String(settings.emulation[name] ?? '')}
      onInput={({ currentTarget: { value, valueAsNumber } }) => {
        setDraft(value);
        controls.emulate(name, emulationError(name, valueAsNumber) ? null : valueAsNumber);
      }}
      onBlur={() => setDraft(null)}
    />
  );
}
