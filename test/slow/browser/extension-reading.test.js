import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, isGreen, link, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { eventually } from '../../support/wait.js';

const SHEET = `@custom-media --a (color); ${when('(--a)')}`;
const SECRET = '@custom-media --secret true;';

/** Asks the content script for a URL as the evaluator would, and returns the text that comes back, if any. */
function forgeInPage(url) {
  return new Promise((resolve, reject) => {
    const id = -Math.random();
    performance.addEventListener('custom-media-devtools:to-page', ({ detail }) => {
      const message = JSON.parse(detail);
      if (message.id === id) resolve(message.result?.text ?? null);
    });
    const request = { url, encoding: 'utf-8' };
    const detail = JSON.stringify({ type: 'read', id, request, origin: new URL(url).origin });
    const unheard = performance.dispatchEvent(
      new CustomEvent('custom-media-devtools:to-content', { detail, cancelable: true }),
    );
    if (unheard) reject(new Error('No content script is listening.'));
  });
}

const forgeRead = (frame, url) => frame.evaluate(forgeInPage, url);

const redirectTo = (location) => ({ status: 302, headers: { location } });

withExtension('reading sheets through the extension', (context) => {
  const cdnUrl = (path) => context.cdn.url(path, 'cdn.example');
  const allow = async () => {
    await context.panel.show('Problems');
    await context.panel.click('.allow button');
  };

  test('a page with a strict policy and Trusted Types works, and hears of no violation', async () => {
    const policy =
      "default-src 'none'; style-src 'self'; script-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'";
    await context.visit({
      '/': {
        body: html(`<script src="/count.js"></script>${link('/a.css')}`),
        headers: { 'content-security-policy': policy },
      },
      '/count.js':
        "window.violations = []; addEventListener('securitypolicyviolation', (event) => violations.push(event.blockedURI));",
      '/a.css': `@import "/b.css"; ${when('(--a)')}`,
      '/b.css': '@custom-media --a (color);',
    });
    assert.equal(await isGreen(context.page), true);
    assert.equal(await context.panel.value('--a'), 'true');
    // The browser asks for an icon, and Chromium's DevTools for its workspace file, with no extension too.
    const isBrowsers = (url) => /\/(?:favicon\.ico|com\.chrome\.devtools\.json)$/.test(url);
    assert.deepEqual(
      (await context.page.evaluate('violations')).filter((url) => !isBrowsers(url)),
      [],
    );
  });

  test('a sheet that is edited on the server is read anew after a reload', async () => {
    const files = (query) => ({
      '/': html(link('/a.css')),
      '/a.css': `@custom-media --a ${query}; ${when('(--a)')}`,
    });
    await context.visit(files('true'));
    assert.equal(await isGreen(context.page), true);
    await context.visit(files('false'));
    assert.equal(await context.panel.value('--a'), 'false');
  });

  test('a CDN sheet with CORS headers works in full', async () => {
    context.cdn.serve({ '/a.css': { body: SHEET, headers: { 'access-control-allow-origin': '*' } } });
    await context.visit(html(link(cdnUrl('/a.css'))));
    await eventually(() => isGreen(context.page), true);
    assert.deepEqual(await context.panel.names(), ['--a']);
  });

  test('a closed declarative shadow root is found', async () => {
    const inner = style('@custom-media --inner true; @media (--inner) { :host { color: green } }');
    await context.visit(html('', `<p id="t"><template shadowrootmode="closed">${inner}</template></p>`));
    await eventually(() => isGreen(context.page), true);
    await eventually(async () => (await context.panel.row('--inner'))?.name, '--inner in <p#t>');
  });

  test("a forged request gets the page its own sheets, and nothing of another origin's", async () => {
    context.cdn.serve({ '/secret.css': SECRET });
    await context.visit({
      '/': html(link('/own.css')),
      '/own.css': SHEET,
      '/data.json': { body: '{}', headers: { 'content-type': 'application/json' } },
      '/away.css': redirectTo(cdnUrl('/secret.css')),
    });
    const { page, site } = context;
    assert.equal(await forgeRead(page, site.url('/own.css')), SHEET);
    assert.equal(await forgeRead(page, cdnUrl('/secret.css')), null);
    assert.equal(await forgeRead(page, context.cdn.url('/secret.css')), null);
    assert.equal(await forgeRead(page, site.url('/away.css')), null);
    assert.equal(await forgeRead(page, site.url('/data.json')), null);
  });

  test("a forged request gets round the page's policy only for a sheet that the browser has loaded", async () => {
    const { page, site, cdn } = context;
    const shared = { body: SHEET, headers: { 'access-control-allow-origin': '*' } };
    cdn.serve({ '/refused.css': shared, '/unlinked.css': shared });
    await context.visit({
      '/': {
        body: html(link('/own.css') + link(cdnUrl('/refused.css'))),
        headers: { 'content-security-policy': "connect-src 'none'; style-src 'self'" },
      },
      '/own.css': SHEET,
      '/unlinked.css': SHEET,
    });
    assert.equal(await forgeRead(page, site.url('/own.css')), SHEET);
    for (const url of [site.url('/unlinked.css'), cdnUrl('/unlinked.css'), cdnUrl('/refused.css')])
      assert.equal(await forgeRead(page, url), null);
    assert.deepEqual([...cdn.requests, ...site.requests.filter(({ path }) => path === '/unlinked.css')], []);
  });

  test('a sheet that redirects the second time it is asked for takes no request to another origin', async () => {
    const { site, cdn } = context;
    cdn.serve({});
    const turncoat = (request, response) => {
      const again = site.requests.filter(({ path }) => path === request.url).length > 1;
      const headers = again ? { location: cdnUrl('/leak') } : { 'content-type': 'text/css' };
      response.writeHead(again ? 302 : 200, { ...headers, 'cache-control': 'no-store' }).end('a { top: 0 }');
    };
    await context.visit({
      '/': {
        body: html(link('/turncoat.css')),
        headers: { 'content-security-policy': "connect-src 'none'" },
      },
      '/turncoat.css': turncoat,
    });
    assert.equal(await forgeRead(context.page, site.url('/turncoat.css')), null);
    assert.deepEqual(cdn.requests, []);
  });

  test('a page in another tab that forges the hand-off has nothing fetched for it', async () => {
    const { site } = context;
    const settings = { emulation: {}, enabled: true, invertPixels: false };
    const handOff = encodeURIComponent(
      JSON.stringify({ version: 1, until: Number.MAX_SAFE_INTEGER, settings }),
    );
    const asking = `<script>
      window.answer = (${forgeInPage})(location.origin + '/own.css').catch(() => null);
    </script>`;
    site.serve({
      '/': {
        body: html(asking),
        headers: {
          'content-security-policy': "connect-src 'none'",
          'server-timing': `custom-media-devtools;desc="${handOff}"`,
        },
      },
      '/own.css': SHEET,
    });
    const other = await context.newPage();
    // Firefox shows the header to secure pages only, and there the page finds nobody listening.
    await other.goto(site.url('/', 'site.example'));
    assert.equal(await other.evaluate('answer'), null);
    assert.deepEqual(
      site.requests.filter(({ path }) => path === '/own.css'),
      [],
    );
  });

  test('a closed shadow root that uses none of our features is neither handed over nor touched', async () => {
    const { page } = context;
    const closed = (id, css) =>
      `<p id="${id}"><template shadowrootmode="closed">${style(css)}</template></p>`;
    const listening = `<script>
      window.handed = [];
      let probe;
      performance.addEventListener('custom-media-devtools:probe', (event) => { probe = event.relatedTarget; });
      performance.addEventListener('custom-media-devtools:to-page', ({ detail }) => {
        if (JSON.parse(detail).type === 'probe') handed.push(probe.getRootNode().host.id);
      });
    </script>`;
    const plain = closed('plain', '@media (hover) { :host { --x: 1; top: var(--x) } } /* @custom-media */');
    const using = closed('t', '@custom-media --a true; @media (--a) { :host { color: green } }');
    await context.visit(html(listening, plain + using));
    await eventually(() => isGreen(page), true);
    assert.deepEqual([...new Set(await page.evaluate('handed'))], ['t']);
  });

  test("a sandboxed frame gets nothing of its server's", async () => {
    await context.visit({
      '/': html('', '<iframe sandbox="allow-scripts" src="/frame"></iframe>'),
      '/frame': html(''),
      '/own.css': SHEET,
    });
    assert.equal(await forgeRead(context.page.frames()[1], context.site.url('/own.css')), null);
  });

  test('malformed messages from the page are dropped, and the extension goes on', async () => {
    await context.visit(html(style(SHEET)));
    await context.page.evaluate(() => {
      const details = [
        null,
        {},
        '{',
        'null',
        '{"type":"read"}',
        '{"type":"count","rules":"<b>"}',
        `"${'x'.repeat(1e6)}"`,
        '{"type":"orders"}',
      ];
      for (const detail of details)
        performance.dispatchEvent(new CustomEvent('custom-media-devtools:to-content', { detail }));
    });
    await context.panel.force('--a', false);
    await eventually(() => isGreen(context.page), false);
  });

  test('a sheet without CORS headers is read once the user allows it: that URL, for that origin, without cookies', async () => {
    const { page, panel, cdn } = context;
    cdn.serve({
      '/': { headers: { 'set-cookie': 'session=1' } },
      '/allowed.css': SHEET,
      '/secret.css': SECRET,
    });
    await page.goto(cdnUrl('/'));
    await context.visit(
      html(link(cdnUrl('/allowed.css')) + style('@custom-media --own true;')),
      'site.example',
    );
    assert.deepEqual(await panel.names(), ['--own']);
    await panel.click('[data-notice=unreadable] button');
    await eventually(
      () => panel.text('.allow'),
      new RegExp(`${cdnUrl('/allowed.css')} without cookies. The page will then see its text`),
    );

    cdn.requests.length = 0;
    await allow();
    await eventually(() => isGreen(page), true);
    assert.deepEqual(
      cdn.requests.map(({ path, headers }) => [path, headers.cookie]),
      [['/allowed.css', undefined]],
    );
    assert.equal(await forgeRead(page, cdnUrl('/secret.css')), null);
    await page.reload();
    await eventually(() => isGreen(page), true);

    await context.visit(html(''), 'other.example');
    assert.equal(await forgeRead(page, cdnUrl('/allowed.css')), null);
  });

  test('leave to read goes to the origin that is shown, also just after a navigation from another', async () => {
    const { page, cdn } = context;
    cdn.serve({ '/fresh.css': SHEET });
    await context.visit(html(''), 'other.example');
    await context.visit(html(link(cdnUrl('/fresh.css'))), 'site.example');
    await allow();
    await eventually(() => isGreen(page), true);
    await context.visit(html(''), 'other.example');
    assert.equal(await forgeRead(page, cdnUrl('/fresh.css')), null);
  });

  test('an allowed URL that redirects is not followed', async () => {
    context.cdn.serve({
      '/moved.css': redirectTo(context.cdn.url('/secret.css', 'other.example')),
      '/secret.css': SECRET,
    });
    await context.visit(html(link(cdnUrl('/moved.css'))), 'site.example');
    await allow();
    await eventually(() => context.panel.text('[data-code=unreadable-sheet]'), /was redirected/);
    assert.equal(await forgeRead(context.page, cdnUrl('/moved.css')), null);
  });
});
