import assert from 'node:assert/strict';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import axe from 'axe-core';
import { createServer } from 'vite';
import { holdInjections, stopBackground } from '../../support/extension.js';
import { closePage, navigateBy } from '../../support/leaving.js';
import { HIDING_FIELDS, html, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { redirect } from '../../support/server.js';
import { LAYOUTS, loadView, viewOf } from '../../support/side-by-side.js';
import { heldBack } from '../../support/styles.js';
import { eventually } from '../../support/wait.js';

const BOTH = ['phone', 'desktop'];
const page = (css = '', body = undefined) => html(style(`${LAYOUTS} ${css}`), body);
/** It fills the corner of the frame, where `clickIn` clicks. */
const corner = (attributes) =>
  `<a ${attributes} style="position: fixed; inset: 0 auto auto 0; padding: 60px">go</a>`;

withExtension(
  'the side-by-side tab',
  (context) => {
    const open = async (files, host = 'site.example', url = context.site.url('/', host)) => {
      context.site.serve(typeof files === 'string' ? { '/': files } : files);
      const tab = await context.newPage();
      await tab.setViewport({ width: 1200, height: 700 });
      return loadView(context, tab, url);
    };
    const paths = (view) => view.inFrames(() => location.pathname + location.hash);

    for (const host of ['site.example', '127.0.0.1']) {
      test(`on ${host}, each frame has its own emulation from its first script, also after a reload`, async () => {
        const first =
          "<script>window.first = ['print', '(prefers-color-scheme: dark)'].filter((query) => matchMedia(query).matches)</script>";
        const view = await open(
          html(first + style(`${LAYOUTS} ${when('print')} ${when('(prefers-color-scheme: dark)')}`)),
          host,
        );
        await view.showing(BOTH);
        await view.toggle('desktop-print');
        await view.toggle('desktop-dark');
        await view.showing([...BOTH, 'desktop-print', 'desktop-dark']);
        const expected = [[], [], ['print'], ['(prefers-color-scheme: dark)']];
        assert.deepEqual(await view.inFrames(() => window.first), expected);
        await view.navigateFrames(() => {
          window.first = null;
          setTimeout(() => location.reload());
        });
        await eventually(() => view.inFrames(() => window.first), expected);
      });
    }

    test("a frame inside the page, from another site, gets the state's emulation", async () => {
      context.cdn.serve({
        '/': "<script>setInterval(() => parent.postMessage(matchMedia('print').matches, '*'), 50)</script>",
      });
      const body = `<script>onmessage = ({ data }) => { window.heard = data }</script><iframe src="${context.cdn.url('/', 'other.example')}"></iframe>`;
      const view = await open(page(when('print'), body));
      await view.showing(BOTH);
      await view.toggle('desktop-print');
      await eventually(() => view.inFrames(() => window.heard), [false, false, true]);
    });

    test('frames scroll together, each by its own height, and so do boxes inside them', async () => {
      const css =
        'body { margin: 0; height: 2000px } @media (--phone) { body { height: 5000px } } form { position: fixed; top: 200px; width: 200px; height: 200px; overflow: auto } p { height: 900px }';
      const view = await open(page(css, `<form><p></p>${HIDING_FIELDS}</form>`));
      await view.showing(BOTH);
      const agree = (read) =>
        eventually(async () => {
          const [phone, desktop] = await view.inFrames(read);
          return phone > 0 && Math.abs(phone - desktop) < 0.005;
        }, true);
      await view.wheelIn('phone', 100, 100);
      await agree(() => scrollY / (document.body.offsetHeight - innerHeight));
      // In Firefox, a wheel goes on scrolling the same box until a click or a key.
      await view.clickIn('phone');
      await view.wheelIn('phone', 100, 300);
      await agree(() => Reflect.get(Element.prototype, 'scrollTop', document.forms[0]) / 700);
    });

    test('frames follow a link, a script and the Back button, and the address keeps the page', async () => {
      const view = await open({
        '/': page('', corner('href="/two"')),
        '/two': page('', corner(`onclick="history.pushState(null, '', '/three#end')"`)),
        '/three': page(),
      });
      const arrive = async (path) => {
        await eventually(() => paths(view), [path, path]);
        await view.showing(BOTH);
        assert.deepEqual(await view.texts('.address a'), [context.site.url(path, 'site.example')]);
      };
      await arrive('/');
      await view.clickIn('phone');
      await arrive('/two');
      await view.clickIn('desktop');
      await arrive('/three#end');
      await navigateBy(view.tab, () => history.back());
      await arrive('/two');
      await eventually(() => view.tab.evaluate(() => location.pathname), '/two');
    });

    test('a search box that replaces the URL reloads no other frame', async () => {
      const view = await open(page('', corner(`onclick="history.replaceState(null, '', '?q=a')"`)));
      await view.showing(BOTH);
      await view.inFrames(() => Object.assign(window, { isSame: true }) && null);
      await view.clickIn('phone');
      await eventually(() => view.texts('.address a'), [context.site.url('/?q=a', 'site.example')]);
      await view.showing(BOTH);
      assert.deepEqual(await view.inFrames(() => window.isSame), [true, true]);
    });

    test('the answer to a form stays in its frame alone, and a redirect after a form is followed', async () => {
      const form = (action) =>
        `<form method="post" action="${action}">${corner('onclick="this.parentNode.submit()"')}</form>`;
      const view = await open({
        '/': page('', form('/save')),
        '/save': html('', form('/next')),
        '/next': redirect('/done'),
        '/done': page(),
      });
      await view.showing(BOTH);
      await view.clickIn('phone');
      await eventually(() => paths(view), ['/save', '/']);
      await view.showing(BOTH);
      await view.clickIn('phone');
      await eventually(() => paths(view), ['/done', '/done']);
      assert.equal(context.site.requests.filter(({ path }) => path === '/save').length, 1);
    });

    test('a link opens a page with an opener policy in a new tab, and fullscreen is allowed', async () => {
      const view = await open({
        '/': page('', corner('href="/new" target="_blank"')),
        '/new': {
          body: html('<img src="/arrived">'),
          headers: { 'cross-origin-opener-policy': 'same-origin' },
        },
      });
      await view.showing(BOTH);
      assert.deepEqual(await view.inFrames(() => document.fullscreenEnabled), [true, true]);
      const before = await context.browser.pages();
      await view.clickIn('phone');
      await eventually(() => context.site.requests.some(({ path }) => path === '/arrived'), true);
      for (const tab of await context.browser.pages()) if (!before.includes(tab)) await closePage(tab);
    });

    test('a frame of any width can be added, its edge snaps to a boundary, and a reload keeps it', async () => {
      const { tab, ...view } = await open(page());
      await view.showing(BOTH);
      await view.each('[name=width]', ([input]) => input.focus());
      await tab.keyboard.type('700\n');
      await view.showing(['custom', ...BOTH]);
      const custom = () => view.texts('[data-label=custom] :is(.size, .names)');
      await eventually(async () => (await custom()).join(), /^700 × \d+,--phone$/);
      const [x, y, scale] = await view.each('.handle', ([handle]) => {
        const { left, top, width } = handle.getBoundingClientRect();
        return [left + width / 2, top + 20, handle.parentNode.offsetWidth / 700];
      });
      await tab.mouse.move(x, y);
      await tab.mouse.down();
      await tab.mouse.move(x + 100 * scale + 5, y, { steps: 3 });
      await tab.mouse.up();
      await eventually(async () => (await custom()).join(), /^800 × \d+,--desktop$/);
      await eventually(() => tab.evaluate(() => location.search), /~800$/);
      await navigateBy(tab, () => setTimeout(() => location.reload()));
      await eventually(() => tab.evaluate(() => 'viewRoot' in window), false);
      const reloaded = await viewOf(tab);
      await reloaded.showing(['custom', ...BOTH]);
      assert.deepEqual(await reloaded.inFrames(() => innerWidth), [800, 375, 1280]);
    });

    test('a problem is shown at its width and in its state, scrolled to and outlined, with its source', async () => {
      const css = `body { margin: 0 } div { height: 3000px } @media (prefers-color-scheme: dark) { body { background: #000 } p { color: #000 } }
        @media (--desktop) { #wide { width: 900px } }`;
      const view = await open(page(css, '<div></div><p id="t">Delivery</p><hr id="wide">'));
      await view.click('.find');
      await eventually(() => view.texts('.problems h2'), ['2 problems from 320 to 1920 px']);
      assert.equal(await view.tab.evaluate(() => window.length), 2);
      await view.click('.problems .link');
      await eventually(async () => (await view.texts('.excerpt mark')).join(), /^@custom-media --desktop/);
      await view.click('li:nth-child(2) .problem');
      await view.showing(['desktop-dark', ...BOTH]);
      const look = () => [
        matchMedia('(prefers-color-scheme: dark)').matches,
        t.getBoundingClientRect().top < innerHeight,
        getComputedStyle(t).outlineStyle,
      ];
      await eventually(async () => (await view.inFrames(look))[0], [true, true, 'solid']);
    });

    test('a page that reloads itself, as at an edit of its HTML, renews the problems', async () => {
      const view = await open(page('p { width: 340px }'));
      await view.click('.find');
      await eventually(() => view.texts('.problems h2'), ['1 problem from 320 to 1920 px']);
      context.site.serve({ '/': page() });
      await view.navigateFrames(() => setTimeout(() => location.reload()));
      await eventually(() => view.texts('.problems h2'), ['No problems from 320 to 1920 px']);
    });

    test('an address that redirects gets the view all the same', async () => {
      const view = await open({ '/': redirect('/login'), '/login': page() });
      await view.showing(BOTH);
      assert.deepEqual(await paths(view), ['/login', '/login']);
    });

    test('the search can be stopped', async () => {
      const view = await open(
        page(
          '',
          '<script>onresize = () => { for (const end = Date.now() + 50; Date.now() < end; ); }</script>',
        ),
      );
      await view.click('.find');
      await eventually(async () => (await view.texts('.progress')).join(), /\d+ px/);
      await view.click('.again');
      await eventually(() => view.tab.evaluate(() => window.length), 2);
      assert.deepEqual(await view.texts('.problems h2'), ['Stopped before the end']);
    });

    test('a page that redirects by its width sends no other frame round in circles', async () => {
      const script =
        "<script>if (innerWidth < 800 !== (location.pathname === '/m')) location.replace(innerWidth < 800 ? '/m' : '/')</script>";
      const view = await open({ '/': page('', script), '/m': page('', script) });
      await eventually(() => paths(view), ['/m', '/']);
      await view.showing(BOTH);
    });

    test('the user stays signed in', async () => {
      const cookies = ['lax=1; SameSite=Lax; HttpOnly', 'strict=1; SameSite=Strict; HttpOnly'];
      await context.visit(
        { '/': { body: '<script>localStorage.user = "Ada"</script>', headers: { 'set-cookie': cookies } } },
        'site.example',
      );
      const view = await open({
        '/': ({ headers }, response) =>
          response.writeHead(200, { 'content-type': 'text/html' }).end(page('', `<p>${headers.cookie}</p>`)),
      });
      await view.showing(BOTH);
      assert.deepEqual(
        await view.inFrames(() => `${document.querySelector('p').textContent} ${localStorage.user}`),
        Array(2).fill('lax=1; strict=1 Ada'),
      );
    });

    test("Vite's hot updates reach every frame without a reload, resize one, and renew the problems", async () => {
      const root = await mkdtemp(join(tmpdir(), 'side-by-side-'));
      const write = (css) => writeFile(join(root, 'app.css'), css);
      await writeFile(join(root, 'index.html'), html('<script type="module">import "./app.css"</script>'));
      await write(`${LAYOUTS} p { width: 340px }`);
      const server = await createServer({
        root,
        configFile: false,
        logLevel: 'silent',
        server: { host: '127.0.0.1', port: 0 },
      });
      try {
        await server.listen();
        const view = await open({}, undefined, server.resolvedUrls.local[0]);
        await view.showing(BOTH);
        await eventually(() => server.ws.clients.size, 2);
        await view.click('.find');
        await eventually(() => view.texts('.problems h2'), ['1 problem from 320 to 1920 px']);
        await view.inFrames(() => Object.assign(window, { isSame: true }) && null);
        await write(`${LAYOUTS.replaceAll('50em', '22em')} p { top: 7px }`);
        await eventually(
          () => view.inFrames(() => [window.isSame, innerWidth, getComputedStyle(t).top]),
          [
            [true, 320, '7px'],
            [true, 375, '7px'],
          ],
        );
        await eventually(() => view.texts('.problems h2'), ['No problems from 320 to 1920 px']);
        await closePage(view.tab);
      } finally {
        await server.close();
        await rm(root, { recursive: true });
      }
    });

    test('a frame says so while its page scrolls sideways, and not where that is clipped', async () => {
      const view = await open(page('body { margin: 0 } p { width: 500px }'));
      await eventually(() => view.texts('.frame [role=status]'), ['Scrolls sideways by 125 px: p#t', '']);
      await view.inFrames(() => document.body.style.setProperty('overflow-x', 'hidden'));
      await eventually(() => view.texts('.frame [role=status]'), ['', '']);
    });

    test('of ten frames, those in view load first, and the others one at a time', async () => {
      const widths = [400, 500, 600, 700, 800, 900, 1000, 1100, 1200];
      const body = html(style(widths.map((width) => when(`(width >= ${width}px)`)).join('')));
      const held = [];
      const answer = (response) =>
        response.writeHead(200, { 'content-type': 'text/html', 'cache-control': 'no-store' }).end(body);
      context.site.serve({
        // Only the view's own request and the one that asks for the layouts are answered at once.
        '/': (_, response) =>
          context.site.requests.filter(({ path }) => path === '/').length > 2
            ? held.push(response)
            : answer(response),
      });
      const tab = await context.newPage();
      await tab.setViewport({ width: 500, height: 350 });
      const view = await loadView(context, tab, context.site.url('/', 'site.example'));
      const frames = () =>
        view.each('.frame', (all) =>
          all.map((each) => ({
            phase: each.dataset.phase,
            isInView: each.querySelector('.screen').getBoundingClientRect().top < innerHeight,
          })),
        );
      await eventually(
        async () => (await frames()).filter(({ phase }) => phase === 'loading').length > 1,
        true,
      );
      const first = await frames();
      assert.equal(first.length, 10);
      assert.ok(first.some(({ isInView }) => !isInView));
      for (const { phase, isInView } of first) assert.equal(phase, isInView ? 'loading' : 'waiting');
      let most = 0;
      await eventually(async () => {
        const now = await frames();
        most = Math.max(most, now.filter(({ phase, isInView }) => !isInView && phase === 'loading').length);
        held.splice(0).forEach(answer);
        return now.every(({ phase }) => phase === 'shown');
      }, true);
      assert.equal(most, 1);
      assert.equal((await view.inFrames(() => innerWidth)).length, 10);
    });

    test('it goes on after the background has been stopped', async () => {
      const view = await open({ '/': { body: page(when('print')), headers: { 'x-frame-options': 'DENY' } } });
      await view.showing(BOTH);
      await stopBackground(context);
      await view.toggle('desktop-print');
      await view.showing([...BOTH, 'desktop-print']);
      assert.deepEqual(await view.inFrames(() => matchMedia('print').matches), [false, false, true]);
    });

    test('it works by keyboard, and axe-core finds no violation in either theme', async () => {
      const view = await open(page(`${when('print')} p { width: 500px }`));
      const { tab } = view;
      await view.showing(BOTH);
      await view.each('.address a', ([link]) => link.focus());
      const stops = [];
      for (let presses = 0; presses < 7; presses++) {
        await tab.keyboard.press('Tab');
        stops.push(
          await tab.evaluate(() => viewRoot.activeElement.name || viewRoot.activeElement.textContent),
        );
      }
      assert.deepEqual(stops, ['zoom', 'width', 'Add frame', 'Find problems', ...BOTH, 'desktop-print']);
      await tab.keyboard.press('Enter');
      await view.showing([...BOTH, 'desktop-print']);
      await view.click('.find');
      await eventually(async () => (await view.texts('.problems h2')).join(), /^1 problem/);
      await view.click('.problem');
      await view.showing(['overflow', ...BOTH, 'desktop-print']);
      await (await view.frame('desktop')).evaluate(() => document.body.style.setProperty('display', 'none'));
      await eventually(async () => (await view.texts('.failure, .overflow')).length, 3);
      await tab.evaluate(() => void Object.defineProperty(document.body, 'shadowRoot', { value: viewRoot }));
      await tab.evaluate(axe.source);
      for (const theme of ['light', 'dark']) {
        const violations = await tab.evaluate(async (scheme) => {
          for (const each of [document.documentElement, document.body]) each.style.colorScheme = scheme;
          return (await window.axe.run({ iframes: false })).violations.map(
            ({ id, nodes }) => `${id}: ${nodes[0].html}`,
          );
        }, theme);
        assert.deepEqual(violations, []);
      }
    });
  },
  { panel: false },
);

withExtension(
  'the side-by-side tab with scrollbars showing',
  (context) => {
    test('only a desktop frame loses room to one', async () => {
      context.site.serve({ '/': page('body { margin: 0; height: 3000px } p { width: 375px }') });
      const view = await loadView(context, await context.newPage(), context.site.url());
      await view.showing(BOTH);
      await eventually(() => view.inFrames(() => innerWidth > document.body.offsetWidth), [false, true]);
      await eventually(() => view.texts('.overflow'), []);
    });
  },
  { panel: false, ignoreDefaultArgs: ['--hide-scrollbars'], prefs: { 'ui.useOverlayScrollbars': 0 } },
);

withExtension(
  'the side-by-side tab with a slow background',
  (context) => {
    test("a frame that sends a form while it is asked for the states doesn't give those of the answer", async () => {
      const { site, cdn } = context;
      const gate = heldBack('', 'text/plain');
      cdn.serve({ '/gate': gate });
      site.serve({ '/': page('', '<form method="post" action="/save"></form>'), '/save': html('') });
      const view = await loadView(context, await context.newPage(), site.url());
      await view.showing(BOTH);
      await holdInjections(context, '"states"', cdn.url('/gate'));
      await view.tab.bringToFront();
      await view.inFrames(() =>
        document.head.insertAdjacentHTML('beforeend', '<style>@media print {}</style>'),
      );
      await eventually(() => cdn.requests.some(({ path }) => path === '/gate'), true);
      await navigateBy(await view.frame('phone'), () => document.forms[0].submit());
      await eventually(() => view.inFrames(() => location.pathname), ['/save', '/']);
      gate.release();
      await view.toggle('desktop-print');
      await view.showing([...BOTH, 'desktop-print']);
    });
  },
  { panel: false, ownBrowser: true },
);
