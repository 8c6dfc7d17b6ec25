// The toolbar popup, which is also the options page: the way to Side by side, what the badge means, and
// where the evaluator always runs.
import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import type { DevToolsToBackground } from '../messages.ts';
import { setAlwaysRun, watchSites } from '../sites.ts';

const EVERY_SITE = { origins: ['<all_urls>'] };

async function activeTabId(): Promise<number | undefined> {
  const [tab] = await browser.tabs.query({ active: true, currentWindow: true });
  return tab?.id;
}

/** Gives why that can't be done, or closes the popup. */
async function showSideBySide(): Promise<string> {
  const message: DevToolsToBackground = { type: 'open-side-by-side', tabId: (await activeTabId()) ?? -1 };
  const refusal = await browser.runtime.sendMessage<DevToolsToBackground, string>(message);
  if (!refusal) close();
  return refusal;
}

async function badgeTitle(): Promise<string> {
  const details = { tabId: await activeTabId() };
  return (await browser.action.getBadgeText(details)) ? browser.action.getTitle(details) : '';
}

function Popup(): JSX.Element {
  const [sites, setSites] = useState<string[]>([]);
  const [permitted, setPermitted] = useState(true);
  const [dependence, setDependence] = useState('');
  const [refusal, setRefusal] = useState('');
  // As the options page, this is a tab of its own, and has no page to show.
  const [isPopup, setIsPopup] = useState(false);
  useEffect(() => {
    browser.tabs.getCurrent().then((tab) => setIsPopup(!tab));
    browser.permissions.contains(EVERY_SITE).then(setPermitted);
    badgeTitle().then(setDependence);
    return watchSites(setSites);
  }, []);

  return (
    <main>
      <h1>Custom Media</h1>
      {dependence && (
        <p class="warning">
          On this page, {dependence}. Visitors get them only if your build compiles custom media, or the page
          ships the runtime script.
        </p>
      )}
      {!permitted && (
        <p class="warning">
          The extension has no access to some sites, and can't run there.{' '}
          <button type="button" onClick={() => browser.permissions.request(EVERY_SITE).then(setPermitted)}>
            Grant access
          </button>
        </p>
      )}
      {isPopup && (
        <p>
          <button type="button" onClick={() => showSideBySide().then(setRefusal)}>
            Side by side
          </button>{' '}
          shows this page in each of its layouts.
        </p>
      )}
      {refusal && (
        <p class="warning" role="alert">
          {refusal}
        </p>
      )}
      <p>For the rest, open DevTools and choose the Custom Media panel.</p>
      <h2>Where it always runs</h2>
      <p>
        On localhost, 127.0.0.1, [::1], *.localhost, *.test and local files
        {sites.length ? ', and on:' : '. To add a site, tick "Always run on this site" in the panel.'}
      </p>
      <ul>
        {sites.map((site) => (
          <li key={site}>
            {site}
            <button type="button" aria-label={`Remove ${site}`} onClick={() => setAlwaysRun(site, false)}>
              Remove
            </button>
          </li>
        ))}
      </ul>
    </main>
  );
}

render(<Popup />, document.body);
