import type { JSX, TargetedEvent } from 'preact';
import { useState } from 'preact/hooks';
import type { Value } from '../../../src/report/report.ts';
import type { Listing } from '../../../src/report/snapshot.ts';
import { usePanel } from '../../context.ts';
import { showValue } from '../../wording.ts';
import { ForceButtons } from './force-buttons.tsx';

const TYPES = ['boolean', 'number', 'string'] as const;

export type ValueType = (typeof TYPES)[number];

export function TypeSelect({
  label,
  type,
  onChange,
}: {
  label: string;
  type: ValueType;
  onChange(type: ValueType): void;
}): JSX.Element {
  return (
    <select
      aria-label={label}
      value={type}
      onChange={(event) => onChange(event.currentTarget.value as ValueType)}
    >
      {TYPES.map((each) => (
        <option key={each}>{each}</option>
      ))}
    </select>
  );
}

export const suggestionsFor = (listing: Listing, name: string): (number | string)[] =>
  listing.suggestions.find((each) => each.name === name)?.values ?? [];

/** Edits the emulated value of one name, in the way that suits its type. */
export function ValueEditor({
  name,
  pageValue,
  listing,
}: {
  name: string;
  pageValue: Value | null;
  listing: Listing;
}): JSX.Element {
  const { controls, settings } = usePanel();
  const emulated = settings.emulation[name];
  const suggestions = suggestionsFor(listing, name);
  const [chosen, setChosen] = useState<ValueType | null>(null);
  // What is being typed, such as "1." or "-", stays as it is until the field is left.
  const [draft, setDraft] = useState<string | null>(null);
  const type = chosen ?? (typeof (emulated ?? pageValue ?? suggestions[0] ?? true) as ValueType);

  const emulate = (value: Value | null): void => {
    setChosen(value === null ? chosen : null);
    controls.emulate(name, value);
  };
  const onInput = ({ currentTarget: { value, valueAsNumber } }: TargetedEvent<HTMLInputElement>): void => {
    setDraft(value);
    setChosen(type);
    controls.emulate(
      name,
      type === 'string' ? value || null : Number.isFinite(valueAsNumber) ? valueAsNumber : null,
    );
  };
  const shown = emulated ?? pageValue;

  return (
    <span class="editor">
      <TypeSelect label={`Type of ${name}`} type={type} onChange={setChosen} />
      {type === 'boolean' ? (
        <ForceButtons name={name} />
      ) : (
        <input
          {...(type === 'number' ? { type: 'number', step: 'any' } : { type: 'text', maxLength: 1000 })}
          aria-label={`Value of ${name}`}
          spellcheck={false}
          value={draft ?? (typeof shown === type ? String(shown) : '')}
          onInput={onInput}
          onBlur={() => setDraft(null)}
        />
      )}
      {suggestions.length > 0 && (
        <fieldset class="toggles suggestions" aria-label={`Values of ${name} that the page tests for`}>
          {suggestions.map((value) => (
            <button
              key={showValue(value)}
              type="button"
              aria-pressed={emulated === value}
              onClick={() => emulate(emulated === value ? null : value)}
            >
              {String(value)}
            </button>
          ))}
        </fieldset>
      )}
      <button
        type="button"
        class={emulated === undefined ? 'is-absent' : undefined}
        aria-label={`Clear ${name}`}
        onClick={() => emulate(null)}
      >
        Clear
      </button>
    </span>
  );
}
