import type { JSX } from 'preact';
import type { ExplainedTerm } from '../../src/report/report.ts';
import { NameLink } from './links.tsx';
import { ValueMark } from './value-mark.tsx';

const OPERATORS: Partial<Record<ExplainedTerm['kind'], string>> = { and: 'all of', or: 'any of', not: 'not' };

function Term({ term }: { term: ExplainedTerm }): JSX.Element {
  const { kind, text, name, value, note, children } = term;
  const decides = term.decisive && !children.length;
  return (
    <li>
      <div class={decides ? 'term decides' : 'term'}>
        <ValueMark value={value} />
        <span class="text">
          {OPERATORS[kind] ? (
            <span title={text}>{OPERATORS[kind]}</span>
          ) : name ? (
            <NameLink name={name} text={text} />
          ) : (
            <code>{text}</code>
          )}
          {note && <span class="quiet"> {note}</span>}
          {decides && <span class="tag">decides</span>}
        </span>
      </div>
      {children.length > 0 && (
        <ul>
          {children.map((child, index) => (
            <Term key={`${index} ${child.text}`} term={child} />
          ))}
        </ul>
      )}
    </li>
  );
}

export const TermTree = ({ root }: { root: ExplainedTerm }): JSX.Element => (
  <ul class="tree" aria-label="The terms of the query">
    <Term key={root.text} term={root} />
  </ul>
);
