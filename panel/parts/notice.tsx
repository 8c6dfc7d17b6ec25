import type { ComponentChildren, JSX } from 'preact';
import type { Problem } from '../../src/report/report.ts';
import { useSurface } from '../context.ts';
import { SeverityIcon } from './problem-item.tsx';

export function Notice({
  severity,
  kind,
  children,
}: {
  severity: Problem['severity'];
  kind: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <div class={`notice is-${severity}`} data-notice={kind}>
      <SeverityIcon severity={severity} />
      {children}
    </div>
  );
}

/** Why the user's last action came to nothing. */
export function Warning({ text }: { text: string }): JSX.Element | null {
  const { warn } = useSurface();
  return text ? (
    <Notice severity="warning" kind="action">
      <span>{text}</span>
      <button type="button" class="close" aria-label="Dismiss" onClick={() => warn('')}>
        ✕
      </button>
    </Notice>
  ) : null;
}
