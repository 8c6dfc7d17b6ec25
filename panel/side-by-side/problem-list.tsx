import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { declarationOf, whereOf } from '../../src/layout/problem/wording.ts';
import { DEFAULT_WIDTHS } from '../../src/layout/search/widths.ts';
import { plural } from '../../src/report/phrases.ts';
import type { Location } from '../../src/report/report.ts';
import { ExcerptSchema } from '../connection/schema.ts';
import { useStore } from '../connection/store.ts';
import { CopyButton } from '../parts/copy-button.tsx';
import { ExcerptDrawer, type Opened } from '../views/excerpt.tsx';
import { showFile } from '../wording.ts';
import type { FrameSet } from './frame-set.ts';
import type { Listed } from './problem-frames.ts';
import type { ProblemSearch, SearchResult } from './problem-search.ts';

function summaryOf({ phase, problems, unchecked }: SearchResult): string {
  if (phase !== 'done') return phase === 'stopped' ? 'Stopped before the end' : 'Searching…';
  const count = plural(problems.length, 'problem');
  if (unchecked.length) return problems.length ? `Incomplete: ${count} so far` : 'Incomplete';
  return `${problems.length ? count : 'No problems'} from ${DEFAULT_WIDTHS.join(' to ')} px`;
}

interface ItemProps {
  listed: Listed;
  search: ProblemSearch;
  open(location: Location): void;
}

function ProblemItem({ listed, search, open }: ItemProps): JSX.Element {
  const { shown, tried } = search.state;
  const { problem, found } = listed;
  const { code, message, names, location, cause, cure } = problem;
  const linkTo = (place: Location, title: string, label = ''): JSX.Element => (
    <button type="button" class="link" title={title} onClick={() => open(place)}>
      {label && <code>{label} </code>}
      {showFile(place)}:{place.line}
    </button>
  );
  return (
    <li>
      <button
        type="button"
        class="problem"
        aria-current={listed === shown}
        title={`Show it at ${found.span.width} px`}
        onClick={() => search.show(listed)}
      >
        <strong>{whereOf(problem, DEFAULT_WIDTHS)}</strong> <span class="quiet">{code}</span>
        <span class="message">{message}</span>
      </button>
      <dl>
        {location && <dt>Query</dt>}
        {location && <dd class="query">{linkTo(location, "Show the query's source", names.join(', '))}</dd>}
        {cause && <dt>Cause</dt>}
        {cause && (
          <dd class="cause">
            <code>{declarationOf(cause)}</code>{' '}
            {cause.location && linkTo(cause.location, "Show the declaration's source")}
          </dd>
        )}
        {cure && <dt>Cure</dt>}
        {cure && (
          <dd class="cure">
            <code>{cure}</code>
            <div>
              <button
                type="button"
                class="try"
                title="Apply the cure in the frames. No file is changed"
                onClick={() => search.toggleCure(listed)}
              >
                {tried.includes(listed) ? 'Undo' : 'Try'}
              </button>{' '}
              <CopyButton text={cure} label="Copy" title="Copy the CSS" />
            </div>
          </dd>
        )}
      </dl>
    </li>
  );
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
  const { phase, progress, problems, unchecked, notes } = result;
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
        <button
          type="button"
          class="again"
          onClick={() => (isSearching ? search.stop() : search.startAgain())}
        >
          {isSearching ? 'Stop' : 'Search again'}
        </button>
        <button type="button" class="close" aria-label="Close the problems" onClick={() => search.close()}>
          ✕
        </button>
      </div>
      {isSearching && <p class="progress quiet">{progress}</p>}
      <ul>
        {unchecked.map((sentence) => (
          <li key={sentence} class="remark caution">
            {sentence}
          </li>
        ))}
        {problems.map((listed) => (
          <ProblemItem key={listed.problem.message + listed.problem.widths} {...{ listed, search, open }} />
        ))}
        {notes.map((sentence) => (
          <li key={sentence} class="remark quiet">
            {sentence}
          </li>
        ))}
      </ul>
      {opened && <ExcerptDrawer opened={opened} close={() => setOpened(null)} />}
    </aside>
  );
}
