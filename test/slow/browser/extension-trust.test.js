import assert from 'node:assert/strict';
import { test } from 'node:test';
import { holdInjections, inBackground } from '../../support/extension.js';
import { closePage } from '../../support/leaving.js';
import { html, link, style } from '../../support/pages.js';
import { openPanel, withExtension } from '../../support/panel.js';
import { LAYOUTS, viewOpenedBy } from '../../support/side-by-side.js';
import { heldBack } from '../../support/styles.js';
import { eventually, retry } from '../../support/wait.js';

const COMPILED = style('@media (max-width: 30em) { p { top: 0 } }');
const TOKENS = '@custom-media --secret (max-width: 30em);';

/** Notes all that reaches the page's world from the extension: its messages, and the arguments of injected functions. */
const SPY = `<script>
  const seen = [];
  performance.addEventListener('custom-media-devtools:to-page', ({ detail }) => seen.push(detail));
  const { get } = Reflect;
  Reflect.get = function spy(...args) {
    try {
      seen.push(JSON.stringify([...spy.caller.arguments]));
    } catch {}
    return get(...args);
  };
</script>`;

const hasSeen = (frame, text) => frame.evaluate(`seen.join().includes('${text}')`);

const paste = (panel, text) =>
  panel.run((pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', pasted);
    document.body.dispatchEvent(Object.assign(new Event('paste', { bubbles: true }), { clipboardData }));
  }, text);

const storedBy = (context) =>
  inBackground(context, (global) => (global.browser ?? global.chrome).storage.local.get(null));

withExtension(
  'what the extension hands to a document',
  (context) => {
    const frameAt = (url) => context.page.frames().find((frame) => frame.url() === url);

    // Only Chromium's DevTools tell of an edit.
    if (context.name === 'chrome') {
      test('the text of an edited sheet goes only to the frames that can read that sheet', async () => {
        const { page, panel, site, cdn } = context;
        const [sheet, other] = [site.url('/a.css'), cdn.url('/', 'site.test')];
        cdn.serve({ '/': html(SPY + link(sheet)) });
        await context.visit({
          '/': html(SPY + link(sheet), `<iframe src="${other}"></iframe>`),
          '/a.css': '',
        });
        const command = (sent) =>
          panel.run(
            (each) =>
              chrome.runtime.sendMessage({
                type: 'command',
                tabId: chrome.devtools.inspectedWindow.tabId,
                command: each,
              }),
            sent,
          );
        await command({ type: 'edit', url: sheet, text: '@custom-media --edited true;' });
        await command({ type: 'retry' });
        await eventually(() => hasSeen(frameAt(other), '"retry"'), true);
        assert.deepEqual(
          [await hasSeen(page, '--edited'), await hasSeen(frameAt(other), '--edited')],
          [true, false],
        );
      });
    }

    test("a frame that goes to another site while a token file is on its way doesn't get it", async () => {
      const { page, panel, site, cdn } = context;
      const [gate, other] = [heldBack('', 'text/plain'), cdn.url('/', 'site.test')];
      cdn.serve({ '/': html(SPY), '/gate': gate });
      await holdInjections(context, '--secret', cdn.url('/gate'));
      await page.bringToFront();
      await context.visit({
        '/': html(SPY + COMPILED, '<iframe src="/frame"></iframe>'),
        '/frame': html(''),
      });
      await paste(panel, TOKENS);
      await eventually(() => cdn.requests.some(({ path }) => path === '/gate'), true);
      await frameAt(site.url('/frame')).goto(other);
      gate.release();
      await eventually(() => panel.names(), ['--secret']);
      await panel.click('.getting button', 'Remove');
      await eventually(() => panel.names(), []);
      assert.deepEqual(
        [await hasSeen(page, '--secret'), await hasSeen(frameAt(other), '--secret')],
        [true, false],
      );
    });
  },
  { ownBrowser: true },
);

withExtension(
  'a private window',
  (context) => {
    const openPrivately = async (address) => {
      const open = (global, url) => global.chrome.windows.create({ incognito: true, url });
      if (context.name === 'chrome') await inBackground(context, open, address);
      else await context.page.goto(address);
      return retry(async () => {
        const found = (await context.browser.pages()).find((each) => each.url() === address);
        assert.ok(found);
        return found;
      });
    };

    test('Side by side opens there, with its cookies', async () => {
      const { name, browser, site } = context;
      site.serve({ '/in': { body: html(style(LAYOUTS)), headers: { 'set-cookie': 'in=private' } } });
      const page = await openPrivately(site.url('/in'));
      const panel = await openPanel(name, page);
      await panel.showing(site.url('/in'));
      site.serve({ '/in': html(style(LAYOUTS)) });
      const view = await viewOpenedBy(browser, () => panel.click('.side-by-side'));
      await view.showing(['phone', 'desktop']);
      assert.deepEqual(await view.inFrames(() => document.cookie), ['in=private', 'in=private']);
      await closePage(view.tab);
      await panel.close();
    });

    test('a token file works there until DevTools close, and nothing is stored', async () => {
      const { name, site } = context;
      site.serve({ '/': html(COMPILED) });
      const page = await openPrivately(site.url());
      const panel = await openPanel(name, page);
      await panel.showing(site.url());
      await paste(panel, TOKENS);
      await eventually(() => panel.names(), ['--secret']);
      await page.goto(site.url('/?again'));
      await panel.showing(site.url('/?again'));
      await eventually(() => panel.names(), ['--secret']);
      assert.deepEqual(await storedBy(context), {});
      await panel.close();
      const inMemory = (global) => (global.browser ?? global.chrome).storage.session.get(null);
      await eventually(
        async () => JSON.stringify(await inBackground(context, inMemory)).includes('--secret'),
        false,
      );
    });
  },
  // In Firefox, every window is then a private one.
  { panel: false, allowPrivate: true, prefs: { 'browser.privatebrowsing.autostart': true } },
);
