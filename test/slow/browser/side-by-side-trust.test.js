import assert from 'node:assert/strict';
import { test } from 'node:test';
import { closePage, navigateBy } from '../../support/leaving.js';
import { html, style } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { redirect } from '../../support/server.js';
import { LAYOUTS, loadView, openEntry, viewOf } from '../../support/side-by-side.js';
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

    // Firefox has no rule that depends on a response's own policy.
    const easesPolicies = context.name === 'chrome';

    for (const [name, ban] of Object.entries(BANS).slice(0, easesPolicies ? 2 : 1)) {
      test(`${name} is lifted in that tab alone, for that origin alone, and only while the view is there`, async () => {
        // The browser may cache it, and must not do so without its ban.
        const banned = page(MARK + link('/next'), { ...ban, 'cache-control': 'max-age=600' });
        const path = `/${name}`;
        const nested = `<iframe src="${url(path)}" onload="parent.postMessage(contentWindow.length, '*')"></iframe>`;
        context.cdn.serve({ '/': banned, '/blank': html(''), '/nested': nested });
        const view = await open({ [path]: banned, '/next': banned }, url(path));
        await view.showing(BOTH);
        await view.clickIn('phone');
        await eventually(() => view.inFrames(() => location.pathname), ['/next', '/next']);

        // Another port of the same host is another origin.
        const frame = await view.frame('desktop');
        assert.equal(await canFrame(frame, url('/free')), true);
        for (const host of ['site.example', 'other.example'])
          assert.equal(await canFrame(frame, context.cdn.url('/', host)), false);
        const framesInNested = await frame.evaluate(
          (src) =>
            new Promise((resolve) => {
              addEventListener('message', ({ data }) => resolve(data));
              document.body.append(Object.assign(document.createElement('iframe'), { src }));
            }),
          context.cdn.url('/nested', 'site.example'),
        );
        assert.equal(framesInNested, 0);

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
          await navigateBy(view.tab, (next) => setTimeout(() => location.assign(next)), embedder);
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
      // With no URL, this is only a page of the extension.
      const tab = await openEntry(context, await context.newPage(), '');
      const counts = () =>
        tab.evaluate(async () => [
          (await chrome.declarativeNetRequest.getSessionRules()).length,
          (await chrome.scripting.getRegisteredContentScripts()).length,
        ]);
      await eventually(counts, [3, 4]);
      await closePage(view.tab);
      await eventually(counts, [0, 0]);
    });

    test('a policy that lets the origin frame itself stands whole, with nonces and with no frames of its own', async () => {
      let count = 0;
      const view = await open({
        '/': (_, response) => {
          const nonce = `n${++count}`;
          const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-${nonce}'; frame-ancestors 'self'`;
          const { body } = page(
            `<script nonce="${nonce}">window.ran = ['ours']</script><script>ran.push('other')</script>`,
          );
          response.writeHead(200, { 'content-type': 'text/html', [CSP]: policy }).end(body);
        },
      });
      await view.showing(BOTH);
      assert.deepEqual(await view.inFrames(() => window.ran), [['ours'], ['ours']]);
      assert.equal(await view.tab.evaluate(() => window.ran), undefined);
    });

    test('no response gets the policy of another', async () => {
      const lax = page('<form method="post"></form>', BANS['frame-ancestors']);
      const strict = page('<script>fetch("/ran")</script>', {
        [CSP]: "script-src 'none'; frame-ancestors 'none'",
      });
      const send = (response, { body, headers }) =>
        response.writeHead(200, { 'content-type': 'text/html', ...headers }).end(body);
      let isStrict = false;
      const view = await open({
        '/': ({ method }, response) => send(response, isStrict || method === 'POST' ? strict : lax),
      });
      if (easesPolicies) {
        await view.showing(BOTH);
        await navigateBy(await view.frame('phone'), () => document.forms[0].submit());
      }
      await says(view, /forbids framing.*Write frame-ancestors 'self'/);
      if (easesPolicies) {
        isStrict = true;
        await view.click('.failure button');
        await view.showing(BOTH);
        assert.deepEqual(await view.inFrames(() => document.scripts.length), [1, 0]);
      }
      assert.ok(!context.site.requests.some(({ path }) => path === '/ran'));
    });

    test('frames that are added together all get past the ban', async () => {
      const body = html(style(`${LAYOUTS} @media print {} @media (prefers-color-scheme: dark) {}`));
      const headers = BANS[easesPolicies ? 'frame-ancestors' : 'X-Frame-Options'];
      const view = await open({ '/': { body, headers } }, url('/#part'));
      await view.showing(BOTH);
      await view.toggle('desktop-print');
      await view.toggle('desktop-dark');
      await view.showing([...BOTH, 'desktop-print', 'desktop-dark']);
    });

    test("a page can't reach the view's controls, or run a script in its document", async () => {
      const view = await open({ '/': page() });
      await view.showing(BOTH);
      const reach = () => {
        top.document.head.append(
          Object.assign(top.document.createElement('script'), { text: 'window.ran = true' }),
        );
        return [
          frameElement.getRootNode() === top.document,
          frameElement.assignedSlot,
          top.document.body.shadowRoot,
          top.document.querySelectorAll('button').length,
          'ran' in top,
          !!top.chrome?.runtime,
        ];
      };
      assert.deepEqual((await view.inFrames(reach))[0], [true, null, null, 0, false, false]);
    });

    const requestsFor = (server, wanted) => server.requests.filter(({ path }) => path === wanted).length;
    const goTo = (tab, address) =>
      navigateBy(tab, (next) => setTimeout(() => location.assign(next)), address);

    test("a page that goes to a view's address in another tab gets only that page, with one request", async () => {
      const { page: other, site, cdn } = context;
      const files = { '/act': page('<script>window.ran = true</script>', BANS['X-Frame-Options']) };
      cdn.serve({ '/blank': html(''), ...files });
      const view = await open({ '/': page('', BANS['X-Frame-Options']), ...files });
      await view.showing(BOTH);
      await other.bringToFront();
      for (const server of [cdn, site]) {
        const address = server.url('/act?x=1&custom-media-side-by-side=', 'site.example');
        await other.goto(cdn.url('/blank', 'other.example'));
        await goTo(other, address);
        await eventually(() => other.evaluate(() => window.ran && location.href), address);
        assert.equal(await canFrame(other, url()), false);
        assert.equal(requestsFor(server, '/act'), 1);
      }
      const tab = await openEntry(context, await context.newPage(), '');
      const [{ matches }] = await tab.evaluate(() =>
        chrome.scripting.getRegisteredContentScripts({ ids: ['view'] }),
      );
      assert.match(matches.join(), /^http:\/\/site\.example(?::\d+)?\/[^,]*$/);
    });

    test("a page that sends the view's own tab to another address starts no frame until the user agrees", async () => {
      const { tab, showing } = await open({ '/': page(), '/act': page() });
      await showing(BOTH);
      await goTo(tab, url('/act?custom-media-side-by-side='));
      await eventually(() => tab.evaluate(() => location.pathname), '/act');
      const view = await viewOf(tab);
      await eventually(() => view.texts('.consent'), ['Load this page in each frame']);
      assert.equal(requestsFor(context.site, '/act'), 1);
      await view.click('.consent');
      await view.showing(BOTH);
    });

    test("an address that only holds the parameter's text keeps its response as it is", async () => {
      const file = { body: '<h1>Text</h1>', headers: { 'content-type': 'text/css' } };
      const { tab, showing } = await open({ '/': page(), '/file': file });
      await showing(BOTH);
      await goTo(tab, url('/file?note=custom-media-side-by-side='));
      await eventually(
        () => tab.evaluate(() => [document.contentType, document.body.textContent]),
        ['text/css', file.body],
      );
    });

    for (const sources of ["'none'", "'self'"]) {
      test(`under default-src ${sources}, a frame reaches no other origin through top`, async () => {
        const { cdn } = context;
        cdn.serve({ '/out': { body: 'secret', headers: { 'access-control-allow-origin': '*' } } });
        const view = await open({
          '/': page('', { [CSP]: `default-src ${sources}; style-src 'unsafe-inline'` }),
        });
        await view.showing(BOTH);
        const reachOut = async (target) => {
          const add = (name, properties) =>
            top.document.head.appendChild(Object.assign(top.document.createElement(name), properties));
          const refusalOf = (directive, attempt) =>
            new Promise((resolve) => {
              top.addEventListener(
                'securitypolicyviolation',
                ({ effectiveDirective }) => effectiveDirective === directive && resolve(),
              );
              // Firefox throws for a form.
              Promise.resolve()
                .then(attempt)
                .catch(() => {});
            });
          const read = await top.fetch(target).then(
            (response) => response.text(),
            () => null,
          );
          if (read) return read;
          await refusalOf('img-src', () => add('img', { src: target }));
          await refusalOf('frame-src', () => add('iframe', { src: target }));
          await refusalOf('form-action', () => add('form', { action: target }).submit());
          return 'refused';
        };
        const frame = await view.frame('phone');
        assert.equal(await frame.evaluate(reachOut, cdn.url('/out', 'other.example')), 'refused');
        assert.equal(requestsFor(cdn, '/out'), 0);
      });
    }

    test('under a policy with no frames, a link is followed within the origin, and one that leaves it is explained', async () => {
      const headers = { [CSP]: "frame-src 'none'" };
      const view = await open({
        '/': page(link('/second'), headers),
        '/second': page(link(context.cdn.url('/', 'other.example')), headers),
      });
      await view.showing(BOTH);
      await view.clickIn('phone');
      await eventually(() => view.inFrames(() => location.pathname), ['/second', '/second']);
      await view.showing(BOTH);
      await view.clickIn('phone');
      await eventually(
        async () => (await view.texts('.states .caution')).join(),
        /Policy has kept a frame from going to another origin/,
      );
    });

    test("the view keeps the page's own policy where that lets the page frame itself", async () => {
      const view = await open({ '/': page('', { [CSP]: "img-src 'self'" }) });
      await view.showing(BOTH);
      await view.tab.evaluate((src) => {
        window.violated = [];
        addEventListener('securitypolicyviolation', ({ originalPolicy }) => violated.push(originalPolicy));
        new Image().src = src;
      }, context.cdn.url('/out'));
      await eventually(() => view.tab.evaluate(() => violated.includes("img-src 'self'")), true);
    });

    for (const [kind, target, label] of [
      ['its address', '/cart?add=1', 'go'],
      ['its text', '/cart?item=1', 'Remove'],
    ]) {
      test(`a link that acts, by ${kind}, is requested once, and not by Find problems`, async () => {
        const view = await open({
          '/': page(link(target).replace('>go', `>${label}`)),
          '/cart': page(link('/next')),
          '/next': page(),
        });
        const paths = () => view.inFrames(() => location.pathname);
        await view.showing(BOTH);
        await view.clickIn('phone');
        await eventually(paths, ['/cart', '/']);
        await view.showing(BOTH);
        await view.click('.find');
        await eventually(async () => (await view.texts('.problems h2')).join(), /from 320 to 1920 px/);
        assert.deepEqual([await paths(), await view.texts('.address a')], [['/cart', '/'], [url()]]);
        assert.equal(requestsFor(context.site, '/cart'), 1);
        await view.clickIn('phone');
        await eventually(paths, ['/next', '/next']);
      });
    }

    for (const policy of ["frame-src 'none'; frame-ancestors 'self'", "style-src 'self'"]) {
      test(`a page whose service worker sends ${policy} is shown, in a view that has its styles`, async () => {
        const headers = { 'content-type': 'text/html', [CSP]: policy };
        const body = html('<link rel="stylesheet" href="/layouts.css">');
        const worker = `onfetch = (event) => event.request.mode === 'navigate' && event.respondWith(new Response(${JSON.stringify(body)}, ${JSON.stringify({ headers })}))`;
        const files = { '/app/': { body, headers }, '/app/worker.js': worker, '/layouts.css': LAYOUTS };
        await context.visit({ '/': html(''), ...files });
        await context.page.evaluate(async () => {
          const { installing } = await navigator.serviceWorker.register('/app/worker.js');
          while (installing.state !== 'activated') await new Promise((resolve) => setTimeout(resolve, 20));
        });
        context.site.serve(files);
        const tab = await openEntry(context, await context.newPage(), context.site.url('/app/'));
        await eventually(
          () => tab.evaluate(() => Array.from(window, (frame) => frame.location.pathname)),
          ['/app/', '/app/'],
        );
        assert.equal(await tab.evaluate(() => getComputedStyle(document.body).display), 'flex');
        const isControlled = () => Array.from(window, (frame) => !!frame.navigator.serviceWorker.controller);
        assert.deepEqual(await tab.evaluate(isControlled), [true, true]);
        assert.equal(await tab.evaluate(() => fetch('/layouts.css').catch(() => 'refused')), 'refused');
        await tab.evaluate(async () => (await navigator.serviceWorker.getRegistration()).unregister());
      });
    }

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
      assert.equal(await view.tab.evaluate(() => location.pathname), '/');
    });

    test('the way into the view is not a resource that a web page may load', async () => {
      context.site.serve({ '/blank': html('') });
      const entry = await openEntry(context, await context.newPage(), '');
      const address = await entry.evaluate(() => location.href);
      await closePage(entry);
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
      await closePage(tab);
      assert.equal(outcome, 'refused');
    });

    test("a page that can't be shown says why", async () => {
      context.cdn.serve({ '/': page('', BANS['X-Frame-Options']), '/free': page() });
      const leave = (path) => redirect(context.cdn.url(path, 'other.example'));
      for (const [file, reason] of [
        [
          page('', { [CSP]: "script-src 'nonce-abc'; frame-ancestors 'none'" }),
          /forbids framing.*Write frame-ancestors 'self'/,
        ],
        [leave('/'), /went on to http:\/\/other\.example:\d+, which forbids framing/],
        [leave('/free'), /went on to other\.example:\d+\. This tab shows only http:\/\/site\.example/],
        [
          (request, response) => (request.url.includes('?') ? response.end('x') : request.socket.destroy()),
          /The request for http:\/\/site\.example:\d+\/ failed: \w+/,
        ],
        [page(style('body { display: none }')), /hides its body/],
      ]) {
        const view = await open({ '/': file });
        await says(view, reason);
        await closePage(view.tab);
      }
    });

    test('the cure for a nonce works, and "Try again" then shows the page', async () => {
      const file = (sources) => ({
        '/': page('', { [CSP]: `script-src 'nonce-abc'; frame-ancestors ${sources}` }),
      });
      const view = await open(file("'none'"));
      await says(view, /forbids framing/);
      const [, source] = /Write frame-ancestors (\S+) there/.exec(await view.texts('.failure'));
      context.site.serve(file(source));
      await view.click('.failure button');
      await view.showing(BOTH);
    });

    test('an address that is no web page is refused', async () => {
      for (const address of ['javascript:alert(1)', 'http://', 'data:text/html,x']) {
        const tab = await openEntry(context, await context.newPage(), address);
        await eventually(
          () => tab.evaluate(() => document.querySelector('main:not([hidden])').textContent),
          /There is no page to show/,
        );
      }
    });
  },
  { panel: false },
);
