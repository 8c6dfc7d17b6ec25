import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { brief, listOfNames } from '../../src/report/phrases.ts';
import type { Frame } from './frame.ts';
import type { FrameSet } from './frame-set.ts';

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
  /** For a frame that the user has added. */
  handle?: JSX.Element;
}

export function FrameView({ frame, frames, scale, names, handle }: Props): JSX.Element {
  const screen = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = screen.current as HTMLDivElement;
    // A frame that the user has just added is one that they want to see.
    const { activeElement } = element.getRootNode() as ShadowRoot;
    if (handle || activeElement?.textContent === frame.state.label)
      element.scrollIntoView({ block: 'nearest' });
    const observer = new IntersectionObserver((entries) =>
      frames.setInView(frame, !!entries.at(-1)?.isIntersecting),
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, [frame]);

  const { state, phase, status, overflow } = frame;
  const { width, height } = state.viewport;
  const failure = failureOf(frame, frames);
  useLayoutEffect(() => {
    frame.element.inert = !!failure;
  }, [frame, failure]);
  const title = state.label || 'First look';
  return (
    <li
      class="frame"
      data-label={state.label}
      data-phase={phase}
      style={{ width: `${width * scale}px`, '--scale': scale }}
    >
      <div class="title">
        <h2 title={title}>{title}</h2>
        <span class="size quiet">
          {width} × {height}
        </span>
        {handle && (
          <button
            type="button"
            class="close"
            aria-label="Remove this frame"
            onClick={() => frames.remove(frame)}
          >
            ✕
          </button>
        )}
      </div>
      <p class="names" title={listOfNames(names, MAX_NAMES)}>
        {names.slice(0, MAX_NAMES).map((name) => (
          <code key={name}>{name} </code>
        ))}
      </p>
      <div class="screen" ref={screen} style={{ width: `${width * scale}px`, height: `${height * scale}px` }}>
        <div class="viewport">
          <slot name={frame.key} />
        </div>
        {!status && !failure && <p class="cover quiet">{phase === 'waiting' ? 'Waiting…' : 'Loading…'}</p>}
        {failure && <Failure reason={failure} retry={() => frame.queue()} />}
        <div role="status">
          {!failure && overflow && (
            <p class="overflow">
              {overflow.isOfPage ? 'Scrolls' : 'Its main area scrolls'} sideways by {overflow.pixels} px:{' '}
              {brief(overflow.element.label)}
            </p>
          )}
        </div>
        {handle}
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
