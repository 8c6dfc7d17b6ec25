import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Value } from '../../src/report/report.ts';
import type { Row } from '../../src/report/snapshot.ts';
import { showValue } from '../wording.ts';

const SIGNS = { true: '✓', false: '✕', unknown: '?', held: '=', loop: '↻', invalid: '!', inactive: '–' };

export type Mark = keyof typeof SIGNS;

export function markOf(value: Value | null, status: Row['status'] = 'active'): Mark {
  if (status === 'cyclic') return 'loop';
  if (status === 'invalid' || status === 'inactive') return status;
  return value === null ? 'unknown' : typeof value === 'boolean' ? `${value}` : 'held';
}

export const Sign = ({ mark }: { mark: Mark }): JSX.Element => (
  <span class={`sign is-${mark}`} aria-hidden="true">
    {SIGNS[mark]}
  </span>
);

/** A value as a sign and a word, so that colour is never all there is. It lights up for a moment when it changes. */
export function ValueMark({ value, status }: { value: Value | null; status?: Row['status'] }): JSX.Element {
  const mark = markOf(value, status);
  const text = mark === 'held' ? showValue(value) : mark;
  const element = useRef<HTMLSpanElement>(null);
  const shown = useRef(text);
  useLayoutEffect(() => {
    if (shown.current === text || !element.current) return;
    shown.current = text;
    const target = element.current.closest('.row') ?? element.current;
    target.animate(
      [{ boxShadow: 'inset 0 0 0 99px var(--flash)' }, { boxShadow: 'inset 0 0 0 99px transparent' }],
      { id: 'flip', duration: 1200, easing: 'ease-in' },
    );
  }, [text]);

  return (
    <span class={`value is-${mark}`} ref={element}>
      <Sign mark={mark} />
      {text}
    </span>
  );
}
