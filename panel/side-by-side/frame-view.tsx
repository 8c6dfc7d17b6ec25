import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { listOfNames } from '../../src/report/phrases.ts';
import type { Frame } from './frame.ts';
import type { FrameSet } from './frame-set.ts';

/** Without `allow-top-navigation` no page can take the tab, and without `allow-modals` none can block it. */
const SANDBOX = 'allow-scripts allow-same-origin allow-forms allow-popups allow-downloads';

const MAX_NAMES = 30;

/** Why the frame doesn't show the page, or ''. */
function failureOf(frame: Frame, frames: FrameSet): string {
  const { phase, failure, status } = frame;
  if (phase === 'failed') return failure;
  if (phase !== 'shown' || !status) return '';
  if (!frames.isAtHome(frame))
    return `It went on to ${new URL(status.url).host || 'another document'}. This tab shows only ${frames.origin}.`;
  return status.isHidden ? 'It hides its body, as some pages do when they find themselves in a frame.' : '';
}

interface Props {
  frame: Frame;
  frames: FrameSet;
  scale: number;
  /** The names that set its state apart. */
  names: string[];
}

export function FrameView({ frame, frames, scale, names }: Props): JSX.Element {
  const element = useRef<HTMLIFrameElement>(null);
  useLayoutEffect(() => {
    frame.element = element.current;
    // A frame that the user has just added is one that they want to see.
    if (document.activeElement?.textContent === frame.state.label)
      element.current?.scrollIntoView({ block: 'nearest' });
    const observer = new IntersectionObserver((entries) =>
      frames.setInView(frame, !!entries.at(-1)?.isIntersecting),
    );
    observer.observe(element.current as HTMLIFrameElement);
    return () => {
      frame.element = null;
      observer.disconnect();
    };
  }, [frame]);

  const { state, phase, status } = frame;
  const { width, height } = state.viewport;
  const failure = failureOf(frame, frames);
  const colorScheme = state.emulation['prefers-color-scheme'] === 'dark' ? 'dark' : 'light';
  const title = state.label || 'First look';
  return (
    <li class="frame" data-label={state.label} data-phase={phase} style={{ width: `${width * scale}px` }}>
      <h2 title={title}>{title}</h2>
      <p class="facts" title={listOfNames(names, MAX_NAMES)}>
        {width} × {height} <code class="quiet">{listOfNames(names, MAX_NAMES)}</code>
      </p>
      <div class="screen" style={{ width: `${width * scale}px`, height: `${height * scale}px` }}>
        <iframe
          ref={element}
          name={frame.name}
          title={`${title}, ${width} px wide`}
          sandbox={SANDBOX}
          inert={!!failure}
          style={{ width: `${width}px`, height: `${height}px`, scale: `${scale}`, colorScheme }}
          onLoad={() => frame.loaded()}
        />
        {!status && !failure && <p class="cover quiet">{phase === 'waiting' ? 'Waiting…' : 'Loading…'}</p>}
        {failure && <Failure reason={failure} retry={() => frame.queue()} />}
        <div role="status">
          {!failure && !!status?.overflow && <p class="overflow">Scrolls sideways by {status.overflow} px</p>}
        </div>
      </div>
    </li>
  );
}

const Failure = ({ reason, retry }: { reason: string; retry(): void }): JSX.Element => (
  <div class="cover failure" role="alert">
    <p>
      <strong>The page can't be shown.</strong> {reason}
    </p>
    <button type="button" onClick={retry}>
      Try again
    </button>
  </div>
);
