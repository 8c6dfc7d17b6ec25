import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { plural } from '../../src/report/phrases.ts';
import type { ElementReport } from '../../src/report/snapshot.ts';
import type { Controls } from '../connection/controls.ts';
import { openInSources } from '../connection/devtools.ts';
import { useStore } from '../connection/store.ts';
import { type Surface, SurfaceContext } from '../context.ts';
import { scaleFor } from '../layout/widths.ts';
import { Warning } from '../parts/notice.tsx';
import { WidthNotice } from '../views/emulation/side-by-side.tsx';
import { EmulationStatus } from '../views/emulation/status.tsx';
import { ExcerptDrawer, type Opened } from '../views/excerpt.tsx';
import { AuthoredRule } from './block.tsx';
import type { Selection } from './selection.ts';

const DISCONNECTIONS = {
  'out-of-reach':
    "Select an element. Firefox gives extensions none from a frame of another origin: for that frame's queries, choose it in the Custom Media panel.",
  'no-evaluator': "The evaluator doesn't run on this page. The Custom Media panel says why.",
};

export function Pane({ controls, selection }: { controls: Controls; selection: Selection }): JSX.Element {
  const { settings } = useStore(controls);
  const { report, disconnection } = useStore(selection);
  const [opened, setOpened] = useState<Opened | null>(null);
  const [warning, warn] = useState('');
  const surface: Surface = {
    controls,
    settings,
    idOf: () => undefined,
    reveal() {},
    warn,
    async open(location) {
      if (!(await openInSources(location)))
        setOpened({ location, excerpt: await selection.excerpt(location) });
    },
  };
  return (
    <SurfaceContext.Provider value={surface}>
      <section
        class={Object.keys(settings.emulation).length ? 'bar emulation is-emulated' : 'bar emulation'}
        aria-label="Emulation"
      >
        <code class="subject">{report?.element}</code>
        <EmulationStatus />
      </section>
      <main
        class="scroll"
        tabIndex={0}
        aria-busy={report?.reading ?? !disconnection}
        data-element={report?.element}
      >
        <h1 class="unseen">Media rules of the selected element</h1>
        {report ? (
          <Blocks report={report} />
        ) : (
          <p class="state">{disconnection ? DISCONNECTIONS[disconnection] : 'Reading the page…'}</p>
        )}
      </main>
      <section aria-label="Notices" aria-live="polite">
        <Warning text={warning} />
        <WidthNotice />
      </section>
      {opened && <ExcerptDrawer opened={opened} close={() => setOpened(null)} />}
    </SurfaceContext.Provider>
  );
}

function Blocks({ report }: { report: ElementReport }): JSX.Element {
  const { element, blocks, more, unreached, viewport } = report;
  const scale = scaleFor(
    blocks.flatMap(({ widths }) => widths ?? []),
    viewport.realWidth,
  );
  return (
    <>
      {!blocks.length && (
        <p class="state">
          No rule under a media query matches <code>{element}</code>.
        </p>
      )}
      <ul>
        {blocks.map((block, index) => (
          <AuthoredRule
            key={`${element} ${index} ${block.queries}`}
            block={block}
            scale={scale}
            report={report}
          />
        ))}
      </ul>
      {more > 0 && <p class="state">And {plural(more, 'more block')}.</p>}
      {unreached > 0 && (
        <p class="state">
          The browser hides the rules of {plural(unreached, 'sheet')} from another origin, so those are not
          listed.
        </p>
      )}
    </>
  );
}
