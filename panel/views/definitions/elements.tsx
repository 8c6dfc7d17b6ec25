import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { plural } from '../../../src/report/phrases.ts';
import { type MatchedElements, OUTLINE_LIFE } from '../../../src/report/snapshot.ts';
import { usePanel } from '../../context.ts';

/** No event tells of a change to the page's elements. Milliseconds between looks, and longer if a look is costly. */
const REST = 1000;
const FIRST_SHOWN = 8;

function useMatchedElements(id: string): MatchedElements | null {
  const { feed } = usePanel();
  const [matched, setMatched] = useState<MatchedElements | null>(null);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isWanted = true;
    const look = async (): Promise<void> => {
      const started = performance.now();
      const answer = await feed.elementsOf(id);
      if (!isWanted) return;
      setMatched(answer);
      timer = setTimeout(look, REST + Math.min(10 * (performance.now() - started), 10 * REST));
    };
    look();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [id]);
  return matched;
}

/** The elements that a row's rules match. Pointing at one outlines it on the page. */
export function Elements({ id }: { id: string }): JSX.Element | null {
  const { feed, warn } = usePanel();
  const matched = useMatchedElements(id);
  const [pointed, setPointed] = useState<number | null>(null);
  const [showsAll, setShowsAll] = useState(false);
  useEffect(() => {
    if (pointed === null) return undefined;
    feed.outline(pointed);
    const timer = setInterval(() => feed.outline(pointed), OUTLINE_LIFE / 3);
    return () => {
      clearInterval(timer);
      feed.outline(null);
    };
  }, [pointed]);
  if (!matched) return null;

  const { elements, more, unreached } = matched;
  const shown = showsAll ? elements : elements.slice(0, FIRST_SHOWN);
  const select = async (key: number): Promise<void> => {
    setPointed(null);
    const isSelected = await feed.inspect(key);
    warn(
      isSelected
        ? ''
        : "DevTools couldn't select it. It has left the page, or is in a frame that this browser keeps from extensions.",
    );
  };
  return (
    <>
      <h3>
        {elements.length
          ? `Its rules match ${plural(elements.length + more, 'element')}`
          : 'Its rules match no element'}
      </h3>
      <ul class="elements">
        {shown.map(({ key, name, isRendered }) => (
          <li key={key}>
            <button
              type="button"
              class="link name"
              title="Select it in the tree of elements"
              onPointerEnter={() => setPointed(key)}
              onPointerLeave={() => setPointed(null)}
              onFocus={() => setPointed(key)}
              onBlur={() => setPointed(null)}
              onClick={() => select(key)}
            >
              {name}
            </button>
            {!isRendered && <span class="quiet"> not shown now</span>}
          </li>
        ))}
        {elements.length > FIRST_SHOWN && (
          <li>
            <button
              type="button"
              class="link"
              aria-expanded={showsAll}
              onClick={() => setShowsAll(!showsAll)}
            >
              {showsAll ? 'Show fewer' : `Show ${elements.length - FIRST_SHOWN} more`}
            </button>
            {showsAll && more > 0 && <span class="quiet"> {more} more are not listed.</span>}
          </li>
        )}
      </ul>
      {unreached > 0 && (
        <p class="quiet">The browser hides the rules of {plural(unreached, 'sheet')} from another origin.</p>
      )}
    </>
  );
}
