import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { BROWSERS, inFirstBrowser } from '../../support/browsers.js';
import { check, command, complaintsIn, folderWith, lastLineOf } from '../../support/command.js';
import { codesOf, html, style } from '../../support/pages.js';
import { redirect, selfSigned, serverFor, startServer } from '../../support/server.js';
import { sheetIn, shots } from '../../support/shots.js';

const refresh = (url) => html(`<meta http-equiv="refresh" content="0; url=${url}">`);

for (const browser of BROWSERS) {
  describe(`the page that a command gets in ${browser}`, () => {
    test('one that goes on to an error, or never stays, could not be checked', async (t) => {
      const site = await serverFor(t, {
        '/meta': refresh('/gone'),
        '/script': html('<script>onload = () => { location = "/broken" }</script>'),
        '/broken': { status: 500, body: html('') },
        '/loop': refresh('/loop'),
      });
      const targets = ['/meta', '/script', '/loop'].map((path) => site.url(path));
      const { code, stderr } = await check(undefined, ...targets, '--browser', browser);
      const [meta, script, loop] = complaintsIn(stderr);
      assert.match(meta, /meta: the page went on.*, and the server answered HTTP 404/);
      assert.match(script, /script: the page went on.*, and the server answered HTTP 500/);
      assert.match(loop, /loop: the page keeps reloading, or redirects in a loop\.$/);
      assert.equal(code, 2);
    });

    test('requests that never end are not waited for, and data on its way is', async (t) => {
      const late = "fetch('/data').then((answer) => answer.text()).then((text) => { t.innerHTML = text })";
      const site = await serverFor(t, {
        '/': html(
          '',
          `<p id="t">Orders</p><script>new EventSource('/news'); new SharedWorker('/shared.js'); ${late}</script>`,
        ),
        '/news': (_, response) =>
          response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':\n\n'),
        '/shared.js': '',
        '/data': (_, response) => setTimeout(() => response.end('<b style="padding: 0 200px">Wide</b>'), 400),
      });
      const { code, stdout } = await command([
        'audit',
        site.url(),
        '--widths',
        '320-330',
        '--browser',
        browser,
      ]);
      assert.match(lastLineOf(stdout), /^Failed: 1 problem in 1 page, from 320 to 330 px\.$/);
      assert.equal(code, 1);
    });

    test('a self-signed certificate gets a message with its cure', async (t) => {
      const site = await startServer({ '/': html('') }, selfSigned());
      t.after(site.close);
      assert.match((await check(undefined, site.url(), '--browser', browser)).stderr, /pass --insecure/);
      assert.equal((await check(undefined, site.url(), '--browser', browser, '--insecure')).code, 0);
    });

    inFirstBrowser(browser)(
      'a router that turns the visitor away is told, and one that tidies the address is not',
      async (t) => {
        const routed = (path) => html(`<script>history.replaceState(null, '', '${path}')</script>`);
        const files = {
          '/account': routed('/sign-in'),
          '/admin': routed('/'),
          '/post': routed('/post/its-title'),
        };
        const site = await serverFor(t, files);
        const targets = Object.keys(files).map((path) => site.url(path));
        const { stdout } = await check(undefined, ...targets, '--json', '--browser', browser);
        assert.deepEqual(JSON.parse(stdout).map(codesOf), [['redirected'], ['redirected'], []]);
      },
    );

    inFirstBrowser(browser)(
      'a redirect, a sheet that fails in one state and rules that need the evaluator are all told',
      async (t) => {
        const css = '@custom-media --phone (width < 40em); @media (--phone) { p { color: red } }';
        const late = `<script>if (innerWidth < 640) document.write('<link rel="stylesheet" href="/phone.css">')</script>`;
        const site = await serverFor(t, {
          '/account': redirect('/welcome?token=secret'),
          '/welcome': html(style(css) + late, '<p>Welcome'),
        });
        const cwd = folderWith(t);
        const { code, stdout } = await shots(cwd, site.url('/account'), '--browser', browser);
        const led = `${site.url('/account')} led to ${site.url('/welcome')}`;
        for (const text of [lastLineOf(stdout), sheetIn(cwd)]) {
          assert.ok(text.includes(led), text);
          assert.match(text, /Some rules work only because the evaluator runs/);
        }
        assert.doesNotMatch(stdout + sheetIn(cwd), /secret/);
        assert.match(stdout, /In the state phone, the picture lacks the styles of phone\.css/);
        assert.equal(code, 0);
      },
    );
  });
}
