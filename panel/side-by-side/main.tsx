// side-by-side.js: a content script that puts the view in the place of a document, before any of that has run.
import { render } from 'preact';
import { readViewAddress, viewAddressOf } from '../../extension/view-address.ts';
import { App } from './app.tsx';
import { Background, tellBackground } from './background.ts';
import { FrameSet } from './frame-set.ts';
import { ProblemSearch } from './problem-search.ts';

/** The text of side-by-side.css. The build supplies it. */
declare const STYLES: string;
declare const BROWSER: 'chrome' | 'firefox';

const create = <Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties = {},
): HTMLElementTagNameMap[Name] => Object.assign(document.createElement(name), properties);

/** The frames' scripts can reach this document, but not into a closed shadow tree. */
function replaceDocument(): ShadowRoot {
  const [root, head, body] = [create('html', { lang: 'en' }), create('head'), create('body')];
  head.append(
    create('title', { textContent: `Side by side: ${location.host}` }),
    create('meta', { name: 'viewport', content: 'width=device-width' }),
    // The frames' requests are not to show the view's address.
    create('meta', { name: 'referrer', content: 'no-referrer' }),
  );
  root.append(head, body);
  root.style.colorScheme = 'light dark';
  document.documentElement?.remove();
  document.append(root);
  return body.attachShadow({ mode: 'closed' });
}

/** A document from a service worker has kept its own policy, which may forbid all frames. A hard reload goes past the worker. */
function reloadIfFramesAreForbidden(): void {
  addEventListener(
    'securitypolicyviolation',
    ({ isTrusted, disposition, effectiveDirective, blockedURI }) => {
      const isOfOwnFrame = effectiveDirective === 'frame-src' && blockedURI.startsWith(origin);
      if (isTrusted && disposition === 'enforce' && isOfOwnFrame && navigator.serviceWorker?.controller)
        tellBackground({ type: 'reload-without-worker' });
    },
  );
}

async function start(): Promise<void> {
  const given = readViewAddress(location.href);
  if (!given) return;
  // Chromium paints nothing until its parser has made a body. Firefox lets no content script open a document.
  if (BROWSER === 'chrome') document.open().close();
  else window.stop();
  const shadow = replaceDocument();
  const background = new Background();
  const storage = await background.accepted;
  if (!storage) return location.replace(given.url);
  for (const [name, value] of storage) sessionStorage.setItem(name, value);
  reloadIfFramesAreForbidden();
  // Its ports have closed while it was in the back-forward cache.
  addEventListener('pageshow', ({ persisted }) => persisted && location.reload());

  const frames = new FrameSet(background, given.url, given);
  const search = new ProblemSearch(frames);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const keepInAddress = (): void => {
    const { url, toggled, added, states } = frames.state;
    const widths = added
      .filter(({ state }) => state.label === 'custom')
      .map(({ state }) => state.viewport.width);
    const address = viewAddressOf(url, { toggled, widths: states ? widths : given.widths });
    if (address !== location.href) history.replaceState(null, '', address);
  };
  // Browsers refuse as many calls of `replaceState` as dragging would make.
  frames.subscribe(() => {
    clearTimeout(timer);
    timer = setTimeout(keepInAddress, 100);
  });
  render(<App frames={frames} search={search} />, shadow);
  // A document from a service worker may forbid inline styles. Firefox exempts ours only if they are set as `textContent`.
  shadow.append(create('style', { textContent: STYLES }));
  if (given.finds) search.start();
}

start();
