import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { plural } from '../../src/report/phrases.ts';
import type { Listing } from '../../src/report/snapshot.ts';
import { reloadPage } from '../connection/devtools.ts';
import { usePanel } from '../context.ts';
import { SourceLink } from '../parts/links.tsx';
import { Notice, Warning } from '../parts/notice.tsx';
import { Message } from '../parts/problem-item.tsx';
import { WidthNotice } from './emulation/side-by-side.tsx';

interface Props {
  listing: Listing | undefined;
  isPaused: boolean;
  /** Why a token file was not taken. */
  tokenError: string;
  warning: string;
  /** Absent while the problems are being shown anyway. */
  showProblems?(): void;
}

/** What the reader must know whichever view is open. */
export function Notices({ listing, isPaused, tokenError, warning, showProblems }: Props): JSX.Element {
  const { controls, settings } = usePanel();
  const [dismissed, setDismissed] = useState('');
  const problems = (showProblems && listing?.problems) || [];
  const dead = problems.filter(({ code, rules }) => code === 'undefined' && rules);
  const unreadable = problems.filter(({ code }) => code === 'unreadable-sheet');
  const names = [
    ...dead.slice(0, 3).map((problem) => problem.names[0]),
    ...(dead.length > 3 ? [`${dead.length - 3} more`] : []),
  ];
  const rules = dead.reduce((sum, problem) => sum + (problem.rules ?? 0), 0);
  const why = (
    <button type="button" onClick={showProblems}>
      See why
    </button>
  );

  return (
    <section aria-label="Notices" aria-live="polite">
      <Warning text={warning} />
      <WidthNotice />
      {tokenError && (
        <Notice severity="warning" kind="tokens">
          <span>{tokenError}</span>
        </Notice>
      )}
      {isPaused && (
        <Notice severity="warning" kind="paused">
          <span>The page is paused or busy. The panel catches up when it runs again.</span>
        </Notice>
      )}
      {!settings.enabled && (
        <Notice severity="warning" kind="off">
          <span>
            The evaluator is off: the page looks as visitors get it. The values here are what it would give.
          </span>
          <button type="button" onClick={() => controls.configure({ enabled: true })}>
            Turn on
          </button>
        </Notice>
      )}
      {dead.length > 0 && (
        <Notice severity="error" kind="undefined">
          <span>
            <strong>
              {plural(rules, 'rule')} {rules === 1 ? 'uses' : 'use'} a name that the page never defines:
            </strong>{' '}
            <Message text={names.join(', ')} /> <SourceLink location={dead[0]?.location ?? null} />
          </span>
          {why}
        </Notice>
      )}
      {unreadable.length > 0 && (
        <Notice severity="warning" kind="unreadable">
          <span>{plural(unreadable.length, 'sheet')} could not be read.</span>
          {why}
        </Notice>
      )}
      {listing?.late && dismissed !== listing.url && (
        <Notice severity="info" kind="late">
          <span>
            This page's scripts ran before the evaluator. Reload to include their values, constructed sheets
            and matchMedia calls.
          </span>
          <button type="button" onClick={reloadPage}>
            Reload
          </button>
          <button type="button" class="close" aria-label="Dismiss" onClick={() => setDismissed(listing.url)}>
            ✕
          </button>
        </Notice>
      )}
    </section>
  );
}
