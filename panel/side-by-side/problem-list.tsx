import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { whereOf } from '../../src/layout/search/problems.ts';
import { DEFAULT_WIDTHS } from '../../src/layout/search/widths.ts';
import { plural } from '../../src/report/phrases.ts';
import type { Location } from '../../src/report/report.ts';
import { ExcerptSchema } from '../connection/schema.ts';
import { useStore } from '../connection/store.ts';
import { ExcerptDrawer, type Opened } from '../views/excerpt.tsx';
import { showFile } from '../wording.ts';
import type { FrameSet } from './frame-set.ts';
import type { ProblemSearch, SearchResult } from './problem-search.ts';

function summaryOf({ phase, problems, remarks }: SearchResult): string {
  const count = problems.length ? plural(problems.length, 'problem') : 'No problems';
  if (phase === 'done')
    return remarks.length
      ? `${count} in what was searched`
      : `${count} from ${DEFAULT_WIDTHS.join(' to ')} px`;
  return phase === 'stopped' ? 'Stopped before the end' : 'Searching…';
}

export function ProblemList({
  search,
  frames,
}: {
  search: ProblemSearch;
  frames: FrameSet;
}): JSX.Element | null {
  const result = useStore(search);
  const [opened, setOpened] = useState<Opened | null>(null);
  const { phase, progress, problems, remarks, shown } = result;
  if (phase === 'closed') return null;
  const open = async (location: Location): Promise<void> => {
    const excerpt = await frames.frameToAsk()?.ask({ method: 'excerpt', argument: location }, ExcerptSchema);
    setOpened({ location, excerpt: excerpt ?? null });
  };
  const isSearching = phase === 'searching';
  return (
    <aside class="problems" aria-label="Problems" data-phase={phase}>
      <div class="title">
        <h2 aria-live="polite">{summaryOf(result)}</h2>
        <button type="button" class="again" onClick={() => (isSearching ? search.stop() : search.start())}>
          {isSearching ? 'Stop' : 'Search again'}
        </button>
        <button type="button" class="close" aria-label="Close the problems" onClick={() => search.close()}>
          ✕
        </button>
      </div>
      {isSearching && <p class="progress quiet">{progress}</p>}
      <ul>
        {problems.map((listed) => {
          const { problem } = listed;
          const { code, message, names, location } = problem;
          return (
            <li key={message + problem.widths}>
              <button
                type="button"
                class="problem"
                aria-current={listed === shown}
                title={`Show it at ${listed.width} px`}
                onClick={() => search.show(listed)}
              >
                <strong>{whereOf(problem, DEFAULT_WIDTHS)}</strong> <span class="quiet">{code}</span>
                <span class="message">{message}</span>
              </button>
              {location && (
                <button
                  type="button"
                  class="link"
                  title="Show the query's source"
                  onClick={() => open(location)}
                >
                  <code>{names.join(', ')}</code> {showFile(location)}:{location.line}
                </button>
              )}
            </li>
          );
        })}
        {remarks.map((remark) => (
          <li key={remark} class="remark caution">
            {remark}
          </li>
        ))}
      </ul>
      {opened && <ExcerptDrawer opened={opened} close={() => setOpened(null)} />}
    </aside>
  );
}
