import type { JSX } from 'preact';
import { isPolyfilledName } from '../../../src/features/polyfilled.ts';
import { EMULABLE_NAMES, type EmulableName, FEATURES, isEmulableName } from '../../../src/features/table.ts';
import type { Emulation } from '../../../src/report/handle.ts';
import { plural } from '../../../src/report/phrases.ts';
import type { Listing, Snapshot } from '../../../src/report/snapshot.ts';
import { usePanel } from '../../context.ts';
import { NumberField } from '../../parts/number-field.tsx';
import { CAVEATS } from './caveats.ts';
import { FeatureSelect } from './feature-select.tsx';

const TOUCH = { hover: 'none', pointer: 'coarse' };

const PRESETS: Record<string, Emulation> = {
  'Touch phone': { width: 375, height: 667, ...TOUCH },
  'Touch tablet': { width: 820, height: 1180, ...TOUCH },
  Desktop: { width: 1440, height: 900, hover: 'hover', pointer: 'fine' },
  Print: { media: 'print' },
  Night: { 'prefers-color-scheme': 'dark', 'light-level': 'dim' },
  'Calm and clear': {
    'prefers-reduced-motion': 'reduce',
    'prefers-reduced-transparency': 'reduce',
    'prefers-contrast': 'more',
  },
};

/** The features that the page tests, besides the two that are always at hand. */
export const testedBy = (listing: Listing | undefined): { name: EmulableName; rules: number }[] =>
  (listing?.features ?? []).flatMap(({ name, rules }) =>
    isEmulableName(name) && !isPolyfilledName(name) ? { name, rules } : [],
  );

export function Features({
  snapshot,
  filter,
}: {
  snapshot: Snapshot & { listing: Listing };
  filter: string;
}): JSX.Element {
  const { controls, settings } = usePanel();
  const { environment } = snapshot.listing;
  const tested = testedBy(snapshot.listing);
  const others = EMULABLE_NAMES.filter(
    (name) => !isPolyfilledName(name) && !tested.some((each) => each.name === name),
  );
  const real: Listing['environment'] = {
    ...environment,
    width: snapshot.viewport.realWidth,
    height: snapshot.viewport.realHeight,
  };

  const item = (name: EmulableName, rules?: number): JSX.Element | false =>
    `${name} ${FEATURES[name].label}`.toLowerCase().includes(filter.toLowerCase()) && (
      <li key={name} class={name in settings.emulation ? 'is-emulated' : undefined} data-feature={name}>
        {/* biome-ignore lint/a11y/noLabelWithoutControl: either component is one control */}
        <label>
          <code>{name}</code>
          {FEATURES[name].type === 'range' ? (
            <NumberField name={name} real={real[name]} />
          ) : (
            <FeatureSelect name={name} environment={environment} />
          )}
        </label>
        {rules !== undefined && <span class="rules">{plural(rules, 'rule')}</span>}
        {CAVEATS[name] && <span class="quiet caveat">{CAVEATS[name]}</span>}
      </li>
    );

  return (
    <section class="scroll features" aria-label="Features">
      <fieldset class="toggles presets" aria-label="Presets">
        {Object.entries(PRESETS).map(([label, values]) => {
          const entries = Object.entries(values);
          const isOn = entries.every(([name, value]) => settings.emulation[name] === value);
          const toggle = (): void =>
            controls.emulateAll(
              Object.fromEntries(entries.map(([name, value]) => [name, isOn ? null : value])),
            );
          return (
            <button
              key={label}
              type="button"
              aria-pressed={isOn}
              title={entries.map((entry) => entry.join(': ')).join(', ')}
              onClick={toggle}
            >
              {label}
            </button>
          );
        })}
      </fieldset>
      <h2>{tested.length ? 'Tested by this page' : 'This page tests none of the standard features'}</h2>
      <ul class="tested">{tested.map(({ name, rules }) => item(name, rules))}</ul>
      <details open={!!filter || undefined}>
        <summary>{plural(others.length, 'other feature')}</summary>
        <ul>{others.map((name) => item(name))}</ul>
      </details>
    </section>
  );
}
