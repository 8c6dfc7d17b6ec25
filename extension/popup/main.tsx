// The toolbar popup, which is also the options page: what the badge means, and where the evaluator always runs.
import { type JSX, render } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { setAlwaysRun, watchSites } from '../sites.ts';

const EVERY_SITE = { origins: ['<all_urls>'] };

async function badgeTitle(): Promise<string> {
  const [tab] = await browser.tabs.query({ active: true, currentWindow: true });
  const details = { tabId: tab?.id };
  return (await browser.action.getBadgeText(details)) ? browser.action.getTitle(details) : '';
}

function Popup(): JSX.Element {
  const [sites, setSites] = useState<string[]>([]);
  const [permitted, setPermitted] = useState(true);
  const [dependence, setDependence] = useState('');
  useEffect(() => {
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
      <p>Open DevTools and choose the Custom Media panel.</p>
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
