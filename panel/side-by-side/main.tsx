// The side-by-side tab. Its address holds the page's URL and the states that the user has toggled, so a reload keeps both.
import { render } from 'preact';
import browser from 'webextension-polyfill';
import { App } from './app.tsx';
import { FrameSet } from './frame-set.ts';

async function start(): Promise<void> {
  const given = new URLSearchParams(location.search);
  const url = given.get('url') ?? '';
  const tabId = (await browser.tabs.getCurrent())?.id;
  if (window !== top || tabId === undefined || !/^https?:/.test(url) || !URL.canParse(url)) {
    const message = "There is no page to show. Go to one, and choose Side by side in the extension's popup.";
    return render(<main class="cover">{message}</main>, document.body);
  }

  const frames = new FrameSet(tabId, url, given.getAll('toggle'));
  document.title = `Side by side: ${new URL(url).host}`;
  frames.subscribe(() => {
    const { url: now, toggled } = frames.state;
    const search = `?${new URLSearchParams([['url', now], ...toggled.map((label) => ['toggle', label])])}`;
    if (search !== location.search) history.replaceState(null, '', search);
  });
  render(<App frames={frames} />, document.body);
}

// Its ports have closed while it was in the back-forward cache.
addEventListener('pageshow', ({ persisted }) => persisted && location.reload());

start();
