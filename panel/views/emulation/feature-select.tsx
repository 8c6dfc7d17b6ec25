import type { JSX } from 'preact';
import { impliedValue } from '../../../src/features/requests.ts';
import type { DiscreteFeature } from '../../../src/features/row.ts';
import type { EmulableName } from '../../../src/features/table.ts';
import { FEATURES } from '../../../src/features/table.ts';
import type { Listing } from '../../../src/report/snapshot.ts';
import { useSurface } from '../../context.ts';

interface Props {
  name: EmulableName;
  environment: Listing['environment'] | undefined;
}

export function FeatureSelect({ name, environment }: Props): JSX.Element {
  const { controls, settings } = useSurface();
  const { values } = FEATURES[name] as DiscreteFeature;
  const own = impliedValue(name, settings.emulation) ?? environment?.[name];
  return (
    <select
      name={name}
      class={name in settings.emulation ? 'is-set' : undefined}
      value={String(settings.emulation[name] ?? '')}
      onChange={(event) => controls.emulate(name, values[event.currentTarget.selectedIndex - 1] ?? null)}
    >
      <option value="">{own === undefined ? 'auto' : `auto (${own ?? 'not in this browser'})`}</option>
      {values.map((value) => (
        <option key={value}>{value}</option>
      ))}
    </select>
  );
}
