import type { JSX } from 'preact';
import type { Value } from '../../../src/report/report.ts';
import { type Panel, usePanel } from '../../context.ts';
import type { Line } from '../../layout/rows.ts';
import { widthWithin } from '../../layout/widths.ts';

/** The one click that brings about a state in which a row holds. Unlike forcing, that is a state which a visitor can have. */
interface Offer {
  /** Absent where it takes more than a width. */
  width?: number;
  label: string;
  isPressed: boolean;
  /** Absent while the row holds anyway. */
  act?(): void;
}

export function offerFor(line: Line, value: Value | null, panel: Panel): Offer | null {
  const { controls, settings, feed } = panel;
  const { id, status, query, widths } = line;
  const subject = line.name || query;
  const isPressed = controls.isCured(id);
  const width = isPressed || feed.state.frameId ? undefined : widthWithin(widths);
  if (width !== undefined) {
    // A name that is forced stays so at any width.
    const isForced = Object.hasOwn(settings.emulation, line.name);
    const isSet = settings.emulation.width === width && !isForced;
    const label = `Emulate a width of ${width} px, at which ${subject} holds`;
    const changes = { ...(isForced && { [line.name]: null }), width: isSet ? null : width };
    return { width, label, isPressed: isSet, act: () => controls.emulateAll(changes) };
  }
  if (status !== 'active' || typeof value !== 'boolean' || /^(?:true|false|)$/i.test(query)) return null;
  const label = `Make it apply: ${subject}`;
  if (isPressed) return { label, isPressed, act: () => controls.undoCure(id) };
  if (value) return { label: `${subject} applies now`, isPressed };
  const act = async (): Promise<void> => {
    const cure = await feed.cure(id);
    if (cure) controls.cure(id, cure);
    panel.warn(cure ? '' : `Nothing that can be emulated makes ${subject} apply.`);
  };
  return { label, isPressed, act };
}

/** In the table it is small, and the key W stands for it. */
export function TryButton({
  line,
  value,
  compact,
}: {
  line: Line;
  value: Value | null;
  compact?: boolean;
}): JSX.Element | null {
  const offer = offerFor(line, value, usePanel());
  if (!offer) return null;
  const { width, label, isPressed, act } = offer;
  const onClick = (event: Event): void => {
    event.stopPropagation();
    act?.();
  };
  return (
    <span class="toggles">
      <button
        type="button"
        class={width === undefined ? 'try apply' : 'try width'}
        aria-pressed={isPressed}
        aria-disabled={!act}
        aria-label={label}
        title={label}
        tabIndex={compact ? -1 : undefined}
        onClick={onClick}
      >
        {width === undefined ? (compact ? 'Apply' : 'Make it apply') : compact ? width : `at ${width} px`}
      </button>
    </span>
  );
}
