import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { launch } from '../../support/browsers.js';
import { html, isGreen, link, style, when } from '../../support/pages.js';
import { openPanel, withExtension } from '../../support/panel.js';
import { becomesGreen, ON } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const BOOTSTRAP = readFileSync(
  new URL('../../../node_modules/bootstrap/dist/css/bootstrap.css', import.meta.url),
);
const USE = when('(--a)');
const HOST_USE = '@media (--a) { :host { color: green } }';

/** All that a page without our features does to sheets, and then errors in two of the functions that are wrapped. */
const PLAIN_SCRIPTS = `<script>
  window.seen = [];
  addEventListener('securitypolicyviolation', ({ blockedURI }) => seen.push(blockedURI));
  onerror = (message, file, line, column, { stack }) => seen.push([message, file, line, column, stack]) > 0;
  const blob = Object.assign(document.createElement('link'), { rel: 'stylesheet' });
  blob.href = URL.createObjectURL(new Blob(['b { top: 0 }'], { type: 'text/css' }));
  blob.onload = () => URL.revokeObjectURL(blob.href);
  document.head.append(blob);
  const made = new CSSStyleSheet();
  made.replaceSync('@media (width > 1px) { a { --x: 1 } }');
  made.insertRule('@media (hover) { a { color: var(--x) } }');
  document.createElement('div').attachShadow({ mode: 'open' }).adoptedStyleSheets = [made];
  matchMedia('(hover)').onchange = () => {};
</script><script>made.insertRule('}')</script><script>matchMedia()</script>`;

/** Sends the settings as the panel's controls do. */
const emulateFrom = (panel, emulation) =>
  panel.run((wanted) => {
    const { tabId } = chrome.devtools.inspectedWindow;
    const settings = { emulation: wanted, enabled: true, invertPixels: false };
    new BroadcastChannel(`session ${tabId}`).postMessage({ tabId, settings, allowed: [] });
  }, emulation);

withExtension(
  'with DevTools closed',
  (context) => {
    /** Changes the page, and resolves once the sleeping evaluator has answered with a search, which walks the tree. */
    const searched = (page) =>
      page.evaluate(
        () =>
          new Promise((done) => {
            document.createTreeWalker = (...args) => {
              done();
              return Document.prototype.createTreeWalker.apply(document, args);
            };
            document.body.append(document.createElement('i'));
          }),
      );

    /** Makes one more request, and resolves when it is over. Those made before it have had their chance to arrive. */
    const lastRequest = (page) =>
      page.evaluate(() => Object.assign(new Image(), { src: '/last.svg' }).decode());

    test('a page without our features makes the same requests, logs the same and gets the same errors', async (t) => {
      const { site, cdn } = context;
      const sheets = link('/bootstrap.css') + link('/missing.css') + link(cdn.url('/a.css', 'cdn.example'));
      const frames = `<iframe sandbox srcdoc="<p>x"></iframe><iframe sandbox src="/frame"></iframe>
        <iframe sandbox="allow-same-origin" src="/frame"></iframe><iframe sandbox="allow-scripts" src="/frame"></iframe>`;
      const tracesIn = async (browser) => {
        cdn.serve({ '/a.css': 'a { top: 0 }' });
        site.serve({
          '/': {
            body: html(`<link rel="icon" href="data:,">${sheets}${PLAIN_SCRIPTS}`, frames),
            headers: { 'content-security-policy': "connect-src 'none'" },
          },
          '/frame': html(style('a { top: 0 }')),
          '/bootstrap.css': BOOTSTRAP,
          '/last.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
        });
        const page = await browser.newPage();
        const logged = [];
        page.on('console', (message) => logged.push(message.text()));
        page.on('pageerror', ({ message }) => logged.push(message));
        await page.goto(site.url());
        if (browser.extensionId) await searched(page);
        await lastRequest(page);
        const requests = [...site.requests, ...cdn.requests].map(({ path }) => path).sort();
        const [seen, running] = await page.evaluate("[seen, 'customMedia' in CSS]");
        await page.close();
        return { requests, logged, seen, running };
      };
      const bare = await launch(context.name);
      t.after(() => bare.close());
      const alone = await tracesIn(bare);
      assert.equal(alone.seen.length, 2);
      assert.deepEqual(await tracesIn(context.browser), { ...alone, running: true });
    });

    const add = (markup, place = 'document.querySelector("main")') =>
      `${place}.insertAdjacentHTML('beforeend', ${JSON.stringify(markup)})`;
    const LATE_USES = {
      'a style in the head': add(style(USE), 'document.head'),
      'a style deep in the body': add(style(USE)),
      'a style in SVG': add(`<svg>${style(USE)}</svg>`),
      'new text in a style': `own.firstChild.data = '${USE}'`,
      'a link': add(link('/use.css')),
      'a nested rule of a link': add(link('/nested.css')),
      'a nested rule of a large sheet': add(link('/large.css')),
      "a link's new media": "off.media = '(--a)'",
      insertRule: `own.sheet.insertRule('${USE}')`,
      'an inserted import': `own.sheet.insertRule('@import "/use.css";')`,
      'an edited media list': "off.sheet.media.mediaText = '(--a)'",
      'an adopted sheet': `{ const made = new CSSStyleSheet(); document.adoptedStyleSheets = [made]; setTimeout(() => made.replaceSync('${USE}')); }`,
      'a CSS module':
        "import('/use.css', { with: { type: 'css' } }).then((module) => document.adoptedStyleSheets.push(module.default))",
      'a closed shadow tree': `{ const root = t.attachShadow({ mode: 'closed' }); setTimeout(() => { root.innerHTML = '${style(HOST_USE)}'; }); }`,
      'a declarative shadow tree': `document.body.setHTMLUnsafe('<p id="t"><template shadowrootmode="open">${style(HOST_USE)}</template></p>')`,
      matchMedia:
        "{ const list = matchMedia('(--a)'); list.onchange = () => { t.style.color = list.matches ? 'green' : ''; }; }",
      'a source': add(
        `<picture><source media="(--a)" srcset="/a.svg"><img onload="t.style.color = 'green'"></picture>`,
      ),
    };
    for (const [way, script] of Object.entries(LATE_USES)) {
      test(`a page that starts to use a name in ${way} comes out right`, async () => {
        const { page, site } = context;
        await context.visit({
          '/': html(
            link('/tokens.css') + link('/green.css', 'id="off" media="print"'),
            '<p id="t">x</p><main><style id="own">/* empty */</style></main>',
          ),
          '/tokens.css': ON,
          '/green.css': when('all'),
          '/use.css': USE,
          '/nested.css': '#t { @media (--a) { color: green } }',
          '/large.css': `${'a {}'.repeat(1000)} #t { @media (--a) { color: green } }`,
          '/a.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
        });
        assert.ok(site.requests.filter(({ path }) => path === '/tokens.css').length <= 1);
        await page.evaluate(`${script}; 0`);
        await becomesGreen(page);
      });
    }

    test("in a frame that uses names, nodes are instances of that frame's own classes", async () => {
      await context.visit({
        '/': html('', '<iframe src="/frame"></iframe>'),
        '/frame': html(
          `${style('@custom-media --a true;')}<script src="/a.js"></script><script src="/a.js"></script>`,
        ),
        '/a.js': 'top.isOwn = document.currentScript instanceof HTMLScriptElement',
      });
      assert.equal(await context.page.evaluate('isOwn'), true);
    });

    test('a definition in a blob that the page has revoked still counts later', async () => {
      const script = `<script>
        const blob = Object.assign(document.createElement('link'), { rel: 'stylesheet' });
        blob.href = URL.createObjectURL(new Blob(['${ON}'], { type: 'text/css' }));
        window.revoked = new Promise((done) => { blob.onload = () => done(URL.revokeObjectURL(blob.href)); });
        document.head.append(blob);
      </script>`;
      await context.visit(html(script));
      await context.page.evaluate(`revoked.then(() => ${add(style(USE), 'document.head')})`);
      await becomesGreen(context.page);
    });

    test('a use far down a large page is found', async () => {
      const last = `<p id="t"><template shadowrootmode="open">${style(ON + HOST_USE)}</template></p>`;
      await context.visit(html('', '<i></i>'.repeat(5000) + last));
      await becomesGreen(context.page);
    });

    test("frames of every origin work, and one of the page's own has the evaluator before its first script", async () => {
      const inner = html(`<script>window.early = 'customMedia' in CSS</script>${style(ON + USE)}`);
      context.cdn.serve({ '/': inner });
      const frames = `<iframe name="own" src="/nest"></iframe><iframe src="${context.cdn.url()}"></iframe>
        <iframe sandbox="allow-scripts" src="/inner"></iframe>`;
      await context.visit({
        '/': html('', frames),
        '/inner': inner,
        '/nest': `${inner}<iframe name="nested" srcdoc="${inner.replaceAll('"', '&quot;')}"></iframe>`,
      });
      const children = context.page.frames().slice(1);
      assert.equal(children.length, 4);
      for (const frame of children) await becomesGreen(frame);
      assert.deepEqual(await context.page.evaluate('[own.early, own.nested.early]'), [true, true]);
    });

    test('the panel wakes it, lists what nothing uses, and emulates for rules and lists from before', async () => {
      const more = '(prefers-contrast: more)';
      const script = `<script>matchMedia('${more}').onchange = ({ matches }) => { window.heard = matches; }</script>`;
      await context.visit({
        '/': html(script + link('/missing.css') + link('/a.css')),
        '/a.css': ON + when(more),
      });
      const { page } = context;
      const panel = await openPanel(context.name, page);
      await eventually(() => panel.names(), ['--a']);
      await emulateFrom(panel, { 'prefers-contrast': 'more' });
      await eventually(async () => [await isGreen(page), await page.evaluate('window.heard')], [true, true]);
      await page.reload();
      await becomesGreen(page);
      await panel.close();
      await becomesGreen(page, false);
    });
  },
  { panel: false },
);
