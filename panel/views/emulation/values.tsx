import type { JSX, TargetedEvent } from 'preact';
import { useState } from 'preact/hooks';
import type { Value } from '../../../src/report/report.ts';
import type { Listing, Snapshot } from '../../../src/report/snapshot.ts';
import { usePanel } from '../../context.ts';
import type { NameIndex } from '../../layout/names.ts';
import { NameLink } from '../../parts/links.tsx';
import { showValue } from '../../wording.ts';
import { suggestionsFor, TypeSelect, ValueEditor, type ValueType } from './value-editor.tsx';

const MAX_LISTED = 200;

interface Props {
  snapshot: Snapshot & { listing: Listing };
  index: NameIndex;
  filter: string;
}

/** The values that a script sets, that the CSS compares with, or that are emulated. */
export function Values({ snapshot: { listing, values }, index, filter }: Props): JSX.Element {
  const { settings } = usePanel();
  const { rows, suggestions } = listing;
  // A row stays once it has been here, or emptying its field to type another value would remove it.
  const [seen] = useState(new Set<string>());
  for (const name of Object.keys(settings.emulation)) if (name.startsWith('--')) seen.add(name);
  const scripted = rows.filter(({ origin }) => origin === 'script');
  const all = [...new Set([...[...scripted, ...suggestions].map(({ name }) => name), ...seen])];
  const names = all.filter(
    (name) => name.startsWith('--') && name.toLowerCase().includes(filter.toLowerCase()),
  );
  const pageValueOf = (name: string): Value | null => {
    const row = index.find(name);
    return (row?.emulated ? row.pageValue : row && values[rows.indexOf(row)]) ?? null;
  };

  return (
    <section class="scroll values" aria-label="Script values">
      <AddValue listing={listing} index={index} />
      {!all.length && (
        <p class="state">
          This page sets no values. A script sets one with <code>CSS.customMedia.set('--cart-items', 3)</code>
          , and CSS tests it with <code>@media (--cart-items &gt; 0)</code>.
        </p>
      )}
      <ul>
        {names.slice(0, MAX_LISTED).map((name) => (
          <li key={name} class={name in settings.emulation ? 'is-emulated' : undefined} data-name={name}>
            <span class="label">
              <NameLink name={name} />
            </span>
            <span class="own">
              <span class="quiet">page:</span> <code>{showValue(pageValueOf(name))}</code>
            </span>
            <ValueEditor name={name} pageValue={pageValueOf(name)} listing={listing} />
          </li>
        ))}
      </ul>
      {names.length > MAX_LISTED && (
        <p class="state">{names.length - MAX_LISTED} more. Use the filter to find them.</p>
      )}
    </section>
  );
}

function AddValue({ listing, index }: { listing: Listing; index: NameIndex }): JSX.Element {
  const { controls } = usePanel();
  const [name, setName] = useState('');
  const [type, setType] = useState<ValueType>('number');
  const [text, setText] = useState('');
  const [error, setError] = useState('');

  const onSubmit = (event: Event): void => {
    event.preventDefault();
    const value =
      type === 'boolean'
        ? text !== 'false'
        : type === 'string'
          ? text
          : text.trim()
            ? Number(text)
            : Number.NaN;
    if (!/^--./.test(name.trim())) setError('A name starts with two dashes, as in --cart-items.');
    else if (typeof value === 'number' && !Number.isFinite(value))
      setError('Give a number, or choose another type.');
    else {
      controls.emulate(name.trim(), value);
      for (const clear of [setName, setText, setError]) clear('');
    }
  };
  const onText = (event: TargetedEvent<HTMLInputElement | HTMLSelectElement>): void =>
    setText(event.currentTarget.value);
  const known = new Set([
    ...listing.problems.flatMap(({ code, names }) => (code === 'undefined' ? names : [])),
    ...index.names,
  ]);

  return (
    <form class="add" onSubmit={onSubmit} noValidate>
      <input
        aria-label="Name to emulate"
        placeholder="--name"
        list="known-names"
        maxLength={1000}
        spellcheck={false}
        value={name}
        onInput={(event) => setName(event.currentTarget.value)}
      />
      <datalist id="known-names">
        {[...known]
          .filter((each) => each.includes(name))
          .slice(0, 50)
          .map((each) => (
            <option key={each} value={each} />
          ))}
      </datalist>
      <TypeSelect label="Type to emulate" type={type} onChange={setType} />
      {type === 'boolean' ? (
        <select aria-label="Value to emulate" value={text === 'false' ? 'false' : 'true'} onChange={onText}>
          <option>true</option>
          <option>false</option>
        </select>
      ) : (
        <input
          aria-label="Value to emulate"
          placeholder="value"
          list="tested-values"
          maxLength={1000}
          spellcheck={false}
          value={text}
          onInput={onText}
        />
      )}
      <datalist id="tested-values">
        {suggestionsFor(listing, name).map((value) => (
          <option key={showValue(value)} value={value} />
        ))}
      </datalist>
      <button type="submit">Add</button>
      <span class="caution" role="alert">
        {error}
      </span>
    </form>
  );
}
