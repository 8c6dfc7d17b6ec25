import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Controls } from './connection/controls.ts';
import { openInSources } from './connection/devtools.ts';
import type { Feed } from './connection/feed.ts';
import { useStore } from './connection/store.ts';
import { type Panel, SurfaceContext } from './context.ts';
import { unusedByLibrary } from './layout/libraries.ts';
import { NameIndex } from './layout/names.ts';
import { matchesFilter } from './layout/order.ts';
import { linesOf } from './layout/rows.ts';
import { useRelevant } from './parts/use-relevant.ts';
import { ConnectionState } from './views/connection-state.tsx';
import { Definitions } from './views/definitions/definitions.tsx';
import { EmulationBar } from './views/emulation/bar.tsx';
import { Features } from './views/emulation/features.tsx';
import { Values } from './views/emulation/values.tsx';
import { ExcerptDrawer, type Opened } from './views/excerpt.tsx';
import { Notices } from './views/notices.tsx';
import { Problems } from './views/problems.tsx';
import { Ruler } from './views/ruler/ruler.tsx';
import { useTokenFile } from './views/tokens/use-token-file.ts';
import { Toolbar, type View } from './views/toolbar.tsx';
import { Trial } from './views/trial.tsx';
import type { Folding } from './views/unused-names.tsx';

export function App({ controls, feed }: { controls: Controls; feed: Feed }): JSX.Element {
  const { settings } = useStore(controls);
  const { snapshot, disconnection, selected, query, frames, frameId } = useStore(feed);
  const [view, setView] = useState<View>('definitions');
  const [filter, setFilter] = useState('');
  const [opened, setOpened] = useState<Opened | null>(null);
  const listing = snapshot?.listing;
  const index = useMemo(() => new NameIndex(listing?.rows ?? []), [listing]);
  const lines = useMemo(() => (listing ? linesOf(listing) : []), [listing]);
  const relevant = useRelevant(index, listing?.url ?? '');
  const libraries = useMemo(() => unusedByLibrary(listing?.rows ?? [], relevant), [listing, relevant]);
  const [isOpen, setOpen] = useState(false);
  const folding = useMemo((): Folding => {
    const unused = filter ? [] : [...libraries.values()].flat();
    return { ids: new Set(unused.map(({ id }) => id)), isOpen, setOpen };
  }, [libraries, filter, isOpen]);
  const [warning, warn] = useState('');
  const tokens = useTokenFile(feed);
  const selectedRow = view === 'definitions' ? listing?.rows.find(({ id }) => id === selected) : undefined;

  const panel: Panel = {
    controls,
    feed,
    settings,
    warn,
    idOf: (name) => index.find(name, selectedRow)?.id,
    reveal(id) {
      if (!lines.some((row) => row.id === id && matchesFilter(row, filter))) setFilter('');
      if ([...libraries.values()].some((unused) => unused.some((row) => row.id === id))) setOpen(true);
      setView('definitions');
      feed.select(id);
      // The link that was used may be gone now, and the focus with it.
      setTimeout(
        () =>
          document.activeElement === document.body && document.querySelector<HTMLElement>('.table')?.focus(),
      );
    },
    async open(location) {
      if (!(await openInSources(location))) setOpened({ location, excerpt: await feed.excerpt(location) });
    },
  };
  const showProblems = (): void => {
    setFilter('');
    setView('problems');
    document.getElementById('tab-problems')?.focus();
  };

  const content = (): JSX.Element => {
    if (!snapshot) return <ConnectionState disconnection={disconnection} />;
    switch (view) {
      case 'definitions':
        return (
          <Definitions
            tokens={tokens}
            lines={lines}
            snapshot={snapshot}
            index={index}
            filter={filter}
            selected={selected}
            relevant={relevant}
            folding={folding}
          />
        );
      case 'problems':
        return <Problems problems={snapshot.listing.problems} libraries={libraries} filter={filter} />;
      case 'ruler':
        return (
          <Ruler lines={lines} snapshot={snapshot} relevant={relevant} folding={folding} filter={filter} />
        );
      case 'features':
        return <Features snapshot={snapshot} filter={filter} />;
      case 'values':
        return <Values snapshot={snapshot} index={index} filter={filter} />;
      case 'trial':
        return <Trial query={query} trial={snapshot.trial} names={index.names} />;
    }
  };

  return (
    <SurfaceContext.Provider value={panel}>
      <Toolbar
        view={view}
        setView={setView}
        filter={filter}
        setFilter={setFilter}
        listing={listing}
        frames={frames}
        frameId={frameId}
      />
      <EmulationBar listing={listing} tokens={tokens.file?.name} />
      <main>
        <h1 class="unseen">Custom Media</h1>
        <div
          id="view"
          role="tabpanel"
          aria-labelledby={`tab-${view}`}
          aria-busy={listing?.reading ?? !disconnection}
          data-url={listing?.url}
        >
          {content()}
        </div>
      </main>
      {/* Below the view, so that nothing moves from under the pointer when one comes or goes. */}
      <Notices
        listing={listing}
        tokenError={tokens.error}
        warning={warning}
        isPaused={!!snapshot && disconnection === 'no-answer'}
        showProblems={view === 'problems' ? undefined : showProblems}
      />
      {opened && <ExcerptDrawer opened={opened} close={() => setOpened(null)} />}
    </SurfaceContext.Provider>
  );
}
