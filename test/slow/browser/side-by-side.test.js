import assert from 'node:assert/strict';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import axe from 'axe-core';
import { createServer } from 'vite';
import { until } from '../../../scripts/devtools/until.js';
import { holdInjections, stopBackground } from '../../support/extension.js';
import { closePage, navigateBy } from '../../support/leaving.js';
import { FULL_MATRIX } from '../../support/matrix.js';
import { HIDING_FIELDS, html, style, when } from '../../support/pages.js';
import { withExtension } from '../../support/panel.js';
import { redirect, selfSigned, startServer } from '../../support/server.js';
import { LAYOUTS, loadView, viewOf } from '../../support/side-by-side.js';
import { heldBack } from '../../support/styles.js';
import { PROJECTS, startProject, TOKENS } from '../../support/toolchains.js';
import { eventually, retry } from '../../support/wait.js';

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

    test('a search box that replaces the URL reloads no other frame until it is left', async () => {
      const box = `<input style="position: fixed; inset: 0 auto auto 0; padding: 60px" oninput="history.replaceState(null, '', '?q=' + value); t.style.width = '500px'"><p id="t">x</p>`;
      const view = await open(page('body { margin: 0 }', box));
      await view.showing(BOTH);
      await view.inFrames(() => Object.assign(window, { isSame: true }) && null);
      await view.clickIn('phone');
      await view.tab.keyboard.type('a');
      // The view hears of the new width together with the new URL.
      await eventually(async () => (await view.texts('.overflow')).length, 1);
      assert.deepEqual(await view.texts('.address a'), [context.site.url('/', 'site.example')]);
      assert.deepEqual(await view.inFrames(() => window.isSame), [true, true]);
      await (await view.frame('phone')).evaluate(() => document.activeElement.blur());
      await eventually(() => view.inFrames(() => location.search), ['?q=a', '?q=a']);
    });

    test('the other frames follow a query that a click has replaced', async () => {
      const view = await open(page('', corner(`onclick="history.replaceState(null, '', '?tab=paid')"`)));
      await view.showing(BOTH);
      await view.clickIn('phone');
      await eventually(() => view.inFrames(() => location.search), ['?tab=paid', '?tab=paid']);
      assert.deepEqual(await view.texts('.address a'), [context.site.url('/?tab=paid', 'site.example')]);
    });

    const FORM = (action) =>
      `<form method="post" action="${action}">${corner('onclick="this.parentNode.submit()"')}</form>`;
    /** A page that shows the cookie `user`, and has `body`. */
    const showingUser =
      (body) =>
      ({ headers }, response) =>
        response
          .writeHead(200, { 'content-type': 'text/html' })
          .end(page('', `<p id="t">${/user=(\w+)/.exec(headers.cookie)?.[1] ?? 'nobody'}</p>${body}`));
    const signIn = (user) => ({ status: 303, headers: { location: '/', 'set-cookie': `user=${user}` } });
    const signOut = async () => context.browser.deleteCookie(...(await context.browser.cookies()));
    const users = (view) => view.inFrames(() => t.textContent);

    test('after a form that redirects to the same URL, every frame has the new page', async (t) => {
      t.after(signOut);
      const view = await open({ '/': showingUser(FORM('/save')), '/save': signIn('Grace') });
      await view.showing(BOTH);
      await view.clickIn('phone');
      await eventually(() => users(view), ['Grace', 'Grace']);
      assert.equal(context.site.requests.filter(({ path }) => path === '/save').length, 1);
    });

    test('signing in on another origin, in one frame, signs in all of them', async (t) => {
      t.after(signOut);
      const { site, cdn } = context;
      cdn.serve({ '/': html('', FORM('/check')), '/check': redirect(site.url('/back', 'site.example')) });
      const view = await open({
        '/': showingUser(corner(`href="${cdn.url('/', 'site.example')}"`)),
        '/back': signIn('Edsger'),
      });
      await view.showing(BOTH);
      await view.clickIn('phone');
      await eventually(() => view.inFrames(() => document.forms.length), [1, 0]);
      await navigateBy(await view.frame('phone'), () => document.forms[0].submit());
      await eventually(() => users(view), ['Edsger', 'Edsger']);
    });

    test('frames scroll together though each layout scrolls another box, and a new frame joins them', async () => {
      const css = `body { margin: 0 } p { height: 4000px; margin: 0 } ${when('print')}
        @media (--desktop) { main { height: 100vh; overflow: auto } }`;
      const view = await open(page(css, '<main><p></p></main>'));
      const shares = () =>
        view.inFrames(() => (scrollY + document.querySelector('main').scrollTop) / (4000 - innerHeight));
      const agreeBeyond = (least) =>
        retry(async () => {
          const all = await shares();
          assert.ok(
            all.every((each) => each > least + 0.01 && Math.abs(each - all[0]) < 0.005),
            `${all}`,
          );
          return all[0];
        });
      await view.showing(BOTH);
      await view.wheelIn('phone', 100, 100);
      const first = await agreeBeyond(0);
      await view.clickIn('desktop');
      await view.wheelIn('desktop', 100, 100);
      await agreeBeyond(first);
      await view.toggle('desktop-print');
      await view.showing([...BOTH, 'desktop-print']);
      await agreeBeyond(first);
    });

    test('a box scrolls with its like in a shadow tree, and beside an element that only one layout has', async () => {
      const body = `<section id="host"></section><script>
        host.attachShadow({ mode: 'open' }).innerHTML = '<div style="width: 200px; height: 200px; overflow: auto"><p style="height: 900px"></p></div>';
        window.box = host.shadowRoot.firstChild;
        if (innerWidth > 800) box.before(document.createElement('div'));
      </script>`;
      const view = await open(page('', body));
      await view.showing(BOTH);
      await view.clickIn('phone');
      await view.wheelIn('phone', 100, 100);
      await eventually(async () => {
        const [phone, desktop] = await view.inFrames(() => box.scrollTop);
        return phone > 0 && Math.abs(phone - desktop) < 2;
      }, true);
    });

    test('Reload shows an edit in every frame, also at a fragment', async () => {
      const view = await open(
        page('', '<p id="t">old</p>'),
        undefined,
        context.site.url('/#t', 'site.example'),
      );
      await view.showing(BOTH);
      context.site.serve({ '/': page('', '<p id="t">new</p>') });
      await view.click('.reload');
      await eventually(() => view.inFrames(() => t.textContent), ['new', 'new']);
    });

    const emulate = (view, label) =>
      view.tab.evaluate((value) => {
        Object.assign(viewRoot.querySelector('[name=emulate]'), { value }).dispatchEvent(new Event('change'));
      }, label);
    const areGreen = (view) => view.inFrames(() => getComputedStyle(t).color === 'rgb(0, 128, 0)');

    test('a state goes with every width from the first script, and a reload keeps it', async () => {
      const body = `<p id="t"></p><script>window.first = matchMedia('print').matches</script>`;
      const { tab, ...view } = await open(page(when('print'), body));
      await view.showing(BOTH);
      assert.deepEqual(await view.texts('[name=emulate] option'), ['nothing', 'print', 'dark']);
      await emulate({ tab }, 'print');
      const expected = [
        [375, true],
        [1280, true],
      ];
      await eventually(() => view.inFrames(() => [innerWidth, first]), expected);
      await eventually(() => tab.evaluate(() => location.search), /~as-print$/);
      await navigateBy(tab, () => setTimeout(() => location.reload()));
      await eventually(() => tab.evaluate(() => 'viewRoot' in window), false);
      const reloaded = await viewOf(tab);
      await eventually(() => reloaded.inFrames(() => [innerWidth, first]), expected);
    });

    for (const selector of ['.button.dark, :where(.dark) #t', 'body[data-theme=dark] #t']) {
      test(`dark reaches a theme that goes by ${selector}, and can be taken back`, async () => {
        const view = await open(page(`@layer theme { ${selector} { color: green } }`));
        await view.showing(BOTH);
        await emulate(view, 'dark');
        await eventually(() => areGreen(view), [true, true]);
        await emulate(view, '');
        await eventually(() => areGreen(view), [false, false]);
      });
    }

    test('a server that answers any other address with an empty 404 gets the view, also after a reload', async () => {
      context.site.serve({
        '/': ({ url }, response) =>
          url === '/'
            ? response.writeHead(200, { 'content-type': 'text/html' }).end(page())
            : response.writeHead(404).end(),
      });
      const { tab, ...view } = await loadView(
        context,
        await context.newPage(),
        context.site.url('/', 'site.example'),
      );
      await view.showing(BOTH);
      assert.deepEqual(await view.texts('.address a'), [context.site.url('/', 'site.example')]);
      await navigateBy(tab, () => setTimeout(() => location.reload()));
      await eventually(() => tab.evaluate(() => 'viewRoot' in window), false);
      await (await viewOf(tab)).showing(BOTH);
    });

    // Vite's hot updates stand for these.
    if (FULL_MATRIX)
      test("Next.js's hot updates reach every frame without a reload", async (t) => {
        const site = await startProject(PROJECTS['Next.js dev, CSS modules, global data'], true);
        t.after(site.close);
        const view = await open({}, undefined, site.url);
        await eventually(async () => (await view.texts('.frame[data-phase=shown] h2')).length, 3);
        const look = () => [
          !!window.isSame,
          [...document.styleSheets]
            .flatMap(({ cssRules }) => [...cssRules].map(({ cssText }) => cssText))
            .join(),
        ];
        let height = 5000;
        // Turbopack loses an edit that comes before a page has subscribed to its sheets.
        await until('an edit to reach every frame', async () => {
          const edited = `${++height}px`;
          await view.inFrames(() => Object.assign(window, { isSame: true }) && null);
          await site.write('src/tokens.css', TOKENS.replace('5000px', edited));
          const hasArrived = async () =>
            (await view.inFrames(look)).every(([, text]) => text.includes(edited));
          await eventually(hasArrived, true, 8000);
          return (await view.inFrames(look)).every(([isSame]) => isSame);
        });
        await closePage(view.tab);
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
      await view.click('.query .link');
      await eventually(async () => (await view.texts('.excerpt mark')).join(), /^@custom-media --desktop/);
      await view.click('li:has(.query) .cause .link');
      await eventually(async () => (await view.texts('.excerpt mark')).join(), /^width: 900px/);
      await view.click('li:not(:has(.query)) > .problem');
      await view.showing(['desktop-dark', ...BOTH]);
      const look = () => [
        matchMedia('(prefers-color-scheme: dark)').matches,
        t.getBoundingClientRect().top < innerHeight,
        getComputedStyle(t).outlineStyle,
      ];
      await eventually(async () => (await view.inFrames(look))[0], [true, true, 'solid']);
    });

    test('a cure is tried in the frames, undone and copied, and a problem that has been mended loses its frame', async () => {
      const view = await open(page('body { margin: 0 } p { width: 400px }', '<p id="t">Delivery</p>'));
      const widths = () => view.inFrames(() => t.offsetWidth);
      await view.click('.find');
      await view.click('.try');
      await view.showing(['overflow', ...BOTH]);
      await eventually(async () => (await widths()).map((width) => width < 400), [true, true, false]);
      await view.click('.try');
      await eventually(widths, [400, 400, 400]);
      const centreOf = ([button]) => {
        const { x, y, width, height } = button.getBoundingClientRect();
        return [x + width / 2, y + height / 2];
      };
      const [cure] = await view.texts('.cure code');
      await view.tab.mouse.click(...(await view.each('.cure .copy', centreOf)));
      context.site.serve({ '/': page('', '<p id="t">Mended</p>') });
      await view.click('.again');
      await view.showing(BOTH);
      await eventually(() => view.inFrames(() => t.textContent), ['Mended', 'Mended']);

      const editor = await context.newPage();
      await editor.setContent('<textarea></textarea>');
      const modifier = process.platform === 'darwin' ? 'Meta' : 'Control';
      await editor.focus('textarea');
      await editor.keyboard.down(modifier);
      await editor.keyboard.press('v', { commands: ['Paste'] });
      await editor.keyboard.up(modifier);
      await eventually(() => editor.$eval('textarea', ({ value }) => value), cure);
    });

    test("Find problems waits for the page's data, presses no button, and is incomplete if the server fails", async () => {
      const body = `<p id="t">Orders</p><button aria-expanded="false" onclick="fetch('/pressed')">Menu</button>
        <script>fetch('/data').then((answer) => answer.text()).then((text) => { t.innerHTML = text })</script>`;
      const wide = '<b style="padding: 0 200px">Wide</b>';
      const files = {
        '/': page('', body),
        '/data': (_, response) => setTimeout(() => response.end(wide), 500),
      };
      const view = await open(files);
      await view.click('.find');
      await eventually(() => view.texts('.problems h2'), ['1 problem from 320 to 1920 px']);
      assert.match((await view.texts('.remark')).join(), /Not looked at: what "Menu" opens/);
      assert.ok(!context.site.requests.some(({ path }) => path === '/pressed'));
      context.site.serve({ ...files, '/data': { status: 500, body: 'Sorry' } });
      await view.click('.again');
      await eventually(() => view.texts('.problems h2'), ['Incomplete']);
      assert.match((await view.texts('.remark')).join(), /data was answered with HTTP 500/);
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
          'Busy<script>onresize = () => { for (const end = Date.now() + 50; Date.now() < end; ); }</script>',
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
      await view.showing(BOTH);
      await eventually(() => view.texts('.frame [role=status]'), ['Scrolls sideways by 125 px: p#t', '']);
      await view.inFrames(() => document.body.style.setProperty('overflow-x', 'hidden'));
      await eventually(() => view.texts('.frame [role=status]'), ['', '']);
    });

    test("a frame tells of an application's main area that scrolls sideways, and not of a table in its wrapper", async () => {
      const css = 'body { margin: 0 } main { height: 100vh; overflow: auto } main > * { width: 500px }';
      const view = await open(page(css, '<main><h1>Orders</h1><table><td>Total</table></main>'));
      await view.showing(BOTH);
      await eventually(async () => (await view.texts('.frame [role=status]'))[0], /sideways by 125 px/);
      await view.inFrames(() => document.querySelector('h1').remove());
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
      for (let presses = 0; presses < 9; presses++) {
        await tab.keyboard.press('Tab');
        stops.push(
          await tab.evaluate(() => viewRoot.activeElement.name || viewRoot.activeElement.textContent),
        );
      }
      assert.deepEqual(stops, [
        'Reload',
        'emulate',
        'zoom',
        'width',
        'Add frame',
        'Find problems',
        ...BOTH,
        'desktop-print',
      ]);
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
  {
    inFirefox:
      /own emulation|another site|scroll together|follow a link|search box|a form|sign|opener|Reload|every width|redirects gets|404|background|a problem is shown|a cure is tried|Find problems waits/,
    panel: false,
  },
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
  'the side-by-side tab over HTTPS',
  (context) => {
    test('each frame has the Secure cookies, past a ban on framing', async (t) => {
      const cookies = ['__Host-a=1; Secure; Path=/; HttpOnly; SameSite=Strict', 'b=2; Secure; SameSite=Lax'];
      const files = {
        '/enter': { body: html(''), headers: { 'set-cookie': cookies } },
        '/': ({ headers }, response) =>
          response
            .writeHead(200, { 'content-type': 'text/html', 'x-frame-options': 'DENY' })
            .end(page('', `<p id="t">${headers.cookie}</p>`)),
      };
      const site = await startServer(files, selfSigned());
      t.after(site.close);
      await context.page.goto(site.url('/enter', 'site.example'));
      const view = await loadView(context, await context.newPage(), site.url('/', 'site.example'));
      await view.showing(BOTH);
      assert.deepEqual(
        await view.inFrames(() => [t.textContent, document.cookie, isSecureContext]),
        Array(2).fill(['__Host-a=1; b=2', 'b=2', true]),
      );
    });
  },
  { panel: false, acceptInsecureCerts: true },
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
