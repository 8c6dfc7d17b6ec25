import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Value } from '../../src/report/report.ts';
import type { ElementBlock, ElementReport } from '../../src/report/snapshot.ts';
import { useSurface } from '../context.ts';
import { describeWidths } from '../layout/widths.ts';
import { SourceLink } from '../parts/links.tsx';
import { markOf, ValueMark } from '../parts/value-mark.tsx';
import { WidthTrack } from '../parts/width-track.tsx';

type EmulationChanges = Record<string, Value | null>;

const EVERY_WIDTH = { from: 0, to: null, includesFrom: true, includesTo: false };

const describe = (changes: EmulationChanges): string =>
  Object.entries(changes)
    .map(([name, value]) => (value === null ? `let go of ${name}` : `${name}: ${value}`))
    .join(', ');

/** One media rule with what it says of the element. Its height doesn't depend on whether it applies. */
export function AuthoredRule({
  block,
  scale,
  report,
}: {
  block: ElementBlock;
  scale: number;
  report: ElementReport;
}): JSX.Element {
  const { controls, settings } = useSurface();
  const { queries, inferred, value, deciders, location, widths, cure, rules } = block;
  const [made, setMade] = useState<{ changes: EmulationChanges; undo: EmulationChanges } | null>(null);
  const isPressed =
    !!made &&
    Object.entries(made.changes).every(([name, each]) => (settings.emulation[name] ?? null) === each);
  const toggle = (): void => {
    const undo = Object.fromEntries(
      Object.keys(cure ?? {}).map((name) => [name, settings.emulation[name] ?? null]),
    );
    controls.emulateAll(isPressed ? made.undo : (cure ?? {}));
    setMade(isPressed || !cure ? null : { changes: cure, undo });
  };
  const why = deciders
    .map(({ text, value: each, note }) => `${text} is ${each ?? 'unknown'}${note ? `: ${note}` : ''}`)
    .join('; ');
  const hint = isPressed
    ? 'Undo'
    : cure
      ? `Emulate ${describe(cure)}`
      : value
        ? 'It applies now'
        : 'Nothing that can be emulated makes it apply';

  return (
    <li class={`block is-${markOf(value)}`}>
      <div class="line">
        <h2>
          {queries.map((query, index) => (
            <code key={`${index} ${query}`}>
              <span class="quiet">@media</span> {query}{' '}
            </code>
          ))}
          {inferred && <span class="quiet">inferred</span>}
        </h2>
        <SourceLink location={location} />
      </div>
      <div class="line verdict">
        <ValueMark value={value} />
        <span class="why" title={why}>
          {why}
        </span>
      </div>
      <div class="line mini">
        <WidthTrack
          widths={widths ?? (value ? [EVERY_WIDTH] : [])}
          scale={scale}
          now={report.viewport.width}
          canSet={report.isTop}
        />
        <span class="range" title={widths ? describeWidths(widths) : undefined}>
          {widths && describeWidths(widths)}
        </span>
        <span class="toggles">
          <button
            type="button"
            aria-pressed={isPressed}
            aria-disabled={!cure && !isPressed}
            title={hint}
            onClick={toggle}
          >
            Make it apply
          </button>
        </span>
      </div>
      {rules.map(({ selector, declarations, blocks }, index) => (
        <pre key={`${index} ${selector}`}>
          {blocks.length > 0 && <span class="quiet">{blocks.join(' ')} </span>}
          <strong>{selector}</strong> {`{ ${declarations} }`}
        </pre>
      ))}
    </li>
  );
}
