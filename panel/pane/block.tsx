import type { JSX } from 'preact';
import type { Cure, ElementBlock, ElementReport } from '../../src/report/snapshot.ts';
import { useSurface } from '../context.ts';
import { describeWidths } from '../layout/widths.ts';
import { SourceLink } from '../parts/links.tsx';
import { markOf, ValueMark } from '../parts/value-mark.tsx';
import { WidthTrack } from '../parts/width-track.tsx';
import { StyleRule } from './style-rule.tsx';

const EVERY_WIDTH = { from: 0, to: null, includesFrom: true, includesTo: false };

const describe = (changes: Cure): string =>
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
  const { controls } = useSurface();
  const { queries, inferred, value, deciders, location, widths, cure, rules } = block;
  const key = queries.join('\n');
  const isPressed = controls.isCured(key);
  const toggle = (): void => {
    if (isPressed) controls.undoCure(key);
    else if (cure) controls.cure(key, cure);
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
      {rules.map((rule, index) => (
        <StyleRule key={`${index} ${rule.selectors}`} {...rule} />
      ))}
    </li>
  );
}
