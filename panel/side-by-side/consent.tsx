import type { JSX } from 'preact';

/** In the place of the view, at an address that the extension has not sent the tab to. */
export const Consent = ({ url, agree }: { url: string; agree(): void }): JSX.Element => (
  <header>
    <div class="address">
      <h1>Side by side</h1>
      <span>{url}</span>
      <button type="button" class="consent" onClick={agree}>
        Load this page in each frame
      </button>
    </div>
  </header>
);
