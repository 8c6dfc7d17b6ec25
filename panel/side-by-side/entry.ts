// side-by-side.html?url=…: an address that leads to the view, for a bookmark or a restored tab. No web page can open it.
import browser from 'webextension-polyfill';
import type { DevToolsToBackground } from '../../extension/messages.ts';
import { viewAddressOf } from '../../extension/view-address.ts';

const given = new URLSearchParams(location.search);
const url = given.get('url') ?? '';
if (window === top && /^https?:/.test(url) && URL.canParse(url))
  browser.runtime
    .sendMessage<DevToolsToBackground>({ type: 'prepare-side-by-side', url })
    .then(() => location.replace(viewAddressOf(url, { toggled: given.getAll('toggle') })));
else document.querySelector('main')?.removeAttribute('hidden');
