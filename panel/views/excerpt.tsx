import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Location } from '../../src/report/report.ts';
import type { Excerpt } from '../../src/report/snapshot.ts';
import { showFile } from '../wording.ts';

export interface Opened {
  location: Location;
  excerpt: Excerpt | null;
}

/** Shows a position that the Sources panel can't. It takes the focus, and gives it back when it closes. */
export function ExcerptDrawer({ opened, close }: { opened: Opened; close(): void }): JSX.Element {
  const { location, excerpt } = opened;
  const drawer = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const opener = (drawer.current?.getRootNode() as Document | ShadowRoot | undefined)
      ?.activeElement as HTMLElement | null;
    drawer.current?.focus();
    drawer.current?.querySelector('mark')?.scrollIntoView({ block: 'center' });
    return () => opener?.focus();
  }, [opened]);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape') return;
    event.preventDefault();
    event.stopPropagation();
    close();
  };

  return (
    <section class="excerpt" aria-label="Source" ref={drawer} tabIndex={0} onKeyDown={onKeyDown}>
      <header>
        <h2 title={location.url.slice(0, 300)}>
          {showFile(location)}:{location.line}:{location.column}
        </h2>
        <button type="button" class="close" aria-label="Close the source" onClick={close}>
          ✕
        </button>
      </header>
      {!excerpt && <p class="state">The text of this sheet is not available.</p>}
      <pre>
        {excerpt?.lines.map((text, offset) => {
          const line = excerpt.firstLine + offset;
          const at = location.column - excerpt.firstColumn;
          const [marked = ''] = /^[^;{]*;?/.exec(text.slice(at)) ?? [];
          return (
            <div key={line}>
              <span class="number">{line}</span>
              {excerpt.firstColumn > 1 && '…'}
              {line === location.line
                ? [text.slice(0, at), <mark key="mark">{marked}</mark>, text.slice(at + marked.length)]
                : text}
            </div>
          );
        })}
      </pre>
    </section>
  );
}
