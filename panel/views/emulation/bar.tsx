import type { JSX } from 'preact';
import { FEATURE_NAMES, FEATURES, isFeatureName } from '../../../src/features.ts';
import type { Listing } from '../../../src/protocol.ts';
import { usePanel } from '../../context.ts';
import { CopyButton } from '../../parts/copy-button.tsx';
import { showValue, toPuppeteer } from '../../wording.ts';

const MAX_CHIPS = 6;

/** The features to emulate, and all that is being emulated. */
export function EmulationBar({
  environment,
}: {
  environment: Listing['environment'] | undefined;
}): JSX.Element {
  const { controls, settings } = usePanel();
  const { emulation, invertPixels } = settings;
  const count = Object.keys(emulation).length;
  const named = Object.entries(emulation).filter(([name]) => !isFeatureName(name));

  return (
    <section class={count ? 'bar emulation is-emulated' : 'bar emulation'} aria-label="Emulation">
      {FEATURE_NAMES.map((name) => (
        <label key={name} class={name in emulation ? 'is-set' : undefined}>
          {FEATURES[name].label}
          <select
            name={name}
            value={String(emulation[name] ?? '')}
            onChange={(event) => controls.emulate(name, event.currentTarget.value || null)}
          >
            <option value="">auto ({environment?.[name] ?? FEATURES[name].fallback})</option>
            {FEATURES[name].values.map((value) => (
              <option key={value}>{value}</option>
            ))}
          </select>
        </label>
      ))}
      {emulation['inverted-colors'] === 'inverted' && (
        <label title="Show what a person with inverted colours sees">
          <input
            type="checkbox"
            name="invert-pixels"
            checked={invertPixels}
            onChange={() => controls.configure({ invertPixels: !invertPixels })}
          />
          Invert pixels
        </label>
      )}
      {named.slice(0, MAX_CHIPS).map(([name, value]) => (
        <button
          key={name}
          type="button"
          class="chip"
          title={`Stop emulating ${name}`}
          onClick={() => controls.emulate(name, null)}
        >
          <code>
            {name}: {showValue(value)}
          </code>
          <span role="img" aria-label="Stop emulating">
            ✕
          </span>
        </button>
      ))}
      {named.length > MAX_CHIPS && <span>and {named.length - MAX_CHIPS} more</span>}
      {count > 0 && (
        <span class="actions">
          <strong>Emulating {count}</strong>
          <button type="button" onClick={() => controls.reset()}>
            Reset
          </button>
          <CopyButton
            label="Copy as Puppeteer"
            text={toPuppeteer(settings, [...new Set(controls.state.allowed.map(({ url }) => url))])}
          />
        </span>
      )}
    </section>
  );
}
