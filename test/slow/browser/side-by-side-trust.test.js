import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, style } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { LAYOUTS, loadView } from '../../support/side-by-side.js';
import { eventually } from '../../support/wait.js';

const BOTH = ['phone', 'desktop'];
const CSP = 'content-security-policy';
const BANS = {
  'X-Frame-Options': { 'x-frame-options': 'DENY' },
  'frame-ancestors': { [CSP]: "frame-ancestors 'none'" },
};

const link = (href) =>
  `<a href="${href}" style="position: fixed; inset: 0 auto auto 0; padding: 60px">go</a>`;
const page = (body = '', headers = {}) => ({ body: html(style(LAYOUTS), body), headers });

/**
 * Frames a URL in a page, and tells whether that got a document. A document counts its own frames for anybody, and the
 * tests' documents have two where an error page has none.
 */
const canFrame = (tab, url) =>
  tab.evaluate(
    (src) =>
      new Promise((resolve) => {
        const frame = Object.assign(document.createElement('iframe'), { src });
        frame.onload = () => resolve(frame.contentWindow.length === 2);
        document.body.append(frame);
      }),
    url,
  );
const MARK = '<iframe hidden></iframe><iframe hidden></iframe>';

withExtension(
  'framing in the side-by-side tab',
  (context) => {
    const url = (path = '/') => context.site.url(path, 'site.example');
    const open = async (files, address = url()) => {
      context.site.serve({ '/blank': html(''), '/free': page(MARK), ...files });
      return loadView(context, await context.newPage(), address);
    };
    const says = (view, reason) => eventually(async () => (await view.texts('.failure')).join(), reason);

    for (const [name, ban] of Object.entries(BANS)) {
      test(`${name} is lifted in that tab alone, for that origin alone, and only while the view is there`, async () => {
        // The browser may cache it, and must not do so without its ban.
        const banned = page(MARK + link('/next'), { ...ban, 'cache-control': 'max-age=600' });
        const path = `/${name}`;
        context.cdn.serve({ '/': banned, '/blank': html('') });
        const view = await open({ [path]: banned, '/next': banned }, url(path));
        await view.showing(BOTH);
        await view.clickIn('phone');
        await eventually(() => view.inFrames(() => location.pathname), ['/next', '/next']);

        // Another port of the same host is another origin.
        const frame = await view.frame('desktop');
        assert.equal(await canFrame(frame, url('/free')), true);
        for (const host of ['site.example', 'other.example'])
          assert.equal(await canFrame(frame, context.cdn.url('/', host)), false);

        const isBannedIn = async (tab) => {
          assert.equal(await canFrame(tab, url('/free')), true);
          assert.deepEqual(
            [await canFrame(tab, url(path)), await canFrame(tab, url('/next'))],
            [false, false],
          );
        };
        await context.page.bringToFront();
        for (const embedder of [url('/blank'), context.cdn.url('/blank', 'other.example')]) {
          await context.page.goto(embedder);
          await isBannedIn(context.page);
        }

        await view.tab.bringToFront();
        for (const embedder of [url('/blank'), context.cdn.url('/blank', 'other.example')]) {
          await view.tab.evaluate((next) => setTimeout(() => location.assign(next)), embedder);
          await eventually(
            () => view.tab.evaluate(() => document.readyState === 'complete' && location.href),
            embedder,
          );
          await isBannedIn(view.tab);
        }
      });
    }

    test('closing the tab leaves no rule, and no script in other tabs', async () => {
      const view = await open({ '/': page('', BANS['X-Frame-Options']) });
      await view.showing(BOTH);
      // With no URL, the view is only a page of the extension.
      const { tab } = await loadView(context, await context.newPage(), '');
      const counts = () =>
        tab.evaluate(async () => [
          (await chrome.declarativeNetRequest.getSessionRules()).length,
          (await chrome.scripting.getRegisteredContentScripts()).length,
        ]);
      await eventually(counts, [1, 2]);
      await view.tab.close();
      await eventually(counts, [0, 0]);
    });

    test("the rest of the page's policies stands, and a changed policy is followed", async () => {
      const body = '<script>window.ran = true</script><img src="/dot.svg">';
      const dot = '<svg xmlns="http://www.w3.org/2000/svg" width="5" height="5"/>';
      const files = (policies) => ({ '/': page(body, { [CSP]: policies }), '/dot.svg': dot });
      const effects = (view) => view.inFrames(() => [!!window.ran, document.images[0].naturalWidth]);
      const view = await open(files(["script-src 'none'; frame-ancestors 'self'", "img-src 'none'"]));
      await view.showing(BOTH);
      assert.deepEqual(await effects(view), Array(2).fill([false, 0]));

      context.site.serve(files(["img-src 'none'; frame-ancestors 'self'"]));
      await eventually(
        () => view.tab.evaluate(async () => (await chrome.declarativeNetRequest.getSessionRules()).length),
        1,
      );
      await view.tab.$$eval(
        'iframe',
        (all, next) => all.map((each) => each.contentWindow.location.replace(next)),
        url(),
      );
      await eventually(() => effects(view), Array(2).fill([true, 0]));
    });

    test('frames that are added together all get past the ban', async () => {
      const body = html(style(`${LAYOUTS} @media print {} @media (prefers-color-scheme: dark) {}`));
      const view = await open({ '/': { body, headers: BANS['frame-ancestors'] } }, url('/#part'));
      await view.showing(BOTH);
      await eventually(
        () => view.tab.evaluate(async () => (await chrome.declarativeNetRequest.getSessionRules()).length),
        1,
      );
      await view.toggle('desktop-print');
      await view.toggle('desktop-dark');
      await view.showing([...BOTH, 'desktop-print', 'desktop-dark']);
    });

    test("a page can't take the tab, even at a click", async () => {
      const script = `<script>
        const breakOut = () => { try { top.location = '/taken' } catch { window.refused = (window.refused ?? 0) + 1 } };
        breakOut();
        onclick = breakOut;
      </script>`;
      const view = await open({ '/': page(script) });
      await view.showing(BOTH);
      await view.clickIn('phone');
      await eventually(() => view.inFrames(() => window.refused), [2, 1]);
      assert.equal(await view.tab.evaluate(() => location.pathname), '/side-by-side.html');
    });

    test('the view is not a resource that a web page may load', async () => {
      const view = await open({ '/': page() });
      await view.showing(BOTH);
      const address = await view.tab.evaluate(() => location.href);
      await view.tab.close();
      // Firefox logs each refusal as an error, so this page is not one of those that are watched for errors.
      const tab = await context.browser.newPage();
      await tab.goto(url('/blank'));
      const outcome = await tab.evaluate(
        (target) =>
          fetch(target).then(
            () => 'read',
            () => 'refused',
          ),
        address,
      );
      await tab.close();
      assert.equal(outcome, 'refused');
    });

    test("a page that can't be shown says why", async () => {
      context.cdn.serve({ '/': page('', BANS['X-Frame-Options']), '/free': page() });
      const redirect = (path) => ({
        status: 302,
        headers: { location: context.cdn.url(path, 'other.example') },
      });
      for (const [file, reason] of [
        [
          page('', { [CSP]: "script-src 'nonce-abc'; frame-ancestors 'none'" }),
          /has a nonce.*Add \w+-extension: to its frame-ancestors/,
        ],
        [redirect('/'), /went on to http:\/\/other\.example:\d+, which forbids framing/],
        [redirect('/free'), /went on to other\.example:\d+\. This tab shows only http:\/\/site\.example/],
        [(request) => request.socket.destroy(), /The request for http:\/\/site\.example:\d+\/ failed: \w+/],
        [page(style('body { display: none }')), /hides its body/],
      ]) {
        const view = await open({ '/': file });
        await says(view, reason);
        await view.tab.close();
      }
    });

    test('the cure for a nonce works, and "Try again" then shows the page', async () => {
      const file = (sources) => ({
        '/': page('', { [CSP]: `script-src 'nonce-abc'; frame-ancestors ${sources}` }),
      });
      const view = await open(file("'self'"));
      await says(view, /has a nonce/);
      const [, source] = /Add (\S+) to/.exec(await view.texts('.failure'));
      context.site.serve(file(`'self' ${source}`));
      await view.tab.$eval('.failure button', (button) => button.click());
      await view.showing(BOTH);
    });

    test('an address that is no web page is refused', async () => {
      for (const address of ['javascript:alert(1)', 'http://', 'data:text/html,x']) {
        const view = await open({}, address);
        await eventually(async () => (await view.texts('main')).join(), /There is no page to show/);
      }
    });
  },
  { panel: false },
);
