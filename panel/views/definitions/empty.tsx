import type { JSX } from 'preact';
import type { Listing } from '../../../src/protocol.ts';

export function NoDefinitions({ listing }: { listing: Listing }): JSX.Element {
  if (listing.reading) return <p class="state">Reading the page's style sheets…</p>;
  return (
    <section class="state" aria-label="No definitions" tabIndex={0}>
      <h2>No custom media on this page</h2>
      <p>
        Name a query with <code>@custom-media --narrow (width &lt; 30em);</code> and use it as{' '}
        <code>@media (--narrow)</code>.
      </p>
      {listing.hasSourceMaps ? (
        <p>The page's source maps hold none either.</p>
      ) : (
        <>
          <p>If a build compiles your definitions away, turn on CSS source maps to see them here:</p>
          <dl>
            <dt>Vite</dt>
            <dd>
              <code>css: {'{ devSourcemap: true }'}</code>
            </dd>
            <dt>webpack</dt>
            <dd>
              <code>devtool: 'source-map'</code>
            </dd>
            <dt>PostCSS</dt>
            <dd>
              <code>postcss --map</code>, or the option <code>map: true</code>
            </dd>
          </dl>
        </>
      )}
    </section>
  );
}
