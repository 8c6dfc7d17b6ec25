import type { JSX } from 'preact';
import { askBackground, tabId } from '../../connection/devtools.ts';
import { useSurface } from '../../context.ts';
import { Notice } from '../../parts/notice.tsx';

/** With `finds`, the view searches for layout problems at once. */
export function SideBySideButton({ finds }: { finds?: boolean }): JSX.Element {
  const { warn } = useSurface();
  const open = async (): Promise<void> =>
    warn(
      (await askBackground<string>({ type: 'open-side-by-side', tabId, finds })) ??
        "The extension didn't answer. Try again.",
    );
  return (
    <button
      type="button"
      class={finds ? 'find-problems' : 'side-by-side'}
      title={`${finds ? 'Find the widths at which this page breaks' : 'Show this page in each of its layouts'}, in a new tab`}
      onClick={open}
    >
      {finds ? 'Find problems' : 'Side by side'}
    </button>
  );
}

/** A phone's styles stretched over a desktop window are nothing that a visitor ever sees. */
export function WidthNotice(): JSX.Element | null {
  const { width } = useSurface().settings.emulation;
  return width === undefined ? null : (
    <Notice severity="info" kind="width">
      <span>Queries see a width of {width} px, but the window keeps its size.</span>
      <SideBySideButton />
    </Notice>
  );
}
