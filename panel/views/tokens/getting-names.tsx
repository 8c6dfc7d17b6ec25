import type { JSX } from 'preact';
import type { Listing } from '../../../src/report/snapshot.ts';
import { CopyButton } from '../../parts/copy-button.tsx';
import { TokenButtons } from './token-buttons.tsx';
import type { TokenFileState } from './use-token-file.ts';

const PLUGIN_LINE = "'custom-media-devtools/postcss': {},";

/** Under the list: where the names come from, or how to get them. Nothing while the page tells them itself. */
export function GettingNames({
  listing,
  tokens,
}: {
  listing: Listing;
  tokens: TokenFileState;
}): JSX.Element | null {
  const { rows, reading, hasSourceMaps } = listing;
  if (tokens.file) {
    return (
      <section class="getting" aria-label="Token file">
        <p>
          Names from <code>{tokens.file.name}</code>, found in the rules by their meaning.{' '}
          <TokenButtons tokens={tokens} />
        </p>
      </section>
    );
  }
  const named = rows.filter(({ origin }) => origin !== 'emulation');
  if (reading || (named.length > 0 && !named.some(({ inferred }) => inferred))) return null;
  return (
    <section class="getting" aria-label="Getting names">
      <p>
        <strong>{named.length ? 'Some names are only inferred.' : 'No custom media on this page.'}</strong> If
        a build compiles it away, add <code>{PLUGIN_LINE}</code>{' '}
        <CopyButton text={PLUGIN_LINE} label="Copy" title="Copy the line" /> before the compiler in
        postcss.config.
      </p>
      <div>
        Or drop your token file here. <TokenButtons tokens={tokens} />{' '}
        <details>
          <summary>Source maps</summary>
          {hasSourceMaps && <p>The page has source maps already, and they tell no more.</p>}
          <p>
            Vite: <code>css: {'{ devSourcemap: true }'}</code>. webpack: <code>devtool: 'source-map'</code>.
            PostCSS: <code>map: true</code>.
          </p>
        </details>
      </div>
    </section>
  );
}
