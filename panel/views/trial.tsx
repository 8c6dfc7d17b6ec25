import type { JSX, TargetedEvent } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { EMULABLE_NAMES } from '../../src/features/table.ts';
import type { Explanation } from '../../src/report/report.ts';
import { usePanel } from '../context.ts';
import { CopyButton } from '../parts/copy-button.tsx';
import { ProblemItems } from '../parts/problem-item.tsx';
import { TermTree } from '../parts/term-tree.tsx';

const MAX_COMPLETIONS = 8;

/** The names that could finish the word before the caret. Those that start with it come first. */
function completionsOf(word: string, names: string[]): string[] {
  const wanted = word.toLowerCase();
  if (!wanted || names.includes(word)) return [];
  const stem = wanted.startsWith('--') ? wanted.slice(2) : null;
  const starting = names.filter((name) => name.toLowerCase().startsWith(wanted));
  const holding = stem
    ? names.filter((name) => name.startsWith('--') && name.toLowerCase().includes(stem))
    : [];
  return [...new Set([...starting, ...holding])].slice(0, MAX_COMPLETIONS);
}

export function Trial({
  query,
  trial,
  names,
}: {
  query: string;
  trial: Explanation | null;
  names: string[];
}): JSX.Element {
  const { feed } = usePanel();
  const input = useRef<HTMLInputElement>(null);
  /** Where the word being completed ends, or null while the list is closed. */
  const [caret, setCaret] = useState<number | null>(null);
  const [active, setActive] = useState(0);
  const word =
    caret === null ? '' : (/[^\s(),:<>=]*$/.exec(query.slice(Math.max(0, caret - 200), caret))?.[0] ?? '');
  const completions = completionsOf(word, [...names, ...EMULABLE_NAMES]);

  const complete = (name: string): void => {
    const field = input.current as HTMLInputElement;
    const before = query.slice(0, (caret ?? 0) - word.length);
    const after = query.slice(caret ?? 0).replace(/^[^\s(),:<>=]*/, '');
    const term = /\(\s*$|[<>=]\s*$/.test(before) ? name : `(${name})`;
    field.value = before + term + after;
    field.setSelectionRange(before.length + term.length, before.length + term.length);
    setCaret(null);
    feed.tryQuery(field.value);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const choice = completions[active];
    if (choice === undefined) return;
    if (event.key === 'ArrowDown' || event.key === 'ArrowUp')
      setActive((active + (event.key === 'ArrowDown' ? 1 : completions.length - 1)) % completions.length);
    else if (event.key === 'Enter' || (event.key === 'Tab' && !event.shiftKey)) complete(choice);
    else if (event.key === 'Escape') setCaret(null);
    else return;
    event.preventDefault();
    // DevTools would open its drawer on Escape.
    event.stopPropagation();
  };
  const onInput = ({ currentTarget }: TargetedEvent<HTMLInputElement>): void => {
    setCaret(currentTarget.selectionStart);
    setActive(0);
    feed.tryQuery(currentTarget.value);
  };

  return (
    <section class="scroll trial" aria-label="Try a query">
      <div class="field">
        <code aria-hidden="true">@media</code>
        <input
          ref={input}
          role="combobox"
          aria-label="Media query to try"
          aria-autocomplete="list"
          aria-controls="completions"
          aria-expanded={completions.length > 0}
          aria-activedescendant={completions.length ? `completion-${active}` : undefined}
          placeholder={`(${names[0] ?? '--narrow'}) and (light-level: dim)`}
          autocomplete="off"
          spellcheck={false}
          value={query}
          onInput={onInput}
          onKeyDown={onKeyDown}
          onBlur={() => setCaret(null)}
        />
        <div id="completions" role="listbox" aria-label="Names" hidden={!completions.length}>
          {completions.map((name, position) => (
            <div
              key={name}
              id={`completion-${position}`}
              role="option"
              tabIndex={-1}
              aria-selected={position === active}
              onMouseDown={(event) => {
                event.preventDefault();
                complete(name);
              }}
            >
              {name}
            </div>
          ))}
        </div>
      </div>
      {trial && query.trim() ? (
        <>
          <div class="content">
            <p role="status">
              <strong>{trial.matches ? 'Matches.' : "Doesn't match."}</strong> It comes to{' '}
              <code class="resolved">{trial.resolved}</code>{' '}
              <CopyButton text={trial.resolved} label="Copy" title="Copy the resolved query" />
            </p>
            <TermTree root={trial.tree} />
          </div>
          <ProblemItems problems={trial.problems} />
        </>
      ) : (
        <p class="state">Type any media query to see whether it matches this page now, and why.</p>
      )}
    </section>
  );
}
