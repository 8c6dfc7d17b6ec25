import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** The Clipboard API is closed to a panel in Chromium. */
function copyText(text: string): boolean {
  const supply = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', supply);
  const copied = document.execCommand('copy');
  document.removeEventListener('copy', supply);
  return copied;
}

export function CopyButton({
  text,
  label,
  title,
}: {
  text: string;
  label: ComponentChildren;
  title?: string;
}): JSX.Element {
  const [outcome, setOutcome] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setOutcome(''), 1500);
    return () => clearTimeout(timer);
  }, [outcome]);
  return (
    <button
      type="button"
      class="copy"
      title={title}
      aria-live="polite"
      onClick={() => setOutcome(copyText(text) ? 'Copied' : 'Not copied')}
    >
      {outcome || label}
    </button>
  );
}
