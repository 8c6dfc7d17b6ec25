// biome-ignore-all lint/a11y/noLabelWithoutControl: FeatureSelect is the control
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { POLYFILLED_NAMES } from '../../../src/features/polyfilled.ts';
import { FEATURES } from '../../../src/features/table.ts';
import { plural } from '../../../src/report/phrases.ts';
import type { Listing } from '../../../src/report/snapshot.ts';
import { FORMATS } from '../../code.ts';
import { usePanel } from '../../context.ts';
import { CopyButton } from '../../parts/copy-button.tsx';
import { CAVEATS } from './caveats.ts';
import { FeatureSelect } from './feature-select.tsx';
import { testedBy } from './features.tsx';
import { EmulationStatus } from './status.tsx';

/** How many of the page's own features get a place in a wide bar. The Features view has them all. */
const AT_HAND = 2;

/** The features to emulate, and all that is being emulated. Its height never depends on the emulation. */
export function EmulationBar({
  listing,
  tokens,
}: {
  listing: Listing | undefined;
  tokens: string | undefined;
}): JSX.Element {
  const { controls, settings } = usePanel();
  const { emulation, invertPixels } = settings;
  const [format, setFormat] = useState<keyof typeof FORMATS>('Puppeteer');
  const allowed = [...new Set(controls.state.allowed.map(({ url }) => url))];
  const tested = testedBy(listing).flatMap(({ name, rules }) =>
    FEATURES[name].type === 'range' ? [] : { name, rules },
  );

  return (
    <section
      class={Object.keys(emulation).length ? 'bar emulation is-emulated' : 'bar emulation'}
      aria-label="Emulation"
    >
      {POLYFILLED_NAMES.map((name) => (
        <label key={name}>
          {FEATURES[name].label}
          <FeatureSelect name={name} environment={listing?.environment} />
        </label>
      ))}
      <label
        class={emulation['inverted-colors'] === 'inverted' ? undefined : 'is-absent'}
        title="Show what a person with inverted colours sees"
      >
        <input
          type="checkbox"
          name="invert-pixels"
          checked={invertPixels}
          onChange={() => controls.configure({ invertPixels: !invertPixels })}
        />
        Invert pixels
      </label>
      {tested.slice(0, AT_HAND).map(({ name, rules }) => (
        <label
          key={name}
          class="tested"
          title={`${name} moves ${plural(rules, 'rule')}. ${CAVEATS[name] ?? ''}`}
        >
          {FEATURES[name].label} <span class="quiet">{rules}</span>
          <FeatureSelect name={name} environment={listing?.environment} />
        </label>
      ))}
      <EmulationStatus shownElsewhere={POLYFILLED_NAMES}>
        <CopyButton
          label={
            <>
              Copy<span class="format"> as {format}</span>
            </>
          }
          title={`Copy this emulation as ${format}`}
          text={FORMATS[format]({ settings, url: listing?.url ?? '', allowed, tokens })}
        />
        <select
          aria-label="Copy as"
          class="formats"
          title="Choose what to copy"
          value={format}
          onChange={(event) => setFormat(event.currentTarget.value as typeof format)}
        >
          {Object.keys(FORMATS).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
      </EmulationStatus>
    </section>
  );
}
