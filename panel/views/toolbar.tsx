import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { FrameInfo } from '../../extension/messages.ts';
import { isLocal, setAlwaysRun, siteOf, watchSites } from '../../extension/sites.ts';
import { plural } from '../../src/report/phrases.ts';
import type { Listing } from '../../src/report/snapshot.ts';
import { usePanel } from '../context.ts';
import { SeverityIcon } from '../parts/problem-item.tsx';
import { SideBySideButton } from './emulation/side-by-side.tsx';

const VIEWS = {
  definitions: 'Names',
  problems: 'Problems',
  ruler: 'Ruler',
  features: 'Features',
  values: 'Values',
  trial: 'Try',
};

export type View = keyof typeof VIEWS;

interface Props {
  view: View;
  setView(view: View): void;
  filter: string;
  setFilter(filter: string): void;
  listing: Listing | undefined;
  frames: FrameInfo[];
  frameId: number;
}

export function Toolbar({ view, setView, filter, setFilter, listing, frames, frameId }: Props): JSX.Element {
  const { controls, feed, settings } = usePanel();
  const rules = listing?.problems.find(({ code }) => code === 'needs-evaluator')?.rules;
  const effect = rules
    ? `${plural(rules, 'rule')} here ${rules === 1 ? 'works' : 'work'} only with it. `
    : '';
  return (
    <header class="bar toolbar">
      <Tabs view={view} setView={setView} listing={listing} />
      <input
        type="search"
        class="filter"
        aria-label="Filter"
        placeholder="Filter"
        disabled={view === 'trial'}
        spellcheck={false}
        value={filter}
        onInput={(event) => setFilter(event.currentTarget.value)}
      />
      {frames.length > 1 && (
        <select
          class="frames"
          aria-label="Frame"
          value={frameId}
          onChange={(event) => feed.showFrame(Number(event.currentTarget.value))}
        >
          {frames.map(({ frameId: id, url }, position) => (
            <option key={id} value={id}>
              {id ? `${position}: ${url.replace(/^https?:\/\//, '').slice(0, 80)}` : 'top frame'}
            </option>
          ))}
        </select>
      )}
      <label title={`${effect}Turn it off to see the page as visitors get it.`}>
        <input
          type="checkbox"
          name="enabled"
          checked={settings.enabled}
          onChange={() => controls.configure({ enabled: !settings.enabled })}
        />
        Evaluator
      </label>
      <label title="Show the width and the names that are true on the page itself.">
        <input
          type="checkbox"
          name="label"
          checked={!!settings.label}
          onChange={() => controls.configure({ label: !settings.label })}
        />
        Label
      </label>
      <AlwaysRun url={frames.find((frame) => frame.frameId === 0)?.url} />
      <SideBySideButton />
      <SideBySideButton finds />
    </header>
  );
}

function Tabs({ view, setView, listing }: Pick<Props, 'view' | 'setView' | 'listing'>): JSX.Element {
  const views = Object.keys(VIEWS) as View[];
  const counts = (['error', 'warning'] as const).map((severity) => ({
    severity,
    count: listing?.problems.filter((problem) => problem.severity === severity).length,
  }));
  const onKeyDown = (event: KeyboardEvent): void => {
    const position = views.indexOf(view);
    const next = { ArrowRight: position + 1, ArrowLeft: position - 1, Home: 0, End: -1 }[event.key];
    const target = next === undefined ? undefined : views.at(next % views.length);
    if (!target) return;
    event.preventDefault();
    setView(target);
    document.getElementById(`tab-${target}`)?.focus();
  };
  return (
    <div role="tablist" aria-label="Views" onKeyDown={onKeyDown}>
      {views.map((each) => (
        <button
          key={each}
          id={`tab-${each}`}
          type="button"
          role="tab"
          aria-selected={each === view}
          aria-controls="view"
          tabIndex={each === view ? 0 : -1}
          onClick={() => setView(each)}
        >
          {each === 'definitions' && listing && !listing.rows.length ? 'Queries' : VIEWS[each]}
          {each === 'definitions' && !!listing?.rows.length && (
            <span class="count">{listing.rows.length}</span>
          )}
          {each === 'problems' &&
            counts.map(
              ({ severity, count }) =>
                !!count && (
                  <span key={severity} class={`count is-${severity}`}>
                    <SeverityIcon severity={severity} />
                    {count}
                  </span>
                ),
            )}
        </button>
      ))}
    </div>
  );
}

function AlwaysRun({ url }: { url: string | undefined }): JSX.Element | null {
  const [sites, setSites] = useState<string[]>([]);
  useEffect(() => watchSites(setSites), []);
  const site = siteOf(url);
  if (!site || isLocal(url)) return null;
  const on = sites.includes(site);
  return (
    <label title={`Run on ${site} also while DevTools is closed. The toolbar icon lists such sites.`}>
      <input type="checkbox" name="always" checked={on} onChange={() => setAlwaysRun(site, !on)} />
      Always run on this site
    </label>
  );
}
