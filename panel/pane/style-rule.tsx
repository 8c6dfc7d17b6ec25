import type { JSX } from 'preact';
import type { ElementBlock } from '../../src/report/snapshot.ts';
import { SourceLink } from '../parts/links.tsx';

/** One declaration as the browser writes it. A semicolon in a string doesn't end it. */
const DECLARATION = /((?:"(?:\\.|[^"\\])*"|[^;\s])(?:"(?:\\.|[^"\\])*"|[^;])*;?)/;

/** A rule with its declarations. Those that never win are struck through. */
export function StyleRule({
  selectors,
  declarations,
  blocks,
  beaten,
}: ElementBlock['rules'][0]): JSX.Element {
  const isBeaten = (text: string): boolean =>
    !!beaten?.properties.some((name) => text.startsWith(`${name}:`));
  return (
    <>
      <pre>
        {blocks.length > 0 && <span class="quiet">{blocks.join(' ')} </span>}
        <strong>{selectors.join(' { ')}</strong>
        {' { '}
        {declarations.split(DECLARATION).map((text) => (isBeaten(text) ? <s key={text}>{text}</s> : text))}
        {' }'.repeat(selectors.length)}
      </pre>
      {beaten && (
        <p class="line beaten">
          <span class="caution">
            Never wins: <code>{beaten.selector}</code> under <code>{beaten.query}</code> comes later.
          </span>
          <SourceLink location={beaten.location} />
        </p>
      )}
    </>
  );
}
