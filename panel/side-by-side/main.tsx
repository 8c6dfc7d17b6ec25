// side-by-side.js: a content script that puts the view in the place of a document.
import { type JSX, render } from 'preact';
import { timingOfLoad } from '../../extension/content/frame-status.ts';
import { isInFragment, readViewAddress, VIEW_TYPE, viewAddressOf } from '../../extension/view-address.ts';
import { App } from './app.tsx';
import { Background, tellBackground } from './background.ts';
import { Consent } from './consent.tsx';
import { AS_IN_PANEL } from './emulations.ts';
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
function replaceDocument(): (content: JSX.Element) => void {
  // Chromium paints nothing until its parser has made a body. Firefox lets no content script open a document.
  if (BROWSER === 'chrome') document.open().close();
  else window.stop();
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
  const shadow = body.attachShadow({ mode: 'closed' });
  // The document's policy forbids inline styles. Firefox exempts ours only if they are set as `textContent`.
  const style = create('style', { textContent: STYLES });
  return (content) => {
    render(content, shadow);
    shadow.append(style);
  };
}

/** Any page can go to a view's address. Its document is left as it is, and only text is hidden until the answer comes. */
async function mayStart(isText: boolean): Promise<boolean> {
  const hiding = isText ? document.documentElement.animate({ opacity: [0, 0] }, 1000) : null;
  const answer = await tellBackground<boolean>({ type: 'may-start', isText });
  hiding?.cancel();
  return !!answer;
}

async function start(): Promise<void> {
  const { href } = location;
  const given = readViewAddress(href);
  const isText = document.contentType === VIEW_TYPE;
  if (!given || !(await mayStart(isText))) return;
  // No rule applies to what a service worker answers, so this is the page itself, which may have changed its address.
  if (!isText) {
    history.replaceState(null, '', href);
    if (navigator.serviceWorker?.controller) await tellBackground({ type: 'reload-without-worker' });
    return;
  }
  const show = replaceDocument();
  const background = new Background();
  const inherited = await background.accepted;
  // The frames' requests carry all of the site's cookies, so a page that has sent this tab here must not start them.
  if (!inherited && timingOfLoad()?.type === 'navigate')
    await new Promise<void>((agree) => show(<Consent url={given.url} agree={agree} />));
  for (const [name, value] of inherited?.sessionStorage ?? []) sessionStorage.setItem(name, value);
  // Its ports have closed while it was in the back-forward cache.
  addEventListener('pageshow', ({ persisted }) => persisted && location.reload());

  const frames = new FrameSet(background, given.url, given, inherited?.emulation ?? {});
  const search = new ProblemSearch(frames, background.requests);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const keepInAddress = (): void => {
    const { url, toggled, added, states, emulated } = frames.state;
    const widths = added
      .filter(({ state }) => state.label === 'custom')
      .map(({ state }) => state.viewport.width);
    const address = viewAddressOf(
      url,
      { ...(states ? { widths } : given), toggled, emulated: emulated === AS_IN_PANEL ? '' : emulated },
      isInFragment(href),
    );
    if (address !== location.href) history.replaceState(null, '', address);
  };
  // Browsers refuse as many calls of `replaceState` as dragging would make.
  frames.subscribe(() => {
    clearTimeout(timer);
    timer = setTimeout(keepInAddress, 100);
  });
  show(<App frames={frames} search={search} />);
  if (given.finds) search.start();
}

start();
