import type { JSX } from 'preact';
import { askBackground, reloadPage } from '../connection/devtools.ts';
import type { Disconnection } from '../connection/feed.ts';

const RELOAD = { label: 'Reload the page', run: reloadPage };

const STATES: Record<
  Disconnection,
  { title: string; text: string; action?: { label: string; run(): unknown } }
> = {
  'cannot-enter': {
    title: "Extensions can't run on this page",
    text: 'The browser keeps them out of its own pages, its add-on store, error pages and sites that a policy protects. Go to another page, and the panel follows.',
  },
  'no-permission': {
    title: 'The extension has no access to this site',
    text: "It needs access to read the page's style sheets. Once you grant it, the panel carries on.",
    action: { label: 'Grant access…', run: () => askBackground({ type: 'open-options' }) },
  },
  'no-file-access': {
    title: 'The extension has no access to local files',
    text: "Allow access to file URLs in the extension's details on the browser's extensions page, or serve the folder on localhost.",
  },
  'other-release': {
    title: 'The page runs another release of the evaluator',
    text: 'Reload if the extension has just been updated. If the page loads the runtime script itself, update that.',
    action: RELOAD,
  },
  starting: {
    title: "The evaluator doesn't start on this page",
    text: 'Scripts may be switched off here. Otherwise a reload should help.',
    action: RELOAD,
  },
  'bad-answer': {
    title: "The page's answer can't be read",
    text: 'A script on the page may have changed built-in functions that the evaluator needs.',
    action: RELOAD,
  },
  'no-answer': { title: 'The page is paused or busy', text: 'The panel fills in when it runs again.' },
  reloaded: {
    title: 'The extension has been updated or reloaded',
    text: 'Close DevTools and open it again.',
  },
};

/** Stands in for the views while there is nothing to show. */
export function ConnectionState({ disconnection }: { disconnection: Disconnection | null }): JSX.Element {
  if (!disconnection) return <p class="state">Reading the page…</p>;
  const { title, text, action } = STATES[disconnection];
  return (
    <section class="state" aria-label={title} data-trouble={disconnection}>
      <h2>{title}</h2>
      <p>{text}</p>
      {action && (
        <button type="button" onClick={action.run}>
          {action.label}
        </button>
      )}
    </section>
  );
}
