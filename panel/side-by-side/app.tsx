import type { JSX, TargetedSubmitEvent } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { State } from '../../src/report/report.ts';
import { useStore } from '../connection/store.ts';
import { BoundariesSchema } from './answers.ts';
import type { Frame } from './frame.ts';
import type { FrameSet } from './frame-set.ts';
import { FrameView } from './frame-view.tsx';
import { ProblemList } from './problem-list.tsx';
import type { ProblemSearch } from './problem-search.ts';
import { scaleToFit, scaleToRead } from './scale.ts';
import { MAX_WIDTH, MIN_WIDTH, WidthHandle } from './width-handle.tsx';

const ZOOMS = [50, 75, 100];
const MAX_BUTTONS = 200;

/** For each state, the names that tell it from the others. Those that are true in the fewest layouts come first. */
function tellingNames(states: State[]): (state: State) => string[] {
  const layouts = states.filter(({ kind }) => kind === 'layout');
  const counts = new Map<string, number>();
  for (const { names } of layouts) for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  const countOf = (name: string): number => counts.get(name) ?? 0;
  return ({ names, label }) => {
    const isInLabel = (name: string): number => Number(`-${label}-`.includes(`${name.slice(1)}-`));
    return names
      .filter((name) => countOf(name) < layouts.length)
      .sort((a, b) => isInLabel(b) - isInLabel(a) || countOf(a) - countOf(b));
  };
}

/** The layout that has this width too, since no boundary lies between the two. */
const layoutAt = (width: number, states: State[], boundaries: number[]): State | undefined =>
  states.find(
    ({ kind, viewport }) =>
      kind === 'layout' && boundaries.every((each) => each > width === each > viewport.width),
  );

export function App({ frames, search }: { frames: FrameSet; search: ProblemSearch }): JSX.Element {
  const { url, states, error, notice, emulations, emulated, frames: shown, added } = useStore(frames);
  useStore(search);
  const [boundaries, setBoundaries] = useState<number[] | null>(null);
  const asked = added.length > 0 && frames.frameToAsk();
  useEffect(() => {
    if (!asked) return;
    asked
      .ask({ method: 'boundaries', argument: null }, BoundariesSchema)
      .then((all) => all && setBoundaries(all.map(({ width }) => width)));
  }, [asked, states]);
  // A new scale would move the edge that is being dragged.
  const [heldScale, setHeldScale] = useState(0);
  const [zoom, setZoom] = useState(0);
  const list = useRef<HTMLUListElement>(null);
  const [room, setRoom] = useState({ width: innerWidth, height: innerHeight });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => entry && setRoom(entry.contentRect));
    observer.observe(list.current as HTMLUListElement);
    return () => observer.disconnect();
  }, []);
  // A frame that is large enough to read may be taller than the room.
  search.problemFrames.onRevealed = ({ element }, top) => {
    const [shownAt, around] = [element, list.current as HTMLUListElement].map((each) =>
      each.getBoundingClientRect(),
    ) as [DOMRect, DOMRect];
    const y = shownAt.top + (top * shownAt.height) / element.offsetHeight;
    if (y < around.top || y > around.bottom - 80)
      list.current?.scrollBy({ top: y - around.top - around.height / 2 });
  };
  const namesOf = useMemo(() => tellingNames(states ?? []), [states]);
  const sizes = shown.map(({ state }) => state.viewport);
  const fitting = heldScale || scaleToFit(sizes, room);
  const scale = zoom / 100 || fitting;

  const viewOf = (frame: Frame): JSX.Element => {
    const { width } = frame.state.viewport;
    const own = frame === search.problemFrames.frame ? scaleToRead(frame.state.viewport, room, scale) : scale;
    const isAdded = added.includes(frame);
    const named = isAdded ? boundaries && layoutAt(width, states ?? [], boundaries) : frame.state;
    const handle = (
      <WidthHandle
        width={width}
        scale={own}
        boundaries={boundaries ?? []}
        resize={(wanted) => frames.resize(frame, wanted)}
        setDragging={(isDragging) => setHeldScale(isDragging ? fitting : 0)}
      />
    );
    return (
      <FrameView
        key={frame.key}
        frame={frame}
        frames={frames}
        scale={own}
        names={named ? namesOf(named) : []}
        handle={isAdded ? handle : undefined}
      />
    );
  };

  const addWidth = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    frames.add((event.currentTarget.firstElementChild as HTMLInputElement).valueAsNumber);
    event.currentTarget.reset();
  };

  const buttons = (kind: State['kind'], legend: string): JSX.Element | false => {
    const ofKind = (states ?? []).filter((state) => state.kind === kind);
    return (
      ofKind.length > 0 && (
        <fieldset class={`toggles ${kind}s`}>
          <legend class="quiet">{legend}</legend>
          {ofKind.slice(0, MAX_BUTTONS).map((state) => (
            <button
              key={state.label}
              type="button"
              aria-pressed={shown.some((frame) => frame.state === state)}
              title={`${state.viewport.width} × ${state.viewport.height}`}
              onClick={() => frames.toggle(state)}
            >
              {state.label}
            </button>
          ))}
          {ofKind.length > MAX_BUTTONS && <span class="quiet">and {ofKind.length - MAX_BUTTONS} more</span>}
        </fieldset>
      )
    );
  };

  return (
    <>
      <header>
        <div class="address">
          <h1>Side by side</h1>
          <a href={url} target="_blank" rel="noreferrer" title="Open this page in a tab of its own">
            {url}
          </a>
          <button
            type="button"
            class="reload"
            title="Load the page anew in every frame"
            onClick={() => frames.reload()}
          >
            Reload
          </button>
          <label>
            Emulate{' '}
            <select
              name="emulate"
              disabled={!states}
              onChange={(event) => frames.emulate(event.currentTarget.value)}
            >
              <option value="">nothing</option>
              {emulations.slice(0, MAX_BUTTONS).map(({ label }) => (
                <option key={label} value={label} selected={label === emulated}>
                  {label}
                </option>
              ))}
            </select>
          </label>
          <label>
            Zoom{' '}
            <select name="zoom" value={zoom} onChange={(event) => setZoom(Number(event.currentTarget.value))}>
              <option value={0}>Fit ({Math.round(fitting * 100)}%)</option>
              {ZOOMS.map((percent) => (
                <option key={percent} value={percent}>
                  {percent}%
                </option>
              ))}
            </select>
          </label>
          <form onSubmit={addWidth}>
            <input
              type="number"
              name="width"
              aria-label="Width of a new frame"
              placeholder="Width"
              min={MIN_WIDTH}
              max={MAX_WIDTH}
              required
            />{' '}
            <button type="submit" disabled={!states}>
              Add frame
            </button>
          </form>
          <button
            type="button"
            class="find"
            title="Find the widths at which this page breaks"
            onClick={() => search.start()}
          >
            Find problems
          </button>
        </div>
        <div class="states">
          {buttons('layout', 'Layouts')}
          {buttons('variant', 'Add')}
          <p class={error || notice ? 'caution' : 'quiet'} role="status">
            {error || notice || (!states && shown[0]?.phase !== 'failed' && "Finding the page's layouts…")}
          </p>
        </div>
      </header>
      <main>
        <ul ref={list} aria-label="Frames" tabIndex={0}>
          {shown.map(viewOf)}
        </ul>
        <ProblemList search={search} frames={frames} />
      </main>
      <div class="hidden">
        <slot name="hidden" />
      </div>
    </>
  );
}
